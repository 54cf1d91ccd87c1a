#pragma once

#include "preprocess/backtest/trip_forecasts.hpp"
#include "preprocess/traces/recency.hpp"

namespace edsger::preprocess {

/// What trips that were held out of the fit say of its forecasts.
struct HeldOutFit {
  /// Moves the figures to those that give the least pinball loss, in the logarithm of time, on
  /// forecasts that were made with the present ones. Queues are in those forecasts already, so the
  /// spread is only what they leave unexplained.
  void improve(std::span<const TripForecast> forecasts, const Recency& recency);

  /// They multiply the fitted times of driving, and those of setting off and stopping.
  double driving_factor = 1;
  double terminal_factor = 1;
  traffic::Spread spread{0.15F, 12};
};

}  // namespace edsger::preprocess
