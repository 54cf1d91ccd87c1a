#pragma once

#include "preprocess/backtest/trip_forecasts.hpp"

namespace edsger::preprocess {

/// A trip is scored at the fix that is nearest to this share of its length, from fix to fix. A
/// share of its time would give the answer away: halfway, as much remains as has passed.
struct Checkpoint {
  double share;
  std::string_view name;
};
inline constexpr auto checkpoints =
    std::to_array<Checkpoint>({{0.25, "quarter"}, {0.5, "half"}, {0.75, "three_quarters"}});

/// What is said of the rest of real trips while they are driven.
struct UnderWayForecasts {
  /// Both have the same trips. Each forecast departs at the fix.
  struct Pair {
    std::vector<TripForecast> journey;
    std::vector<TripForecast> asking_again;
  };

  /// Follows each trip's recorded fixes as a journey to its last one, as a server would.
  void add(const traffic::Model& model, std::span<const MatchedTrip> trips, std::size_t threads,
           const Progress& progress);

  std::array<Pair, checkpoints.size()> at;
};

}  // namespace edsger::preprocess
