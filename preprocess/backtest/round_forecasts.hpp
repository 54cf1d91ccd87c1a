#pragma once

#include "preprocess/backtest/trip_forecasts.hpp"

namespace edsger::preprocess {

/// How many trips in a row are scored as one round.
inline constexpr std::size_t trips_in_a_round = 10;

/// The positions of some trips of one vehicle, each of which begins within two hours of the end of
/// the one before.
using Run = std::vector<std::size_t>;

/// Cuts each vehicle's trips into runs of at least two, and at most `trips_in_a_round`.
std::vector<Run> find_runs(std::span<const TripSummary> trips);

/// What /route says of each full run, up to `most_rounds`, as a round with stops whose legs are
/// driven when the trips were. The times are those of the driving alone.
std::vector<TripForecast> forecast_rounds(const traffic::Model& model,
                                          std::span<const TripSummary> trips,
                                          std::size_t most_rounds, std::size_t threads);

}  // namespace edsger::preprocess
