#include "preprocess/backtest/round_forecasts.hpp"

#include "src/routing/evaluate/evaluator.hpp"

namespace edsger::preprocess {
namespace {

/// The legs need not join, since a vehicle also moves between its trips.
TripForecast forecast_round(routing::Evaluator& evaluator, const traffic::Model& model,
                            std::span<const TripSummary> trips,
                            std::span<const routing::Leg> legs) {
  routing::Query query{.now = trips.front().first.time};
  query.stops.resize(trips.size() + 1);
  TripForecast forecast{.departure = query.now};
  Seconds standing(0);
  for (std::size_t i = 0; i < trips.size(); ++i) {
    forecast.taken += trips[i].duration();
    if (i == 0) continue;
    const Seconds between = trips[i].first.time - trips[i - 1].first.time - legs[i - 1].duration;
    standing += query.stops[i].service = std::max(between, Seconds(1));
  }
  const traffic::Snapshot nothing;
  const routing::Outlook outlook =
      evaluator.evaluate({model, nothing, query, traffic::PathKind::planned}, legs);
  forecast.free_flow = outlook.free_flow - standing;
  forecast.mean = outlook.mean - standing;
  for (std::size_t i = 0; i < scored_percentiles.size(); ++i) {
    forecast.percentiles[i] =
        outlook.travel_time.quantile(scored_percentiles[i] / 100.0) - standing;
  }
  return forecast;
}

}  // namespace

std::vector<Run> find_runs(std::span<const TripSummary> trips) {
  constexpr Seconds longest_break = std::chrono::hours(2);
  Run order;
  for (std::size_t i = 0; i < trips.size(); ++i) {
    if (trips[i].vehicle != 0) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](std::size_t i) {
    return std::tuple(trips[i].vehicle, trips[i].first.time, trips[i].hash);
  });
  std::vector<Run> runs;
  const TripSummary* last = nullptr;
  for (const std::size_t i : order) {
    if (last == nullptr || runs.back().size() == trips_in_a_round ||
        trips[i].vehicle != last->vehicle || trips[i].first.time - last->last.time > longest_break)
      runs.emplace_back();
    runs.back().push_back(i);
    last = &trips[i];
  }
  std::erase_if(runs, [](const Run& run) { return run.size() < 2; });
  return runs;
}

std::vector<TripForecast> forecast_rounds(const traffic::Model& model,
                                          std::span<const TripSummary> trips,
                                          std::size_t most_rounds, std::size_t threads) {
  std::vector<TripSummary> rounds;  // one after the other
  for (const Run& run : find_runs(trips)) {
    if (run.size() < trips_in_a_round || rounds.size() == most_rounds * trips_in_a_round) continue;
    for (const std::size_t i : run) rounds.push_back(trips[i]);
  }
  std::vector<routing::Leg> legs(rounds.size());
  plan_trips(model, rounds, false, threads, [&](std::size_t index, const routing::Route& route) {
    legs[index] = route.legs.front();
  });
  routing::Evaluator evaluator;
  std::vector<TripForecast> forecasts;
  for (std::size_t first = 0; first < rounds.size(); first += trips_in_a_round) {
    const auto own = std::span(legs).subspan(first, trips_in_a_round);
    if (std::ranges::any_of(own, [](const routing::Leg& leg) { return leg.drives.empty(); }))
      continue;
    forecasts.push_back(
        forecast_round(evaluator, model, std::span(rounds).subspan(first, trips_in_a_round), own));
  }
  return forecasts;
}

}  // namespace edsger::preprocess
