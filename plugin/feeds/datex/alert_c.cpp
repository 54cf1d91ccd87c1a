#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"
#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"

// ALERT-C names a stretch by two points of a table: the secondary upstream and the primary
// downstream. Method 4 adds an offset from each towards the other. A single point is a primary one,
// so its offset runs upstream.

namespace edsger::plugin::feeds::datex {
namespace {

using TablePoint = LocationTable::Point;

/// A table has one point for a whole junction, which may lie between its carriageways or ramps.
constexpr Metres junction_radius = 150_m;

struct CodedPoint {
  const TablePoint* point;
  Metres offset;
};

const LocationTable& table_for(Element codes, const SourceSettings& settings) {
  const std::string_view country = codes["alertCLocationCountryCode"].text();
  const std::string_view number = codes["alertCLocationTableNumber"].text();
  for (const auto& table : settings.location_tables) {
    if (table->answers_to(country, number)) return *table;
  }
  throw Error(fmt::format(
      "it gives only ALERT-C codes, and the source has no location_table {:.10} of country {:.10}",
      number, country));
}

/// `role` is "Primary" or "Secondary". Empty if there is no such point.
std::optional<CodedPoint> read_coded_point(Element codes, std::string_view role,
                                           const LocationTable& table) {
  for (const int method : {2, 4}) {
    const Element element = codes[fmt::format("alertCMethod{}{}PointLocation", method, role)];
    if (!element) continue;
    const double code =
        read_number("specificLocation", element.find("specificLocation").text(), 0, 65'535)
            .value_or(0);
    const TablePoint* point = table.find(static_cast<int>(code));
    if (point == nullptr) throw Error(fmt::format("the location table has no point {}", code));
    const auto offset =
        read_number("offsetDistance", element["offsetDistance"]["offsetDistance"].text(), 0,
                    traffic::max_queue_length.count());
    return CodedPoint{point, Metres(offset.value_or(0))};
  }
  return std::nullopt;
}

const TablePoint* next_point(const LocationTable& table, const TablePoint& point, bool positive) {
  return table.find(positive ? point.positive : point.negative);
}

/// Empty if the road does not lead from one to the other in that direction.
Report::Line walk_table(const LocationTable& table, const TablePoint* from, const TablePoint* to,
                        bool positive) {
  constexpr std::size_t most_points = 500;
  Report::Line line;
  for (; from != nullptr && line.size() < most_points; from = next_point(table, *from, positive)) {
    line.push_back(from->place);
    if (from == to) return line;
  }
  return {};
}

Location coded_stretch(const LocationTable& table, CodedPoint secondary, CodedPoint primary,
                       std::optional<bool> positive, Record& record) {
  Report::Line line = walk_table(table, secondary.point, primary.point, positive.value_or(true));
  Report::Line other = walk_table(table, secondary.point, primary.point, !positive.value_or(true));
  const bool other_way =
      line.empty() || (!positive && !other.empty() && other.size() < line.size());
  if (other_way && other.empty())
    throw Error("its two ALERT-C points are not on one road of the table");
  Location location{.place = place_along(other_way ? std::move(other) : std::move(line)),
                    .start_offset = secondary.offset,
                    .end_offset = primary.offset};
  if (other_way && positive) {
    record.note("its ALERT-C points are in the other order than its direction, which decides");
    turn_round(location);
  }
  return location;
}

Location coded_spot(const LocationTable& table, CodedPoint at, std::optional<bool> positive,
                    bool one_side, Record& record) {
  const TablePoint* before = next_point(table, *at.point, !positive.value_or(true));
  const TablePoint* after = next_point(table, *at.point, positive.value_or(true));
  if (at.offset > 0_m && positive && !one_side && before != nullptr) {
    // Upstream on the other side is another place, so this takes a short line on which both agree.
    const Metres apart = graph::distance(before->place, at.point->place);
    return {.place = place_along({before->place, at.point->place}),
            .start_offset = std::clamp(apart - at.offset - 100_m, 0_m, traffic::max_queue_length),
            .end_offset = at.offset};
  }
  Report::Spot spot{at.point->place};
  if (positive && (before != nullptr || after != nullptr)) {
    spot.bearing = graph::bearing((before != nullptr ? before : at.point)->place,
                                  (after != nullptr ? after : at.point)->place);
  }
  if (spot.bearing && one_side) return {.place = spot, .end_offset = at.offset};
  if (at.offset > 0_m) record.doubt("it is not known on which side of its ALERT-C point it lies");
  return {spot};
}

}  // namespace

Location locate_alert_c(Element codes, const SourceSettings& settings, Record& record) {
  const LocationTable& table = table_for(codes, settings);
  const std::optional<CodedPoint> primary = read_coded_point(codes, "Primary", table);
  const std::optional<CodedPoint> secondary = read_coded_point(codes, "Secondary", table);
  if (!primary) throw Error("it gives the ALERT-C code of a whole road, which is not located");
  const std::string coded = lower_case(value_of(codes["alertCDirection"]["alertCDirectionCoded"]));
  const std::string affected =
      lower_case(value_of(codes["alertCDirection"]["alertCAffectedDirection"]));
  std::optional<bool> positive;
  if (coded == "positive" || coded == "negative") positive = coded == "positive";
  const bool aligned = affected.empty() || affected == "aligned";

  Location location = secondary && secondary->point != primary->point
                          ? coded_stretch(table, *secondary, *primary, positive, record)
                          : coded_spot(table, *primary, positive, aligned, record);
  if (coded == "both" || affected == "both") {
    location.direction = Report::Direction::both;
  } else if (positive && affected == "opposite") {
    turn_round(location);
  } else if (!positive || !aligned) {
    location.direction = Report::Direction::unknown;
  }
  location.radius = junction_radius;
  record.note("it is placed by the ALERT-C location table");
  return location;
}

}  // namespace edsger::plugin::feeds::datex
