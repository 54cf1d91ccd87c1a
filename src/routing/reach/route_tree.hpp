#pragma once

#include "edsger/routing/a_star.hpp"
#include "edsger/routing/router.hpp"
#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {

/// The routes from one point to every road within some time, by the search's estimates.
struct RouteTree {
  using NodeId = Id<struct RouteTreeNodeTag>;

  /// A piece of road, along which the time rises evenly. A parent comes before its children.
  struct Node {
    graph::Heading heading;
    float from_m;
    float to_m;
    /// Since the departure.
    float from_s;
    float to_s;
    NodeId parent;  // invalid at the origin
  };

  IdVector<NodeId, Node> nodes;
};

/// Dijkstra's algorithm by the query's cost rule. One object serves one thread.
class RouteTreeSearch {
 public:
  RouteTree run(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
                const Waypoint& origin, Seconds limit);

 private:
  /// A label at the start of an edge, after the turn. That is what a vertex is here, so that an
  /// edge that cannot be driven to its end still has the part that can.
  struct Entering {
    Label label;
    RouteTree::NodeId parent;

    double cost() const { return label.cost(); }
  };

  template <class Rule>
  RouteTree grow(Rule rule, const traffic::Model& model, const traffic::Snapshot& snapshot,
                 const Query& query, const Waypoint& origin, Seconds limit);

  AStar<graph::EdgeId, Entering> search_;
  Pricing pricing_;
};

}  // namespace edsger::routing
