#pragma once

#include <functional>
#include <span>
#include <vector>

#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/routing/waypoint.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/routing/search/label.hpp"
#include "src/traffic/bounds/base_metrics.hpp"

namespace edsger::routing {

/// The road graph from one waypoint to another, in the milliseconds of a base metric. A vertex is
/// the end of an edge, the source, the goal, or the destination as it is reached along one edge.
class TripGraph {
 public:
  using Vertex = Id<struct TripVertexTag>;

  /// The dataset, the metric and `from` must outlive the graph's use. An empty `may_use` accepts
  /// every edge.
  void aim(const graph::Dataset& dataset, const traffic::BaseMetric& base, const Waypoint& from,
           const Waypoint& to, std::function<bool(graph::EdgeId)> may_use);

  /// Accepts only those of its edges that this accepts too.
  void narrow(std::function<bool(graph::EdgeId)> may_use);

  std::size_t size() const { return first_arrival() + arrivals_.size(); }
  Vertex source() const { return Vertex(roads_->edges.size()); }
  Vertex goal() const { return source().next(); }
  bool is_whole_edge(Vertex vertex) const { return vertex < source(); }
  bool is_arrival(Vertex vertex) const { return vertex > goal(); }
  /// The edge that leads to a vertex; invalid for the source and the goal.
  graph::EdgeId edge(Vertex vertex) const {
    if (is_whole_edge(vertex)) return graph::EdgeId(vertex.index());
    return is_arrival(vertex) ? arrivals_[vertex.index() - first_arrival()].edge : graph::EdgeId();
  }

  /// The vertices of the destination that are reached without driving into any of these.
  std::vector<Vertex> arrivals_clear_of(std::span<const graph::Stretch> stretches) const;

  /// Exact, but for `may_use`.
  double potential(Vertex vertex) {
    if (!is_whole_edge(vertex)) return 0;
    const graph::Weight weight = potential_.distance(edge(vertex));
    return weight == graph::no_way ? infinity : weight;
  }

  template <class Visit>
  void for_each_arc(Vertex from, Visit&& visit) const {
    cancellation_point();
    if (is_whole_edge(from)) {
      for (const graph::Turn& turn : roads_->turns[edge(from)]) {
        enter(turn.to, 0_m, visit,
              [&](Metres end) { return base_->weight(edge(from), turn, end); });
      }
    } else if (from == source()) {
      for (const Position& position : from_->departures) {
        const graph::EdgeId first = roads_->edge_of(position.heading);
        enter(first, position.offset, visit, [&](Metres end) {
          return graph::to_weight(base_->time(roads_->edges[first], position.offset, end));
        });
      }
    } else if (from != goal()) {
      visit(goal(), 0.0);
    }
  }

 private:
  struct Arrival {
    graph::EdgeId edge;
    Metres offset;
  };

  std::size_t first_arrival() const { return roads_->edges.size() + 2; }
  /// `weight_to(end)` is that of the way up to an offset of the edge.
  template <class Visit, class WeightTo>
  void enter(graph::EdgeId id, Metres offset, Visit& visit, WeightTo weight_to) const {
    if (may_use_ && !may_use_(id)) return;
    for (std::size_t i = 0; i < arrivals_.size(); ++i) {
      if (arrivals_[i].edge != id || arrivals_[i].offset < offset) continue;
      return visit(Vertex(first_arrival() + i),
                   static_cast<double>(weight_to(arrivals_[i].offset)));
    }
    visit(Vertex(id.index()), static_cast<double>(weight_to(roads_->edges[id].length())));
  }

  const traffic::BaseMetric* base_ = nullptr;
  const graph::RoadGraph* roads_ = nullptr;
  const Waypoint* from_ = nullptr;
  std::function<bool(graph::EdgeId)> may_use_;
  std::vector<Arrival> arrivals_;
  graph::HierarchyPotential potential_;
};

}  // namespace edsger::routing
