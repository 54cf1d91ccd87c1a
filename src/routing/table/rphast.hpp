#pragma once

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

  /// The least cost at the end of an arc, given what it would be in the base. Either the arc ends
  /// as late as its surcharge then would make it, or it has the surcharge of that later time.
  graph::Weight charge(graph::Weight plain, const graph::Surcharge* surcharge) const {
    if (surcharge == nullptr || plain >= graph::no_way) return plain;
    const auto after = [&](graph::Weight end) {
      return surcharge->at(departure + static_cast<float>(end));
    };
    const graph::Weight most = after(plain);
    return std::min(plain + std::min(most, after(plain + most)), graph::no_way);
  }
};

/// Lower bounds from several sources at a time to the same targets, with the arcs that give them.
/// It goes up the hierarchy from the source, and down through the part that lies above any target
/// (RPHAST, the restricted PHAST of Delling, Goldberg and Werneck).
class Rphast {
 public:
  /// A vertex of the hierarchy above a source or a target.
  using Vertex = Id<struct RphastVertexTag>;
  /// Each source of a run has a lane, and the processor does one arc for all of them at once.
  static constexpr std::size_t lanes = 16;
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
  Vertex vertex(graph::EdgeId edge) const { return vertices_[hierarchy_.rank[edge]]; }
  graph::Rank rank(Vertex vertex) const { return ranks_[vertex]; }
  /// For a target; no_way if there is none.
  graph::Weight cost(Vertex vertex, std::size_t lane) const { return reached_[vertex].costs[lane]; }
  void prefetch(Vertex vertex) const {
    __builtin_prefetch(reached_[vertex].costs.data());
    __builtin_prefetch(reached_[vertex].previous.data());
  }
  /// The vertex before it on the way; invalid at a start.
  Vertex previous(Vertex vertex, std::size_t lane) const {
    return Vertex(reached_[vertex].previous[lane]);
  }

 private:
  struct alignas(64) Reached {
    std::array<graph::Weight, lanes> costs;
    std::array<std::uint32_t, lanes> previous;  // as numbers, which can be vectorized
  };
  struct Arc {
    Vertex from;
    graph::Weight weight;
  };
  struct ChargedArc {
    Arc arc;
    const graph::Surcharge* surcharge;
  };
  using Stop = Id<struct StopTag>;

  /// Numbers the ancestors that have no number yet, and returns them.
  std::vector<graph::Rank> add_ancestors(std::span<const graph::EdgeId> edges);
  /// There is a front for each way up the tree, until they meet.
  void go_up(std::vector<graph::Rank> fronts);
  void go_down();
  void offer(Arc arc, Vertex to, const graph::Surcharge* surcharge);

  const graph::Hierarchy& hierarchy_;
  const TableMetric& metric_;
  IdVector<graph::Rank, Vertex> vertices_;
  IdVector<Vertex, graph::Rank> ranks_;
  IdVector<Stop, Vertex> stops_;  // those above a target, from the top
  graph::Lists<Stop, Arc> plain_arcs_;
  graph::Lists<Stop, ChargedArc> charged_arcs_;
  IdVector<Vertex, Reached> reached_;
};

}  // namespace edsger::routing
