#include "edsger/traffic/vehicle_group.hpp"

#include <algorithm>

#include "edsger/base/units.hpp"
#include "edsger/graph/dataset.hpp"

namespace edsger::traffic {
namespace {

using Range = VehicleGroup::Range;

Binding binding_if(bool condition) {
  return condition ? Binding::yes : Binding::no;
}

Binding size_within(const Range& range, std::optional<double> known) {
  if (range == Range()) return Binding::yes;
  const double size = known.value_or(0);
  if (size == 0) return Binding::maybe;
  // Sizes come from decimal text, through single precision or from feet and pounds.
  constexpr double rounding = 1e-4;
  return binding_if(size > range.above.value_or(-infinity) + rounding &&
                    size > range.at_least.value_or(-infinity) - rounding &&
                    size < range.below.value_or(infinity) - rounding &&
                    size < range.at_most.value_or(infinity) + rounding);
}

Binding group_binds(const VehicleGroup& group, const graph::Vehicle& vehicle) {
  Binding binding = group.unsure ? Binding::maybe : Binding::yes;
  const auto require = [&](Binding condition) { binding = std::min(binding, condition); };
  if (!group.types.empty()) {
    require(vehicle.type == VehicleType::unknown
                ? Binding::maybe
                : binding_if(std::ranges::count(group.types, vehicle.type) > 0));
  }
  const std::array sizes{vehicle.height_m, vehicle.width_m, vehicle.length_m, vehicle.weight_t,
                         vehicle.axleload_t};
  for (std::size_t i = 0; i < group.sizes.size(); ++i) {
    require(size_within(group.sizes[i], sizes[i]));
  }
  if (group.hazmat) require(binding_if(*group.hazmat == vehicle.hazmat));
  if (group.trailer) require(binding_if(*group.trailer == vehicle.trailer));
  return binding;
}

}  // namespace

Binding binds(std::span<const VehicleGroup> groups, const graph::Vehicle& vehicle) {
  Binding binding = binding_if(groups.empty());
  for (const VehicleGroup& group : groups) binding = std::max(binding, group_binds(group, vehicle));
  return binding;
}

graph::Vehicle vehicle_of(const graph::Dataset& dataset) {
  if (const auto& facts = dataset.provenance().vehicle_facts) return *facts;
  // The built-in profiles as they were when formats 1 and 2 were written.
  const std::string& name = dataset.provenance().vehicle;
  if (name == "car" || name == "highway") return {VehicleType::car, 1.8, 1.8, 4.7, 1.9, 1.0};
  if (name == "truck") return {VehicleType::truck, 4.0, 2.55, 16.5, 40, 11.5, false, true};
  return {};
}

}  // namespace edsger::traffic
