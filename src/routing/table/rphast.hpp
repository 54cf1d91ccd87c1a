#pragma once

#include "src/base/sparse_id_map.hpp"
#include "src/graph/surcharge_sum.hpp"
#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// The weights that a table's routes are sought by, in milliseconds since the departure.
struct TableMetric {
  TableMetric(LowerBounds chosen, Seconds departs_in)
      : bounds(std::move(chosen)),
        base(bounds.base->weights()),
        fading(bounds.fading),
        departure(bounds.metric_time(departs_in)) {}

  LowerBounds bounds;
  graph::Metric base;
  const graph::FadingMetric* fading;
  float departure;  // in the fading metric's time

  /// Both are null for an arc with no surcharge.
  const graph::Surcharge* up(std::size_t arc) const {
    return fading != nullptr ? fading->up().find(arc) : nullptr;
  }
  const graph::Surcharge* down(std::size_t arc) const {
    return fading != nullptr ? fading->down().find(arc) : nullptr;
  }

  /// Turns what the costs at the end of an arc would be in the base into the least that they are.
  /// They are at most no_way, before and after.
  template <std::size_t lanes>
  [[gnu::always_inline]] void charge(std::array<graph::Weight, lanes>& costs,
                                     const graph::Surcharge& surcharge) const {
    constexpr float below_no_way = 0x7fffff80;  // the highest float that is
    std::array<float, lanes> times;
    graph::Weight highest = 0;  // of those with a way; one more than no_way wraps round to 0
#pragma GCC unroll 1
    for (std::size_t i = 0; i < lanes; ++i) {
      // Signed numbers convert more quickly.
      times[i] = departure + static_cast<float>(static_cast<std::int32_t>(costs[i]));
      highest = std::max(highest, (costs[i] + 1) & graph::no_way);
    }
    const std::array<float, lanes> added =
        surcharges_from(surcharge, times, departure + static_cast<float>(highest));
#pragma GCC unroll 1
    for (std::size_t i = 0; i < lanes; ++i) {
      const auto more = static_cast<std::int32_t>(std::min(added[i], below_no_way));
      costs[i] = std::min(costs[i] + static_cast<graph::Weight>(more), graph::no_way);
    }
  }
};

/// Lower bounds from several sources at a time to the same targets, with the arcs that give them.
/// It goes up the hierarchy from the source, and down through the part that lies above any target
/// (RPHAST, the restricted PHAST of Delling, Goldberg and Werneck).
class Rphast {
 public:
  /// A vertex of the hierarchy above a source or a target. Its ancestors have lower ids.
  using Vertex = Id<struct RphastVertexTag>;
  /// Each source of a run has a lane, and the processor does one arc for all of them at once.
  static constexpr std::size_t lanes = 32;
  /// The cost at the end of an edge.
  struct Start {
    graph::EdgeId edge;
    graph::Weight cost;
  };

  /// Every later start is among the sources. The hierarchy and the metric must outlive it.
  Rphast(const graph::Hierarchy& hierarchy, const TableMetric& metric,
         std::span<const graph::EdgeId> sources, std::span<const graph::EdgeId> targets);

  /// With the starts of each lane.
  void run(std::span<const std::vector<Start>> starts);

  std::size_t size() const { return ranks_.size(); }
  Vertex vertex(graph::EdgeId edge) const { return vertex(hierarchy_.rank[edge]); }
  graph::Rank rank(Vertex vertex) const { return ranks_[vertex]; }
  /// For a target; no_way if there is none.
  graph::Weight cost(Vertex vertex, std::size_t lane) const { return costs_[vertex][lane]; }
  void prefetch(Vertex vertex) const {
    __builtin_prefetch(costs_[vertex].data());
    __builtin_prefetch(previous_[vertex].data());
  }
  /// The vertex before it on the way; invalid at a start.
  Vertex previous(Vertex vertex, std::size_t lane) const { return Vertex(previous_[vertex][lane]); }

 private:
  /// Weights, or vertices as numbers, which can be vectorized.
  struct alignas(64) Lanes : std::array<std::uint32_t, lanes> {};
  struct Arc {
    Vertex higher;
    graph::Weight weight;
    const graph::Surcharge* surcharge;  // null if it has none
  };

  Vertex vertex(graph::Rank rank) const { return vertices_.find(rank.index()); }
  /// Numbers the ancestors that have no number yet.
  void add_ancestors(std::span<const graph::EdgeId> edges);
  /// The ancestors of some vertices, and those, from the lowest up.
  std::vector<Vertex> climb(std::span<const Vertex> starts) const;
  void list_arcs(graph::Lists<Vertex, Arc>& lists, graph::Rank rank, bool upward) const;
  void go_up(std::span<const Vertex> vertices);
  void go_down();
  void offer(Vertex from, const Arc& arc, Lanes& costs, Lanes& previous) const;

  const graph::Hierarchy& hierarchy_;
  const TableMetric& metric_;
  SparseIdMap<Vertex> vertices_;
  IdVector<Vertex, graph::Rank> ranks_;
  IdVector<Vertex, Vertex> parents_;
  graph::Lists<Vertex, Arc> up_;    // empty for a vertex that is above no source
  graph::Lists<Vertex, Arc> down_;  // only for those above a target, which come first
  IdVector<Vertex, Lanes> costs_;
  IdVector<Vertex, Lanes> previous_;
};

}  // namespace edsger::routing
