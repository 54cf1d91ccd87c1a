#include <fmt/format.h>

#include "plugin/feeds/datex/datex.hpp"
#include "plugin/feeds/datex/types.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "src/traffic/vehicle_group_json.hpp"

// How much of the road a record takes: its impact, read together with its types and its lanes.

namespace edsger::plugin::feeds::datex {
namespace {

using Passage = Impact::Passage;
constexpr double most_lanes = 99;

std::optional<Seconds> read_delay(Element delays, Record& record) {
  static const Vocabulary<double> minutes{// DelayBandEnum: the middle of each band
                                          {0, "negligible"},
                                          {5, "upToTenMinutes"},
                                          {20, "betweenTenMinutesAndThirtyMinutes"},
                                          {45, "betweenThirtyMinutesAndOneHour"},
                                          {120, "betweenOneHourAndThreeHours"},
                                          {270, "betweenThreeHoursAndSixHours"},
                                          {360, "longerThanSixHours"}};
  Parts parts(delays, record);
  const double band = 60 * parts.take("delayBand", minutes).value_or(0);
  const double seconds = parts.take_number("delayTimeValue", 86'400).value_or(band);
  parts.report_the_rest();
  return seconds > 0 ? std::optional(Seconds(seconds)) : std::nullopt;
}

/// Germany's extension: limits on the vehicles that may use some lanes.
void read_lane_restriction(Element element, Record& record) {
  constexpr auto limits = std::to_array<std::pair<std::string_view, traffic::Measure>>(
      {{"maxVehicleWeight", traffic::Measure::weight},
       {"maxVehicleHeight", traffic::Measure::height},
       {"maxVehicleWidth", traffic::Measure::width},
       {"maxVehicleLength", traffic::Measure::length}});
  Parts parts(element, record);
  const Lanes::Extent extent = read_lane_extent(parts.take_all("lane"), std::nullopt, record);
  std::vector<traffic::VehicleGroup> banned;
  for (const auto& [name, measure] : limits) {
    const double size = parts.take_number(name, traffic::max_vehicle_size).value_or(0);
    if (size > 0) banned.push_back(vehicles_above(measure, size));
  }
  parts.report_the_rest();
  if (extent == Lanes::Extent::all && !banned.empty()) {
    record.further_effects.push_back(ban(record.locations, std::move(banned)));
  }
}

/// The figures of <impact> or <impactOnOppositeDirection>.
Impact take_figures(Parts& parts, std::optional<double> usual_lanes, Record& record) {
  Impact impact{.lanes_closed = parts.take_number("numberOfLanesRestricted", most_lanes),
                .lanes_open = parts.take_number("numberOfOperationalLanes", most_lanes),
                .delay = read_delay(parts.take("delays"), record)};
  const double lanes =
      parts.take_number("originalNumberOfLanes", most_lanes).value_or(usual_lanes.value_or(0));
  if (lanes > 0 && impact.lanes_open) {
    impact.lanes_closed = std::max(impact.lanes_closed.value_or(0), lanes - *impact.lanes_open);
  } else if (impact.lanes_closed && *impact.lanes_closed < lanes) {
    impact.lanes_open = lanes - *impact.lanes_closed;
  }
  if (const auto percent = parts.take_number("capacityRemaining", infinity); percent > 100) {
    record.note("its remaining capacity is no percentage, and shows only that the road is open");
    impact.passage = Passage::open;
  } else if (percent) {
    impact.capacity = *percent / 100;
  }
  return impact;
}

void read_residual_width(Parts& parts, Record& record) {
  constexpr double narrowest_lane = 2;  // metres; anything less is a slip of the pen, or no figure
  const double width =
      parts.take_number("residualRoadWidth", traffic::max_vehicle_size).value_or(0);
  constexpr double widest_vehicle = 5;  // so that a motorway's width makes no incident
  if (width < narrowest_lane) return;
  // No lane may be fully operational, and yet there is room.
  if (record.impact.lanes_open == 0) record.impact.passage = Passage::open;
  if (width < widest_vehicle) {
    record.further_effects.push_back(
        ban(record.locations, {vehicles_above(traffic::Measure::width, width)}));
  }
}

/// `all_restricted`: the figures say that every lane is restricted, which may mean partly open.
Passage passage_by_lanes(const Types& types, Lanes::Extent extent, bool all_restricted,
                         const Record& record) {
  const bool names_carriageway = std::ranges::any_of(record.locations, [](const Location& one) {
    return one.carriageway != Report::Carriageway::any;
  });
  if (types.leaves_open || extent == Lanes::Extent::beside) return Passage::open;
  if (extent == Lanes::Extent::some) {
    // The count of the lanes that are left is the firmer statement.
    return record.impact.lanes_open == 0 ? Passage::unstated : Passage::open;
  }
  const bool whole = extent == Lanes::Extent::all || all_restricted;
  return (types.closes_lanes && whole) || (types.closes_carriageway && names_carriageway)
             ? Passage::closed
             : Passage::unstated;
}

void read_opposite_impact(Element element, const Types& types, Record& record) {
  Parts parts(element, record);
  Effect effect{.cause = record.cause, .impact = take_figures(parts, std::nullopt, record)};
  parts.report_the_rest();
  const Impact& impact = effect.impact;
  const bool affected = impact.lanes_closed > 0 || impact.delay || impact.capacity.value_or(1) < 1;
  const auto one_sided = [](const Location& one) {
    return one.direction == Report::Direction::stated && overall_bearing(one);
  };
  if (!affected || !std::ranges::all_of(record.locations, one_sided)) return;
  // Only its own figures can close the other side.
  effect.rule = {.kind = types.record_class == "Accident" ? traffic::IncidentKind::accident
                         : types.is_event                 ? traffic::IncidentKind::incident
                                                          : traffic::IncidentKind::roadworks,
                 .speed_factor = 0.8};
  if (types.leaves_open) effect.impact.passage = Passage::open;
  effect.locations = record.locations;
  for (Location& location : effect.locations) turn_round(location);
  record.further_effects.push_back(std::move(effect));
}

}  // namespace

void read_types_and_impact(Element element, Parts& parts, const Lanes& lanes, Record& record) {
  Parts impact(parts.take("impact"), record);
  const Types types =
      read_types(element, parts, impact.take("trafficConstrictionType"), lanes, record);
  if (types.both_ways) {
    for (Location& location : record.locations) location.direction = Report::Direction::both;
  }
  record.impact = take_figures(impact, lanes.usual, record);
  const double usual = parse_number(element["impact"]["originalNumberOfLanes"].text())
                           .value_or(lanes.usual.value_or(0));
  const bool all_restricted = usual > 0 && record.impact.lanes_closed >= usual;
  if (record.impact.passage == Passage::unstated) {
    record.impact.passage = passage_by_lanes(types, lanes.extent, all_restricted, record);
  }
  read_residual_width(impact, record);
  for (const Element limits : impact.take_all("laneRestriction"))
    read_lane_restriction(limits, record);
  impact.report_the_rest();
  if (const Element opposite = parts.take("impactOnOppositeDirection")) {
    read_opposite_impact(opposite, types, record);
  }

  record.impact.speed = speed_limit(parts.take_number("temporarySpeedLimit", 400), record);
  const double queue =
      parts.take_number("queueLength", traffic::max_queue_length.count()).value_or(0);
  if (queue >= 1) record.impact.queue_length = Metres(queue);
}

}  // namespace edsger::plugin::feeds::datex
