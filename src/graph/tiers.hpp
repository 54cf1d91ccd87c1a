#pragma once

#include "edsger/graph/road_graph.hpp"

// A long trip spends its search on a few major roads. Numbered together, those stay in the
// processor's caches; numbered by place alone, each edge would lie on a page of its own.

namespace edsger::graph {

/// From the roads that searches read most to those that they read least.
enum class Tier : std::uint8_t { motorway, main_road, local };

/// An edge has the tier of the best road where it starts, since a search looks into every turning.
/// It reads only the edges, links and nodes.
IdVector<EdgeId, Tier> edge_tiers(const RoadGraph& roads);

}  // namespace edsger::graph
