#pragma once

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// Ranks the edges by nested dissection: the few that separate a region come after all in it.
IdVector<EdgeId, Rank> dissection_order(const RoadGraph& roads);

/// The parent of each vertex when they are contracted in an order; invalid for a root.
IdVector<Rank, Rank> elimination_tree(const RoadGraph& roads, const IdVector<EdgeId, Rank>& rank);

}  // namespace edsger::graph
