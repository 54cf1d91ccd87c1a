#include <fmt/core.h>

#include "plugin/feeds/datex/lines.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/speeds/datex/reading.hpp"

// Where a site lies. The readers of situations give each location's points and carriageway.

namespace edsger::plugin::speeds::datex {
namespace {

using feeds::Report;

/// An OpenLR point lies some way along a line, whose first point looks along the road.
void complete_by_openlr(Element location, traffic::Site& site, feeds::Record& remarks) {
  // OpenlrOrientationEnum. With no orientation, publishers mean the direction of the line.
  using feeds::datex::Way;
  static const feeds::Vocabulary<Way> orientations{
      {Way::one, "withLineDirection noOrientationOrUnknown"},
      {Way::opposite, "againstLineDirection"},
      {Way::both, "both"}};
  if (site.line.size() > 1 || (site.bearing && !site.signposted)) return;
  const Element first = location.find("openlrLocationReferencePoint");
  const Element last = location.find("openlrLastLocationReferencePoint");
  if (const Element point = location.find("openlrGeoCoordinate"); site.line.empty() && point) {
    site.line = {feeds::datex::read_point(point)};
  } else if (site.line.empty() && first && last) {
    const auto metres = [](Element element) {
      return feeds::read_number(element.name(), element.text(), 0, 1e7).value_or(0);
    };
    const graph::Coordinate from = feeds::datex::read_point(first);
    const graph::Coordinate to = feeds::datex::read_point(last);
    const double length = std::max(
        {metres(first.find("openlrDistanceToNextLRPoint")), distance(from, to).count(), 1.0});
    site.line = {interpolate(
        from, to, std::min(1.0, metres(location.find("openlrPositiveOffset")) / length))};
  }
  const std::optional<double> along = parse_number(location.find("openlrBearing").text());
  if (site.line.empty() || !along || *along < 0 || *along > 360) return;
  const auto way =
      orientations.read("openlrOrientation", value_of(location.find("openlrOrientation")), remarks);
  if (way == Way::both) throw Error(std::string(of_both_ways));
  site.bearing = Degrees(std::fmod(*along + (way == Way::opposite ? 180 : 0), 360));
  site.signposted = false;
}

Place read_one_location(Element location, bool is_one_of_several, Reading& reading) {
  if (location.type().starts_with("Area")) throw Error("its place is an area, and no road");
  feeds::Record remarks;
  Parts parts(location, remarks);
  const feeds::datex::Position position = read_position(parts, remarks);
  if (!position.elsewhere.empty())
    throw Error(fmt::format("it is not on the road: {:.40}", position.elsewhere));
  const feeds::datex::Shape shape = read_shape(parts, remarks);
  if (parts.take("destination")) remarks.doubt("it is for traffic to one destination");
  parts.report_the_rest();
  if (shape.both_ways || (position.own_side && position.other_side))
    throw Error(std::string(of_both_ways));

  traffic::Site site{.on_slip_road = position.carriageway == Report::Carriageway::slip};
  if (const std::optional<feeds::Location>& found = shape.location) {
    if (const auto* spot = std::get_if<Report::Spot>(&found->place)) {
      site.line = {spot->location};
      site.bearing = spot->bearing;
      site.signposted = shape.signposted;
    } else if (found->direction == Report::Direction::unknown) {
      throw Error("it does not say in which direction its line is driven");
    } else {
      site.line = std::get<Report::Line>(found->place);
      site.start_offset = found->start_offset;
      site.end_offset = found->end_offset;
    }
  }
  complete_by_openlr(location, site, remarks);
  reading.heed(remarks);
  // Its time would be laid over less road than it was measured on.
  if (is_one_of_several && (site.line.empty() || (shape.rough && location.type().find("Linear") !=
                                                                     std::string_view::npos)))
    throw Error("a part of its itinerary is not given in coordinates");
  if (!position.own_side && !site.line.empty()) turn_round(site);
  return {std::move(site), position.named_lanes};
}

/// A reference point beyond an offset lies off the itinerary, or on a part that it has passed.
void append_part(traffic::Site& whole, const traffic::Site& part) {
  if (whole.end_offset > 0_m) whole.line.pop_back();
  whole.line.insert(whole.line.end(), part.line.begin() + (part.start_offset > 0_m ? 1 : 0),
                    part.line.end());
  whole.end_offset = part.end_offset;
  whole.bearing.reset();
  whole.signposted = false;
}

}  // namespace

std::vector<Element> members_of(Element location) {
  if (location.children("locationContainedInGroup").size() > 1 ||
      location["predefinedNonOrderedLocationGroupReference"] ||
      location["predefinedLocationGroupReference"])
    throw Error("its place is a group of locations in no order, and not one road");
  return feeds::datex::members_of(location);
}

std::string_view reference_of(Element location) {
  const Element itinerary = location["predefinedItineraryReference"];
  return (itinerary ? itinerary : location.find("predefinedLocationReference")).attribute("id");
}

Place read_place(const std::vector<Element>& members, Reading& reading) {
  Place whole;
  for (Element member : members) {
    const std::string_view id = reference_of(member);
    if (!id.empty()) {
      // A small document could otherwise fill the memory with copies of one long line.
      constexpr std::size_t most_points = 5'000'000;
      if (reading.points_by_reference > most_points)
        throw Error(fmt::format("the document refers to more than {} points", most_points));
      const auto found = reading.predefined.find(id);
      if (found == reading.predefined.end())
        throw Error(
            fmt::format("its place refers to '{:.60}', which is not in the same document", id));
      member = found->second;
    }
    Place part = read_one_location(member, members.size() > 1, reading);
    if (!id.empty()) reading.points_by_reference += part.site.line.size();
    if (whole.site.line.empty()) {
      whole = std::move(part);
    } else {
      extent_of_lanes(part.lanes, reading);
      append_part(whole.site, part.site);
    }
    if (whole.site.line.size() > traffic::max_line_points)
      throw Error(fmt::format("its line has more than {} points", traffic::max_line_points));
  }
  std::vector<graph::Coordinate>& line = whole.site.line;
  line.erase(std::unique(line.begin(), line.end()), line.end());
  return whole;
}

void turn_round(traffic::Site& site) {
  if (site.is_point() && !site.bearing)
    throw Error("it is on the opposite side of a point that has no bearing");
  std::ranges::reverse(site.line);
  std::swap(site.start_offset, site.end_offset);
  if (site.bearing) site.bearing = Degrees(std::fmod(site.bearing->count() + 180, 360));
}

}  // namespace edsger::plugin::speeds::datex
