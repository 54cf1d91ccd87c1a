#pragma once

#include "edsger/graph/fading_metric.hpp"

namespace edsger::routing {

/// The weights that a table's routes are sought by, in milliseconds since the departure.
struct TableMetric {
  graph::Metric base;
  const graph::FadingMetric* fading = nullptr;
  float departure = 0;  // in the fading metric's time

  /// Both are null for an arc with no surcharge.
  const graph::Surcharge* up(std::size_t arc) const {
    return fading != nullptr ? fading->up().find(arc) : nullptr;
  }
  const graph::Surcharge* down(std::size_t arc) const {
    return fading != nullptr ? fading->down().find(arc) : nullptr;
  }

  /// The least cost at the end of an arc, given what it would be at free flow. Either the arc ends
  /// as late as its surcharge then would make it, or it has the surcharge of that later time.
  graph::Weight charge(graph::Weight plain, const graph::Surcharge* surcharge) const {
    if (surcharge == nullptr || plain >= graph::no_way) return plain;
    const auto after = [&](graph::Weight end) {
      return surcharge->at(graph::Surcharge::Moment(departure + static_cast<float>(end)));
    };
    const graph::Weight most = after(plain);
    return std::min(plain + std::min(most, after(plain + most)), graph::no_way);
  }
};

/// Lower bounds from one source after another to the same targets, with the arcs that give them.
/// It goes up the hierarchy from the source, and down through the part that lies above any target
/// (Delling, Goldberg and Werneck's restricted PHAST).
class Sweep {
 public:
  /// A vertex of the hierarchy above a source or a target.
  using Vertex = Id<struct SweepVertexTag>;
  /// The cost at the end of an edge.
  struct Start {
    graph::EdgeId edge;
    graph::Weight cost;
  };

  /// Every later start is among the sources. The hierarchy and the metric must outlive the sweep.
  Sweep(const graph::Hierarchy& hierarchy, const TableMetric& metric,
        std::span<const graph::EdgeId> sources, std::span<const graph::EdgeId> targets);

  void run(std::span<const Start> starts);

  std::size_t size() const { return ranks_.size(); }
  Vertex vertex(graph::EdgeId edge) const { return vertices_[hierarchy_.rank[edge]]; }
  graph::Rank rank(Vertex vertex) const { return ranks_[vertex]; }
  /// For a target; no_way if there is none.
  graph::Weight cost(Vertex vertex) const { return costs_[vertex]; }
  /// The vertex before it on the way; invalid at a start.
  Vertex previous(Vertex vertex) const { return previous_[vertex]; }

 private:
  struct Arc {
    Vertex from;
    graph::Weight weight;
  };
  /// A vertex above a target.
  struct Stop {
    Vertex vertex;
    std::uint32_t arc_count;
  };

  /// Numbers the ancestors that have no number yet, and returns them.
  std::vector<graph::Rank> add_ancestors(std::span<const graph::EdgeId> edges);
  void go_up(std::span<const Start> starts);
  void go_down(Vertex vertex, std::span<const Arc> arcs);

  const graph::Hierarchy& hierarchy_;
  const TableMetric& metric_;
  IdVector<graph::Rank, Vertex> vertices_;
  IdVector<Vertex, graph::Rank> ranks_;
  std::vector<Stop> stops_;                          // from the top
  std::vector<Arc> arcs_;                            // down to each stop in turn
  std::vector<const graph::Surcharge*> surcharges_;  // of those
  IdVector<Vertex, graph::Weight> costs_;
  IdVector<Vertex, Vertex> previous_;
};

}  // namespace edsger::routing
