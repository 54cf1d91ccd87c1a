#pragma once

#include <optional>
#include <vector>

#include "edsger/routing/corridor/corridor_router.hpp"
#include "edsger/routing/given_route.hpp"

// Planning a trip: which routes, by what objective, and when to leave. /route and /evaluate are
// these calls.

namespace edsger::routing {

/// What a trip is planned for. The defaults ask for the one route with the least expected time.
struct PlanOptions {
  enum class Objective : std::uint8_t {
    mean,      // the least expected time
    quantile,  // the least time that is enough with the probability `quantile`
    on_time,   // the best chance to keep `budget` or `arrive_by`
  };

  Objective objective = Objective::mean;
  double quantile = 0.9;
  /// The time that the trip may take.
  std::optional<Seconds> budget;
  /// Replaces the query's departure and `budget`: the trip leaves as late as it can and still
  /// arrives by then, and meets every window, with the probability `confidence`. If no departure
  /// does, it leaves now, or later by what it would only wait.
  std::optional<Instant> arrive_by;
  double confidence = 0.9;
  /// How many routes to look for beside the best. A query with via points has none.
  std::size_t alternatives = 0;
  /// Asks for the trip's corridor too.
  std::optional<CorridorOptions> corridor;
  /// As in Route::keep_waypoints; empty for all. The other locations only shape the route and have
  /// no say in its figures. The plan's query is without them.
  std::vector<std::size_t> waypoints;
};

struct Plan {
  /// The query that the routes answer, with the departure that `arrive_by` gave.
  Query query;
  /// The budget of the options, or the time from the departure until `arrive_by`.
  std::optional<Seconds> budget;
  /// At least one, the best first.
  std::vector<Route> routes;
  std::optional<Corridor> corridor;
  /// Where a given route breaks a rule of the dataset.
  std::vector<Violation> violations;
};

/// The chance that a trip takes no longer than a budget that was rounded to a tenth of a second.
double on_time_probability(const TravelTime& time, Seconds budget);

/// It holds the state of its searches, so each thread needs its own.
struct Planner {
  /// Throws NoSegment or NoRoute, and Error for `on_time` with neither a budget nor `arrive_by`.
  Plan plan(const traffic::Model& model, const traffic::Snapshot& snapshot, const Query& query,
            const PlanOptions& options = {});

  /// The same routes, each as a plan of its own. With `arrive_by`, every alternative then has the
  /// latest departure on its own roads, where plan() has them all leave with the best.
  std::vector<Plan> plan_each(const traffic::Model& model, const traffic::Snapshot& snapshot,
                              const Query& query, const PlanOptions& options = {});

  /// As plan(), along a route that someone else chose (see follow_road), so that only `budget`,
  /// `arrive_by` and `confidence` count.
  Plan plan_along(const traffic::Model& model, const traffic::Snapshot& snapshot,
                  const Query& query, std::span<const graph::Stretch> road,
                  const PlanOptions& options = {});

  Router router;
  CorridorRouter corridor_router;
};

}  // namespace edsger::routing
