#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "edsger/graph/vehicle.hpp"

namespace edsger::graph {
class Dataset;
}

namespace edsger::traffic {

using VehicleType = graph::Vehicle::Type;

/// The sizes of a vehicle.
enum class Measure : std::uint8_t { height, width, length, weight, axle_load };
inline constexpr std::size_t measure_count = 5;

/// The vehicles that meet all of the conditions that are given.
struct VehicleGroup {
  /// In metres or tonnes.
  struct Range {
    std::optional<double> above;
    std::optional<double> at_least;
    std::optional<double> below;
    std::optional<double> at_most;

    bool operator==(const Range&) const = default;
  };

  Range& operator[](Measure measure) { return sizes.at(static_cast<std::size_t>(measure)); }
  bool operator==(const VehicleGroup&) const = default;

  /// Any of these. If there is none, the type does not matter.
  std::vector<VehicleType> types;
  /// By Measure.
  std::array<Range, measure_count> sizes{};
  std::optional<bool> hazmat;
  std::optional<bool> trailer;
  /// There is a further condition that cannot be checked, such as the fuel.
  bool unsure = false;
};

enum class Binding : std::uint8_t { no, maybe, yes };

/// Whether a vehicle is in any of the groups. With no group, every vehicle is bound. The answer is
/// `maybe` if it turns on something that is not known of the vehicle.
Binding binds(std::span<const VehicleGroup> groups, const graph::Vehicle& vehicle);

/// The vehicle that a dataset is for. Nothing is known of it if the dataset has only the name of
/// its profile, unless that is a built-in one.
graph::Vehicle vehicle_of(const graph::Dataset& dataset);

}  // namespace edsger::traffic
