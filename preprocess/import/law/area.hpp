#pragma once

#include <vector>

#include "edsger/graph/geo.hpp"

namespace edsger::preprocess {

/// What some closed rings enclose. A ring inside another is a hole.
class Area {
 public:
  struct Side {
    graph::Coordinate from;
    graph::Coordinate to;
  };

  /// The sides of all rings, in any order and direction.
  explicit Area(std::vector<Side> sides);

  /// A point on a side between two areas is in exactly one of them.
  bool contains(graph::Coordinate point) const;
  /// Of the box round it, in square degrees.
  double extent() const {
    return (box_.max.lon() - box_.min.lon()) * (box_.max.lat() - box_.min.lat());
  }

 private:
  std::size_t band_of(std::int32_t y) const;

  graph::Box box_;
  /// The sides that reach into each band of latitude, with their southern end first.
  std::vector<std::vector<Side>> bands_;
};

}  // namespace edsger::preprocess
