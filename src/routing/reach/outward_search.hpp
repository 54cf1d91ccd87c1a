#pragma once

#include "edsger/routing/a_star.hpp"
#include "edsger/routing/router.hpp"
#include "src/routing/evaluate/estimate.hpp"
#include "src/routing/evaluate/evaluator.hpp"
#include "src/routing/reach/route_tree.hpp"

namespace edsger::routing {

/// Finds the routes from a point, by Dijkstra's algorithm with the query's cost rule. One object
/// serves one thread.
class OutwardSearch {
 public:
  /// The nodes have the time that is enough with the `confidence`, or else the mean.
  RouteTree run(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
                const Waypoint& origin, Seconds limit, std::optional<double> confidence);

 private:
  /// A label at the start of an edge, after the turn. That is what a vertex is here, so that an
  /// edge that cannot be driven to its end still has the part that can.
  struct Entering {
    Label label;
    /// The same by the rule that its figures go by.
    Label priced;
    Trail trail;
    RouteTree::NodeId parent;
    float needed_s = 0;
    Seconds turn{0};

    double cost() const { return label.cost(); }
  };

  class TimesNeeded;

  template <class Rule>
  RouteTree grow(Rule rule, const Evaluator::Task& task, const Waypoint& origin, Seconds limit,
                 std::optional<double> confidence);

  AStar<graph::EdgeId, Entering> search_;
  Pricing pricing_;
  Evaluator evaluator_;
};

}  // namespace edsger::routing
