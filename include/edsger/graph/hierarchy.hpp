#pragma once

#include <functional>

#include "edsger/graph/road_graph.hpp"

namespace edsger::graph {

/// An edge's position in the order of contraction.
using Rank = Id<struct RankTag>;

/// A lower bound in the hierarchy, in milliseconds. Two of them add without overflow.
using Weight = std::uint32_t;
inline constexpr Weight no_way = 0x7fffffff;

/// The shape of a customizable contraction hierarchy (CCH; Dibbelt, Strasser and Wagner) whose
/// vertices are the road graph's edges and whose arcs are its turns. So it knows turn costs and
/// restrictions, and its distances are exact at free flow.
template <template <class> class Array>
struct HierarchyArrays {
  Indexed<EdgeId, Array<Rank>> rank;
  /// The elimination tree: every arc of a vertex, either way, joins it to one of its ancestors.
  Indexed<Rank, Array<Rank>> parent;
  Lists<Rank, Rank, Array> up;    // the higher vertices that each one leads to, in order
  Lists<Rank, Rank, Array> down;  // the higher vertices that lead to each one, in order
};
using Hierarchy = HierarchyArrays<Mapped>;

/// Weights for the arcs of a hierarchy.
template <template <class> class Array>
struct MetricArrays {
  Array<Weight> up;
  Array<Weight> down;

  MetricArrays<Mapped> view() const { return {up, down}; }
};
using Metric = MetricArrays<Mapped>;

/// Orders the edges by nested dissection and contracts them in that order.
HierarchyArrays<Owned> build_hierarchy(const RoadGraph& roads);
/// The same, in a given order.
HierarchyArrays<Owned> build_hierarchy(const RoadGraph& roads, IdVector<EdgeId, Rank> rank);

/// The position among all arcs of the first one from `lower` to `higher` or above.
inline std::size_t find_arc(const Lists<Rank, Rank, Mapped>& arcs, Rank lower, Rank higher) {
  const auto list = arcs[lower];
  return arcs.first[lower.index()] +
         static_cast<std::size_t>(std::ranges::lower_bound(list, higher) - list.begin());
}

/// The weight of a turn covers the turn and the whole edge after it.
using TurnWeight = std::function<Weight(EdgeId from, const Turn& turn)>;

MetricArrays<Owned> customize(const RoadGraph& roads, const Hierarchy& hierarchy,
                              const TurnWeight& weight_of);

inline Weight free_flow_weight(const RoadGraph& roads, const Turn& turn) {
  return (turn.time() + turn.penalty() + roads.edges[turn.to].free_flow).count();
}

/// Rounds down, so that a lower bound stays one.
inline Weight to_weight(Seconds time) {
  return static_cast<Weight>(std::min<double>(1000 * time.count(), no_way));
}

}  // namespace edsger::graph
