#pragma once

#include "edsger/graph/hierarchy.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::graph {

/// Calls `visit(upward, lower, higher, from, turn)` for each turn.
template <class Ranks, class Visit>
void for_each_turn(const RoadGraph& roads, const Ranks& rank, Visit&& visit) {
  for (const EdgeId from : roads.edges.ids()) {
    cancellation_point(from.index());
    for (const Turn& turn : roads.turns[from]) {
      const auto [lower, higher] = std::minmax(rank[from], rank[turn.to]);
      if (lower != higher) visit(lower == rank[from], lower, higher, from, turn);
    }
  }
}

}  // namespace edsger::graph
