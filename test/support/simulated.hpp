#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include <catch2/catch.hpp>

#include "edsger/routing/route.hpp"
#include "src/routing/evaluate/sampling.hpp"

namespace edsger::test {

/// The largest gap between a distribution function and that of some times in seconds, which are
/// sorted. A jump may be off by a fiftieth of a second.
inline double largest_gap(const routing::TravelTime& found, std::span<const double> times) {
  constexpr double rounding = 0.02;
  const auto count = static_cast<double>(times.size());
  double gap = 0;
  for (double below = 0; const double time : times) {
    gap = std::max(gap, found.probability_within(Seconds(time - rounding)) - below / count);
    gap = std::max(gap, ++below / count - found.probability_within(Seconds(time + rounding)));
  }
  return gap;
}

/// A query's route, driven through samples of the simulator with its stops.
struct SimulatedTrips {
  SimulatedTrips(const traffic::Model& model, const traffic::Snapshot& snapshot,
                 const routing::Query& query, const routing::Route& route, std::size_t samples)
      : arrivals(route.legs.size()) {
    const auto outset = traffic::Outset::given(model, query.now, snapshot.conditions);
    traffic::Simulator simulator(outset, snapshot.incidents, snapshot.measured);
    const Instant departure = query.now + query.departs_in;
    const traffic::Vehicle vehicle{.time = departure,
                                   .path = query.path.value_or(traffic::PathKind::planned)};
    for (std::size_t seed = 0; seed < samples; ++seed) {
      simulator.redraw(markov::Random(seed));
      const auto times = routing::arrival_times(simulator, vehicle, route.legs, query.stops);
      bool on_time = true;
      for (std::size_t leg = 0; leg < times.size(); ++leg) {
        arrivals[leg].push_back((times[leg] - departure).count());
        on_time = on_time && (query.stops.empty() || times[leg] <= query.stops[leg + 1].closes);
      }
      all_on_time += on_time ? 1 / static_cast<double>(samples) : 0;
    }
    for (std::vector<double>& times : arrivals) std::ranges::sort(times);
  }

  double mean(std::size_t leg) const {
    return std::reduce(arrivals[leg].begin(), arrivals[leg].end()) /
           static_cast<double>(arrivals[leg].size());
  }

  /// For each leg, the sorted seconds from the departure.
  std::vector<std::vector<double>> arrivals;
  double all_on_time = 0;
};

/// Holds a route's mean within 0.5% of the simulator's, and its distribution function within 0.02.
/// The simulator runs until its own error is a quarter of those bounds.
inline void check_against_simulator(const traffic::Model& model, const traffic::Snapshot& snapshot,
                                    const routing::Query& query, const routing::Route& route) {
  const routing::Outlook& found = route.outlook;
  const double deviation = found.travel_time.stddev().count();
  const double samples = std::max(1e4, std::pow(deviation / found.mean.count() / 0.00125, 2));
  const SimulatedTrips trips(model, snapshot, query, route, static_cast<std::size_t>(samples));
  const double mean = trips.mean(route.legs.size() - 1);
  double variance = 0;
  for (const double time : trips.arrivals.back()) variance += std::pow(time - mean, 2) / samples;
  CHECK(found.mean.count() == Approx(mean).epsilon(0.005));
  CHECK(largest_gap(found.travel_time, trips.arrivals.back()) < 0.02);
  CHECK(deviation == Approx(std::sqrt(variance)).epsilon(0.1).margin(0.005 * mean));
  for (std::size_t leg = 0; leg < found.arrivals.size(); ++leg)
    CHECK(largest_gap(found.arrivals[leg].time, trips.arrivals[leg]) < 0.02);
  CHECK(found.all_on_time == Approx(trips.all_on_time).margin(0.02));
}

}  // namespace edsger::test
