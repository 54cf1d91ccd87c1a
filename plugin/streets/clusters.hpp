#pragma once

#include <span>
#include <vector>

#include "edsger/graph/geo.hpp"

namespace edsger::plugin::streets {

using GridCell = std::pair<long, long>;

inline GridCell cell_of(graph::Coordinate point, Degrees size) {
  return {std::lround(point.lon() / size.count()), std::lround(point.lat() / size.count())};
}

/// The two ends of a thing, which may be one point.
using Ends = std::pair<graph::Coordinate, graph::Coordinate>;

/// Things belong together if a chain of neighbouring cells of a grid joins their ends. Each cluster
/// lists its things by their index, in order.
std::vector<std::vector<std::size_t>> clusters_of(std::span<const Ends> things, Degrees cell_size);

/// The index of the point that is nearest to their mean. There must be one.
std::size_t most_central(std::span<const graph::Coordinate> points);

}  // namespace edsger::plugin::streets
