#pragma once

#include "edsger/graph/dataset.hpp"

namespace edsger::graph {

/// Stored byte for byte.
struct TripEnds {
  Coordinate from;
  Coordinate to;
};

/// The trips that a compact dataset was pruned for. Any other may find its best roads missing.
class CompactTrips {
 public:
  /// Sorts the trips, and refers to them.
  static Block block_of(std::vector<TripEnds>& trips);
  /// Empty for a whole map, and for a dataset that was pruned before its trips were stored.
  static std::optional<CompactTrips> of(const Dataset& dataset);

  std::size_t size() const { return trips_.size(); }
  /// Whether one of them starts and ends within a block or two of these points. It is true too for
  /// points that are as near each other.
  bool includes(Coordinate from, Coordinate to) const;

 private:
  explicit CompactTrips(std::span<const TripEnds> trips) : trips_(trips) {}

  /// By the latitude of the start, then its longitude, and then the latitude of the end.
  std::span<const TripEnds> trips_;
};

}  // namespace edsger::graph
