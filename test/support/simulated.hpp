#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include "edsger/routing/route.hpp"
#include "src/routing/experiments/driving.hpp"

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
    const auto stop = [&](std::size_t i) {
      return query.stops.empty() ? routing::Stop() : query.stops[i];
    };
    for (std::size_t seed = 0; seed < samples; ++seed) {
      simulator.redraw(markov::Random(seed));
      traffic::Vehicle vehicle{.time = departure,
                               .path = query.path.value_or(traffic::PathKind::planned)};
      bool on_time = true;
      for (std::size_t leg = 0; leg < route.legs.size(); ++leg) {
        const std::vector<routing::Drive>& drives = route.legs[leg].drives;
        if (stop(leg).halts()) {
          vehicle = {.time = std::max(vehicle.time, stop(leg).opens) + stop(leg).service,
                     .progress = vehicle.progress,
                     .path = vehicle.path};
        }
        if (!drives.empty()) {
          vehicle.leaving_closure =
              routing::vehicle_at(simulator, drives.front(), vehicle.time).leaving_closure;
          if (vehicle.edge.valid())
            vehicle.edge = drives.front().edge;  // a leg begins with no turn
        }
        for (const routing::Drive& drive : drives) routing::advance(simulator, vehicle, drive);
        if (leg + 1 == route.legs.size() || stop(leg + 1).halts()) simulator.park(vehicle);
        arrivals[leg].push_back((vehicle.time - departure).count());
        on_time = on_time && vehicle.time <= stop(leg + 1).closes;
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

}  // namespace edsger::test
