#include "preprocess/import/law/speed_laws.hpp"

// Which figure of a law holds on a road, and for a vehicle.

namespace edsger::preprocess {
namespace {

/// The figure for a type of road, or for the nearest more general type that has one.
std::optional<Speed> figure_for(const SpeedLaw::Limits& limits, RoadType type, bool of_vehicles) {
  using enum RoadType;
  const auto at = [&](RoadType each) { return limits.at(static_cast<std::size_t>(each)); };
  const auto as = [&](RoadType other) { return figure_for(limits, other, of_vehicles); };
  if (at(type)) return at(type);
  switch (type) {
    case living_street:
    case cycle_street:
      return of_vehicles ? as(urban) : std::nullopt;
    case motorway:
      return of_vehicles ? as(dual_motorroad) : std::nullopt;
    case urban_one_lane:
      return as(urban);
    case urban_motorway:
      return as(motorway);
    case dual_motorroad:
      return at(motorroad) ? at(motorroad) : as(dual);
    case urban:
    case dual:
    case motorroad:
      return at(rural);
    case rural:
      break;
  }
  return std::nullopt;
}

bool fits(const SpeedLaw::VehicleRule& rule, const VehicleProfile& vehicle) {
  using Type = graph::Vehicle::Type;
  const graph::Vehicle& own = vehicle.own;
  // Laws have other limits for these, which the table lacks.
  if (own.type == Type::bus || own.type == Type::motorcycle) return false;
  return (!rule.goods || own.type == Type::van || own.type == Type::truck) &&
         (!rule.trailer || vehicle.has_trailer_limits) && (!rule.hazmat || own.hazmat) &&
         (!rule.over_t || own.weight_t.value_or(0) > *rule.over_t);
}

}  // namespace

std::optional<Speed> SpeedLaw::default_on(RoadType type) const {
  return figure_for(defaults, type, false);
}

Speed SpeedLaw::named(RoadType type) const {
  return default_on(type).value_or(figure_for(usual, type, false).value_or(unlimited));
}

Speed SpeedLaw::own_limit(const VehicleProfile& vehicle, RoadType type) const {
  Speed lowest = unlimited;
  for (const VehicleRule& rule : vehicle_rules) {
    if (fits(rule, vehicle))
      lowest = std::min(lowest, figure_for(rule.limits, type, true).value_or(unlimited));
  }
  return lowest;
}

}  // namespace edsger::preprocess
