#include "edsger/routing/plan.hpp"

#include "edsger/routing/distribution/advice.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::routing {
namespace {

using traffic::Model;
using traffic::Snapshot;

/// Durations are written to a tenth of a second, and one that comes back as a budget must do.
constexpr Seconds budget_rounding(0.05);

/// Empty for the mean.
Objective objective_of(const PlanOptions& options, std::optional<Seconds> budget) {
  if (options.objective == PlanOptions::Objective::mean) return {};
  if (options.objective == PlanOptions::Objective::quantile) return by_quantile(options.quantile);
  if (!budget) throw Error("the objective on_time needs a budget or a time to arrive by");
  return by_lateness(*budget + budget_rounding);
}

/// The plan at the departure that the options ask for. `complete` is given a plan that has only its
/// query and budget, and adds the rest. With `arrive_by` it is called for several departures.
Plan plan_departure(const Query& query, const PlanOptions& options,
                    const std::function<void(Plan&)>& complete) {
  const auto leaving_in = [&](Seconds time) {
    cancellation_point();
    Plan plan{query, options.arrive_by ? *options.arrive_by - query.now - time : options.budget};
    plan.query.departs_in = time;
    complete(plan);
    return plan;
  };
  if (!options.arrive_by) return leaving_in(query.departs_in);
  const auto time_needed = [&](Seconds departs_in) {
    try {
      return leaving_in(departs_in).routes.front().outlook.travel_time.quantile(options.confidence);
    } catch (const NoRoute&) {
      return forever;  // a road has closed for good by then
    }
  };
  const auto latest = latest_departure(query.now, *options.arrive_by, time_needed);
  return leaving_in(latest.value_or(query.now) - query.now);
}

}  // namespace

double on_time_probability(const TravelTime& time, Seconds budget) {
  return time.probability_within(budget + budget_rounding);
}

Plan Planner::plan(const Model& model, const Snapshot& snapshot, const Query& query,
                   const PlanOptions& options) {
  const std::size_t count = 1 + options.alternatives;
  return plan_departure(query, options, [&](Plan& plan) {
    if (options.corridor) {
      CorridorRoute found = corridor_router.route(model, snapshot, plan.query, *options.corridor);
      plan.corridor = std::move(found.corridor);
      plan.routes.push_back(std::move(found.route));
    }
    if (const Objective objective = objective_of(options, plan.budget)) {
      plan.routes = best_routes(corridor_router, model, snapshot, plan.query, objective, count);
    } else if (count > 1) {
      plan.routes = corridor_router.distinct_routes(model, snapshot, plan.query, count);
    } else if (plan.routes.empty()) {
      plan.routes.push_back(router.route(model, snapshot, plan.query));
    }
  });
}

Plan Planner::plan_along(const Model& model, const Snapshot& snapshot, const Query& query,
                         std::span<const graph::Stretch> road, const PlanOptions& options) {
  return plan_departure(query, options, [&](Plan& plan) {
    GivenRoute given = follow_road(router, model, snapshot, plan.query, road);
    plan.routes.push_back(std::move(given.route));
    plan.violations = std::move(given.violations);
  });
}

}  // namespace edsger::routing
