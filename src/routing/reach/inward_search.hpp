#pragma once

#include "edsger/routing/a_star.hpp"
#include "edsger/routing/waypoint.hpp"
#include "src/routing/evaluate/evaluator.hpp"
#include "src/routing/reach/route_tree.hpp"

namespace edsger::routing {

/// Finds the routes towards a point, by Dijkstra's algorithm against the direction of travel. The
/// cost rules only go forward, so it asks them for the latest time at which each road can be
/// entered. One object serves one thread.
class InwardSearch {
 public:
  /// The nodes say how long before the deadline a trip must leave: to be in time with the
  /// `confidence`, or else on average. The tree reaches back to the query's departure.
  RouteTree run(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
                const Waypoint& destination, Instant deadline, std::optional<double> confidence);

 private:
  using RestId = Id<struct RestTag>;

  /// The latest time at which a vehicle may be somewhere, and the penalties still ahead of it.
  struct Latest {
    Seconds time;
    Seconds penalty{0};
  };
  /// The rest of a trip from an edge on. Its times are those at the end of the drive.
  struct Rest {
    graph::EdgeId edge;
    Metres to;
    /// Invalid if the trip ends on this edge.
    RestId next;
    /// The turn onto the next.
    graph::Turn turn;
    Latest latest;
    /// The same by the rule that its figures go by.
    Latest priced;
    /// Of the roads after this edge, whose order does not matter to it.
    Trail trail;
    /// The nearest rest after this one with an incident or a wait. Invalid if there is none.
    RestId obstacle;
    RouteTree::NodeId parent;
    float needed_s = 0;
    /// The time before the deadline, and the penalties.
    Seconds weight{0};

    double cost() const { return weight.count(); }
  };

  template <class Rule>
  class Growth;

  AStar<graph::EdgeId, Rest> search_;
  IdVector<RestId, Rest> rests_;
  Pricing pricing_;
  Pricing pricing_of_hours_;
  Evaluator evaluator_;
};

}  // namespace edsger::routing
