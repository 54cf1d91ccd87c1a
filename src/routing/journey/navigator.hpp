#pragma once

#include "edsger/routing/plan.hpp"
#include "src/graph/match/matcher.hpp"
#include "src/routing/evaluate/evaluator.hpp"
#include "src/routing/journey/journey.hpp"

namespace edsger::routing {

/// Where what remains of a journey begins.
struct Whereabouts {
  Instant as_of;
  /// When the vehicle drives on. It is later only at a stop.
  Instant sets_off;
  /// On the first leg.
  Metres along;
};

/// What remains of a journey along some legs, as the evaluator sees it.
struct Odds {
  /// Of the arrival at the end of a leg, as a time since `as_of`.
  Seconds mean(std::size_t leg) const { return stays() + route.outlook.arrivals[leg].mean; }
  Seconds quantile(std::size_t leg, double probability) const {
    return stays() + route.outlook.arrivals[leg].time.quantile(probability);
  }
  Seconds stays() const { return from.sets_off - from.as_of; }
  /// Whether it runs into a road that will not open.
  bool is_blocked() const { return route.outlook.mean == forever; }
  /// The expected time on the road, without the stays.
  Seconds driving() const;

  Whereabouts from;
  /// The one that the route answers. It departs when the vehicle sets off.
  Query query;
  Route route;
  /// What the search charges for roads that a vehicle should keep off, beyond its turns.
  Seconds trespass{0};
};

/// Finds and prices the roads of journeys, in the traffic of one moment.
class Navigator {
 public:
  /// The state of the searches. Each thread needs its own, and it fits any model.
  struct Workspace {
    Planner planner;
    Evaluator evaluator;
    Pricing pricing;
    graph::Matcher matcher;
  };

  /// The snapshot holds at `now`. All must outlive it.
  Navigator(Workspace& tools, const traffic::Model& usual, const traffic::Snapshot& traffic,
            Instant time)
      : workspace(tools), model(usual), roads(usual.roads()), snapshot(traffic), now(time) {}

  /// A moving vehicle is taken to have driven on since its newest fix, for some minutes at most.
  Whereabouts locate(const Journey& journey) const;
  /// Along the journey's own roads. Empty if it has none left.
  std::optional<Odds> odds(const Journey& journey) const;
  /// The legs are the journey's own or its better ones, or the first few of those.
  Odds price(const Journey& journey, std::span<const JourneyLeg> legs, Whereabouts from) const;

  /// The best way for one of the legs that remain, from when `own` expects it to begin. The first
  /// begins as the journey's own does. Empty if every way is closed.
  std::optional<JourneyLeg> best_leg(const Journey& journey, const Odds& own,
                                     std::size_t leg) const;
  /// A leg to each stop that is yet to be visited: from the vehicle if it is given, and else from
  /// its last stop. The journey's own legs stay where they fit. Empty if a stop cannot be reached.
  std::vector<JourneyLeg> connect(const Journey& journey, Instant time,
                                  const std::optional<Waypoint>& vehicle) const;

  /// For the vehicle of a plan, with no locations.
  Query query_for(const JourneyPlan& plan, Instant departure) const;
  /// The place at which what remains begins, and then the end of each leg.
  std::vector<Waypoint> waypoints(const Journey& journey, Whereabouts from) const;
  Waypoint waypoint_at(Position position) const;

  Workspace& workspace;
  const traffic::Model& model;
  const graph::RoadGraph& roads;
  const traffic::Snapshot& snapshot;
  const Instant now;

 private:
  std::optional<Waypoint> waypoint_of(const JourneyPlan& plan, std::size_t stop,
                                      bool on_a_network) const;
  std::optional<Leg> find_leg(const JourneyPlan& plan, Instant time, const Waypoint& from,
                              const Waypoint& to) const;
  std::optional<JourneyLeg> rejoin(const Journey& journey, Instant time,
                                   const Waypoint& vehicle) const;
};

}  // namespace edsger::routing
