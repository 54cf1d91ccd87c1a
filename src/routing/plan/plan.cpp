#include "edsger/routing/plan.hpp"

#include "edsger/routing/distribution/advice.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/routing/corridor/corridor_search.hpp"
#include "src/routing/plan/shaping_points.hpp"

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

/// About how much later a round could leave and still meet all its windows with some probability.
/// It is negative just if the round falls short of that.
Seconds time_to_spare(const Plan& plan, double confidence) {
  const Outlook& outlook = plan.routes.front().outlook;
  const Instant departure = plan.query.now + plan.query.departs_in;
  // The tightest window must also make up for the chance of missing only others.
  const double tightest = std::ranges::min(outlook.arrivals, {}, &Arrival::on_time).on_time;
  const double needed = std::clamp(confidence + tightest - outlook.all_on_time, confidence,
                                   std::max(confidence, 0.999));
  Seconds spare = plan.query.stops.front().closes - departure;
  for (std::size_t leg = 0; const Arrival& arrival : outlook.arrivals) {
    const Instant closes = plan.query.stops[++leg].closes;
    if (closes < never) spare = std::min(spare, closes - departure - arrival.time.quantile(needed));
  }
  return outlook.all_on_time >= confidence ? std::max(spare, Seconds(0))
                                           : std::min(spare, Seconds(-1));
}

using LeavingIn = std::function<Plan(Seconds departs_in)>;

/// The latest departure of a round with windows, the last of which closes by the deadline.
std::optional<Instant> latest_for_round(Instant now, Instant deadline, double confidence,
                                        const LeavingIn& leaving_in) {
  const auto latest_with = [&](double chance, Seconds longest) {
    return latest_departure(now, deadline, [&](Seconds departs_in) {
      try {
        return deadline - now - departs_in -
               std::min(time_to_spare(leaving_in(departs_in), chance), longest - departs_in);
      } catch (const NoRoute&) {
        return forever;
      }
    });
  };
  if (const auto latest = latest_with(confidence, forever)) return latest;
  // No departure is sure enough. Leaving now is the surest, but it gains nothing to wait for hours.
  constexpr double negligible = 0.01;
  const Outlook outlook = leaving_in(Seconds(0)).routes.front().outlook;
  Seconds wait(0);
  for (const Arrival& arrival : outlook.arrivals) wait += arrival.wait;
  if (outlook.all_on_time <= negligible) return std::nullopt;
  return latest_with(outlook.all_on_time - negligible, wait);
}

/// The plan at the departure that the options ask for. `complete` is given a plan that has only its
/// query and budget, and adds the rest. With `arrive_by` it is called for several departures.
Plan plan_departure(const Query& query, const PlanOptions& options,
                    const std::function<void(Plan&)>& complete) {
  const auto plan_for = [&](const Query& asked, Seconds time) {
    cancellation_point();
    Plan plan{asked, options.arrive_by ? *options.arrive_by - query.now - time : options.budget};
    plan.query.departs_in = time;
    complete(plan);
    return plan;
  };
  const auto leaving_in = [&](Seconds time) { return plan_for(query, time); };
  if (!options.arrive_by) return leaving_in(query.departs_in);
  if (std::ranges::any_of(query.stops, &Stop::has_window)) {
    Query with_deadline = query;
    Instant& closes = with_deadline.stops.back().closes;
    closes = std::min(closes, *options.arrive_by);
    with_deadline.stops.back().opens = Stop().opens;  // it may lie after the deadline
    const auto latest =
        latest_for_round(query.now, *options.arrive_by, options.confidence,
                         [&](Seconds time) { return plan_for(with_deadline, time); });
    return leaving_in(latest.value_or(query.now) - query.now);
  }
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
  check_waypoints(query, options.waypoints);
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
    drop_shaping_points(model, snapshot, options.waypoints, plan);
  });
}

std::vector<Plan> Planner::plan_each(const Model& model, const Snapshot& snapshot,
                                     const Query& query, const PlanOptions& options) {
  std::vector<Plan> plans;
  plans.push_back(plan(model, snapshot, query, options));
  std::vector<Route> routes = std::exchange(plans.front().routes, {});
  plans.resize(routes.size(), {plans.front().query, plans.front().budget});
  for (std::size_t i = 0; i < routes.size(); ++i) plans[i].routes.push_back(std::move(routes[i]));
  if (!options.arrive_by) return plans;

  for (Plan& other : std::span(plans).subspan(1)) {
    const Route& route = other.routes.front();
    const std::vector<Waypoint> waypoints = waypoints_of(model.dataset(), query.locations, route);
    const EdgePath edges = edges_of(route.legs.front());  // a trip with alternatives has one leg
    try {
      other = plan_departure(query, options, [&](Plan& own) {
        auto found = corridor_router.route_along(model, snapshot, own.query, waypoints, edges);
        if (!found) throw NoRoute("The route is closed");
        own.routes.push_back(std::move(*found));
      });
    } catch (const NoRoute&) {
      continue;  // never in time and closed now, so it stays at a departure for which it is open
    }
  }
  return plans;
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
