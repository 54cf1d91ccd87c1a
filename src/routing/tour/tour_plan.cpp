#include "src/routing/tour/tour_plan.hpp"

#include <numeric>
#include <set>

#include "src/routing/tour/timed_orders.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::routing {
namespace {

/// As in timed_orders, but by the route's whole distribution. Where some window is hopeless, the
/// number that are missed decides.
Seconds cost_of(const TourPlan& tour) {
  constexpr double weight_of_each_window = 0.1;
  constexpr double hopeless = 0.1;  // a chance of meeting them all
  const Route& route = tour.plan.routes.front();
  const double all_on_time = route.outlook.all_on_time;
  const double weight = weight_of_each_window * std::max(0.0, 1 - all_on_time / hopeless);
  double misses = 1 - all_on_time;
  for (const Arrival& arrival : route.outlook.arrivals) misses += weight * (1 - arrival.on_time);
  return route.duration() + misses * cost_of_a_miss;
}

/// The table has the traffic of the departure, and a long round runs into other hours. This is how
/// much longer than their cells the legs of a tour took, in each half hour of it. Times count
/// from the table's departure.
std::vector<std::pair<Seconds, double>> slowdowns_along(const TourPlan& tour, const Table& table,
                                                        Instant departure) {
  constexpr Seconds span = std::chrono::minutes(30);
  std::vector<std::pair<Seconds, double>> slowdowns;
  Seconds time = tour.plan.query.now + tour.plan.query.departs_in - departure;
  Seconds taken(0);
  Seconds in_the_table(0);
  for (std::size_t i = 0; const Leg& leg : tour.plan.routes.front().legs) {
    time += leg.stay;
    if (slowdowns.empty() || time > slowdowns.back().first + span) {
      slowdowns.emplace_back(time, 1);
      taken = in_the_table = Seconds(1);
    }
    time += leg.duration;
    taken += leg.duration;
    in_the_table += table.cells[tour.order[i] * table.sources.size() + tour.order[i + 1]].duration;
    slowdowns.back().second = taken / in_the_table;
    ++i;
  }
  return slowdowns;
}

}  // namespace

TourPlan plan_tour(Planner& planner, const traffic::Model& model, const traffic::Snapshot& snapshot,
                   const Query& query, const TourOptions& tour, const PlanOptions& options) {
  const bool timed = std::ranges::any_of(query.stops, &Stop::has_window);
  TableOptions all{std::vector<std::size_t>(query.locations.size())};
  std::iota(all.sources.begin(), all.sources.end(), 0);
  all.destinations = all.sources;
  if (timed && query.algorithm == Algorithm::edsger_star) all.confidence = timed_tour_confidence;
  const Table table = planner.router.table(model, snapshot, query, all);

  const auto drive = [&](const std::vector<std::size_t>& order) {
    Query ordered = query;
    ordered.locations.clear();
    ordered.stops.clear();
    for (std::size_t position = 0; position < order.size(); ++position) {
      ordered.locations.push_back(query.locations[order[position]]);
      if (!query.stops.empty()) ordered.stops.push_back(stop_at(query.stops, order, position));
    }
    return TourPlan{order, planner.plan(model, snapshot, ordered, options)};
  };
  std::vector<std::size_t> quickest = order_stops(table, tour);
  if (tour.roundtrip) quickest.push_back(quickest.front());
  TourPlan best = drive(quickest);
  if (!timed) return best;

  // Each round looks for orders by the times of the best one so far.
  constexpr int rounds = 2;
  TimedTour problem{table, query.stops, query.now + query.departs_in, quickest,
                    tour.roundtrip || tour.fixed_source ? 1U : 0U};
  problem.shared_by_legs = model.speeds().shared_by_legs();
  if (tour.roundtrip) ++problem.fixed_last;
  if (tour.fixed_destination && (tour.fixed_source || !tour.roundtrip)) ++problem.fixed_last;
  std::set<std::vector<std::size_t>> tried{quickest};
  for (int round = 0; round < rounds; ++round) {
    for (const std::vector<std::size_t>& order : timed_orders(problem)) {
      if (!tried.insert(order).second) continue;
      try {
        if (TourPlan other = drive(order); cost_of(other) < cost_of(best)) best = std::move(other);
      } catch (const NoRoute&) {
        continue;  // a road is closed by the time that this order needs it
      }
    }
    problem.order = best.order;
    problem.slowdowns = slowdowns_along(best, table, problem.departure);
  }
  return best;
}

}  // namespace edsger::routing
