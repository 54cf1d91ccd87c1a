#include "preprocess/backtest/trip_forecasts.hpp"

#include "edsger/base/parallel.hpp"
#include "edsger/routing/given_route.hpp"

namespace edsger::preprocess {
namespace {

TripForecast forecast_of(const traffic::Model& model, const TripSummary& trip,
                         const routing::Route& route, traffic::PathKind kind) {
  const routing::Outlook& outlook = route.outlook;
  const std::vector<routing::Drive>& drives = route.legs.front().drives;
  TripForecast forecast{trip.first.time, trip.duration(), outlook.free_flow, outlook.mean,
                        model.speeds().terminal_delay(drives.front().edge, drives.back().edge,
                                                      route.distance(), kind)};
  for (std::size_t i = 0; i < scored_percentiles.size(); ++i)
    forecast.percentiles[i] = outlook.travel_time.quantile(scored_percentiles[i] / 100.0);
  return forecast;
}

}  // namespace

bool is_direct(const MatchedTrip& trip) {
  constexpr double most_winding = 1.8;   // as for a plain trip
  constexpr Speed least_speed = 20_kmh;  // from end to end; a slower one has stopped on the way
  if (trip.plain || trip.duration() < std::chrono::hours(1)) return trip.plain;
  const Metres straight = graph::distance(trip.first.point, trip.last.point);
  if (!trip.whole) return trip.ends_only && straight >= least_speed * trip.duration();
  Metres driven;
  for (const graph::PathEdge& edge : trip.path) driven += edge.length();
  return driven <= straight * most_winding;
}

void plan_trips(const traffic::Model& model, std::span<const TripSummary> trips, bool assessed,
                std::size_t threads,
                const std::function<void(std::size_t index, const routing::Route&)>& visit,
                const Progress& progress) {
  constexpr std::size_t batch = 512;
  // Trips at the same time of the week share their lower bounds.
  std::vector<std::pair<Seconds, std::size_t>> order;
  for (const TripSummary& trip : trips)
    order.emplace_back(model.schedule().into_week(trip.first.time), order.size());
  std::ranges::sort(order);

  const traffic::Snapshot nothing;
  std::vector<routing::Router> routers(threads);
  for (std::size_t first = 0; first < order.size(); first += batch) {
    progress("Planning the trips", static_cast<double>(first) / static_cast<double>(order.size()));
    std::vector<std::optional<routing::Route>> routes(std::min(batch, order.size() - first));
    parallel_for(routes.size(), threads, [&](std::size_t i, std::size_t worker) {
      const TripSummary& trip = trips[order[first + i].second];
      const routing::Query query{
          .locations = {{trip.first.point, off_the_map}, {trip.last.point, off_the_map}},
          .now = trip.first.time,
          .assessed = assessed};
      try {
        routes[i] = routers[worker].route(model, nothing, query);
      } catch (const routing::NoSegment&) {
      } catch (const routing::NoRoute&) {
      }
    });
    for (std::size_t i = 0; i < routes.size(); ++i) {
      if (routes[i] && routes[i]->distance() > 0_m) visit(order[first + i].second, *routes[i]);
    }
  }
}

std::vector<TripForecast> forecast_trips(const traffic::Model& model,
                                         std::span<const MatchedTrip> trips, traffic::PathKind kind,
                                         std::size_t threads) {
  std::vector<TripForecast> forecasts;
  if (kind == traffic::PathKind::planned) {
    const std::vector<TripSummary> ends(trips.begin(), trips.end());
    plan_trips(model, ends, true, threads, [&](std::size_t index, const routing::Route& route) {
      forecasts.push_back(forecast_of(model, ends[index], route, kind));
    });
    return forecasts;
  }
  const traffic::Snapshot nothing;
  routing::Router router;
  std::vector<graph::Stretch> road;
  for (const MatchedTrip& trip : trips) {
    if (!trip.whole) continue;
    road.clear();
    for (const graph::PathEdge& edge : trip.path)
      road.push_back({model.roads().edges[edge.edge].heading, edge.from, edge.to});
    const routing::Route route =
        follow_road(router, model, nothing, {.now = trip.first.time}, road).route;
    if (route.distance() > 0_m) forecasts.push_back(forecast_of(model, trip, route, kind));
  }
  return forecasts;
}

ForecastScore::ForecastScore(std::span<const TripForecast> forecasts, const Recency& recency)
    : trips(forecasts.size()) {
  double weights = 0;
  for (const TripForecast& forecast : forecasts) weights += recency.weight(forecast.departure);
  for (const TripForecast& forecast : forecasts) {
    const double share = recency.weight(forecast.departure) / weights;
    const Seconds error = std::chrono::abs(forecast.percentiles.front() - forecast.taken);
    error_s += share * error.count();
    error_share += share * (error / forecast.taken);
    for (std::size_t i = 0; i < scored_percentiles.size(); ++i) {
      const double excess = (forecast.taken - forecast.percentiles[i]).count();
      pinball_s += share * pinball_loss(excess, scored_percentiles[i]) / scored_percentiles.size();
      coverage[i] += excess <= 0 ? share : 0;
    }
  }
}

}  // namespace edsger::preprocess
