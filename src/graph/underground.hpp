#pragma once

#include "edsger/graph/road_graph.hpp"

namespace edsger::graph {

/// Whether a link runs beneath the ground, so that the places above it are not on it.
inline bool is_underground(const RoadGraph& roads, LinkId link) {
  const std::uint32_t flags = roads.way_of(link).flags;
  const bool in_tunnel = (roads.any_edge(link).flags & Edge::tunnel) != 0;
  return (flags & Way::underground) != 0 || (in_tunnel && (flags & Way::at_street_level) == 0);
}

}  // namespace edsger::graph
