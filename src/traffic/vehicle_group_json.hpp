#pragma once

#include <string>

#include "edsger/base/json_writer.hpp"
#include "edsger/base/value.hpp"
#include "edsger/traffic/vehicle_group.hpp"

// The member `vehicles` of a report, as docs/feed-meanings.md describes it, and the same in words.

namespace edsger::traffic {

inline constexpr std::size_t max_vehicle_groups = 64;
/// The largest size that a group may name, in metres or tonnes.
inline constexpr double max_vehicle_size = 10'000;

/// Takes a list of groups, or one group. Throws Error if it is wrong.
std::vector<VehicleGroup> read_vehicle_groups(const Value& value);
void write_vehicle_groups(JsonWriter& json, std::span<const VehicleGroup> groups);

/// Such as "truck with weight_t above 7.5, or any vehicle with hazmat".
std::string describe_vehicle_groups(std::span<const VehicleGroup> groups);

}  // namespace edsger::traffic
