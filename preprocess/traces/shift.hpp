#pragma once

#include <unordered_set>

#include "preprocess/traces/trips.hpp"

namespace edsger::preprocess {

/// The doubt that a ShiftFinder raises.
inline const std::string shifted_trips = "trips whose coordinates are shifted against the map";

/// Finds traces that lie beside the map by one offset, as those in another datum do. In a town they
/// still match some roads, so nothing else shows it.
class ShiftFinder {
 public:
  /// The dataset must outlive it.
  explicit ShiftFinder(const graph::Dataset& dataset) : dataset_(dataset) {}

  void add(std::span<const graph::Fix> trip);
  /// Judges the trips since the last verdict, if they are enough. `file` is that of the last.
  void judge(const std::string& file, TraceCounts& counts);

 private:
  const graph::Dataset& dataset_;
  std::size_t trips_ = 0;
  /// At most one in each small square, so that a depot counts once.
  std::vector<graph::Coordinate> places_;
  std::unordered_set<std::uint64_t> squares_;
};

}  // namespace edsger::preprocess
