#include <fmt/core.h>

#include "plugin/feeds/datex/lines.hpp"
#include "plugin/feeds/geometry.hpp"

// A record's location, or its group or itinerary of locations.

namespace edsger::plugin::feeds::datex {
namespace {

struct Member {
  Position position;
  Shape shape;
  bool linear = false;
};

Member read_member(Element element, Record& record) {
  Parts parts(element, record);
  Member member{read_position(parts, record), read_shape(parts, record),
                element.type().find("Linear") != std::string_view::npos};
  if (parts.take("destination")) record.doubt("it is for traffic to one destination");
  parts.report_the_rest();
  return member;
}

bool has_line(const Member& member) {
  const std::optional<Location>& location = member.shape.location;
  return location && std::holds_alternative<Report::Line>(location->place);
}

/// Codes are used only if no member has coordinates, since members may be the same place twice.
void locate_by_codes(std::vector<Member>& members, const SourceSettings& settings, Record& record) {
  if (std::ranges::any_of(members, [](const Member& member) { return !member.shape.rough; }))
    return;
  std::string failure;
  for (Member& member : members) {
    if (member.shape.codes.empty()) continue;
    // A point for display is on the map, and a point of the table may be a junction away.
    if (member.shape.location && !member.linear) continue;
    try {
      member.shape.location = locate_alert_c(member.shape.codes.front(), settings, record);
      member.shape.rough = false;
    } catch (const Error& error) {
      failure = error.what();
    }
  }
  const auto placed = [](const Member& member) { return member.shape.location.has_value(); };
  if (!failure.empty() && std::ranges::none_of(members, placed)) record.set_aside(failure);
}

Location with_position(Location location, const Member& member, Record& record) {
  const Position& position = member.position;
  location.carriageway = position.carriageway;
  if (position.own_side && position.other_side) location.direction = Report::Direction::both;
  if (!position.own_side && location.direction == Report::Direction::stated) turn_round(location);
  if (auto* spot = std::get_if<Report::Spot>(&location.place)) {
    if (position.length) spot->length = std::min(*position.length, traffic::max_queue_length);
    if (member.linear && member.shape.rough) record.doubt("only one point of its line is known");
  } else if (position.length) {
    constexpr Metres slack = 200_m;  // for a length that was rounded, or measured on another map
    const Metres length = graph::length_of(std::get<Report::Line>(location.place)) -
                          location.start_offset - location.end_offset;
    if (length > *position.length * 2 + slack) {
      record.doubt(fmt::format("it affects {:.0f} m somewhere on a line of {:.0f} m",
                               position.length->count(), length.count()));
    }
  }
  return location;
}

/// Makes one line of two, if the second goes on where the first ends.
bool join(Location& first, const Location& second) {
  auto* line = std::get_if<Report::Line>(&first.place);
  const auto* more = std::get_if<Report::Line>(&second.place);
  if (line == nullptr || more == nullptr || first.direction != second.direction ||
      first.carriageway != second.carriageway || first.end_offset + second.start_offset > 0_m ||
      graph::distance(line->back(), more->front()) >= 10_m ||
      line->size() + more->size() > traffic::max_line_points) {
    return false;
  }
  line->insert(line->end(), more->begin() + 1, more->end());
  first.end_offset = second.end_offset;
  return true;
}

}  // namespace

std::vector<Element> members_of(Element reference) {
  std::vector<Element> members = reference.children("locationContainedInGroup");
  for (const Element item : in_order_of_index(reference.children("locationContainedInItinerary"))) {
    members.push_back(item["location"]);
  }
  return members.empty() ? std::vector{reference} : members;
}

Lanes read_locations(Element reference, const SourceSettings& settings, Record& record) {
  std::vector<Member> members;
  std::string why_none = "it gives no point or line";
  for (const Element element : members_of(reference)) {
    if (element.type().starts_with("Area")) {
      why_none = "it gives only an area";  // whose point for display lies on no road
    } else if (Member member = read_member(element, record); member.position.elsewhere.empty()) {
      members.push_back(std::move(member));
    } else {
      why_none = fmt::format("it is not on the road: {:.40}", member.position.elsewhere);
    }
  }
  locate_by_codes(members, settings, record);

  Lanes lanes;
  const bool any_line = std::ranges::any_of(members, has_line);
  bool coded_both_ways = false;
  for (const Member& member : members) {
    lanes.add(member.position.lanes);
    if (!member.shape.location) {
      coded_both_ways = coded_both_ways || member.shape.both_ways;
    } else if (has_line(member) || !any_line) {  // beside a line, a point only marks it
      Location location = with_position(*member.shape.location, member, record);
      if (record.locations.empty() || !join(record.locations.back(), location)) {
        record.locations.push_back(std::move(location));
      }
    }
  }
  // The Dutch give one place twice: as a line, and as codes that have its direction.
  if (coded_both_ways && record.locations.size() == 1) {
    record.locations.front().direction = Report::Direction::both;
  }
  if (record.locations.empty() && record.status == Record::Status::current)
    record.set_aside(why_none);
  return lanes;
}

}  // namespace edsger::plugin::feeds::datex
