#pragma once

#include <functional>

#include "src/routing/evaluate/sampling.hpp"
#include "src/routing/search/leg_search.hpp"

// Drives trips through a simulator's sample, be it drawn or taken from history.

namespace edsger::routing {

using Ends = std::array<Waypoint, 2>;

/// Draws trips: on a network if there is one, and on its major roads if it has any.
class RandomTrips {
 public:
  explicit RandomTrips(const graph::RoadGraph& roads);

  /// No road need join them.
  Ends draw(markov::Random& random) const;

 private:
  const graph::RoadGraph& roads_;
  std::vector<graph::Heading> headings_;
};

/// May replace the plan by one between these ends, and returns whether it did.
using Replan = std::function<bool(const Ends& ends, Instant time, std::vector<Drive>& plan)>;

/// How long a trip takes that calls `replan`, if given, at every junction.
Seconds drive_trip(traffic::Simulator& simulator, Ends ends, Instant departure,
                   std::vector<Drive> plan, const Replan& replan);

/// The time of someone who knew all queues and incidents beforehand, but not the everyday
/// variation.
Seconds best_in_hindsight(LegSearch& search, traffic::Simulator& simulator, const Ends& ends,
                          Instant departure);

}  // namespace edsger::routing
