#pragma once

#include "src/traffic/variation.hpp"

// A large table cannot afford a distribution for each cell. So it adds up a few moments along each
// route, and takes the time to be a mixture of two lognormals: one for the trips that meet no queue
// or incident, and one for those that do.

namespace edsger::routing {

/// Independent delays, each of which may or may not happen.
struct RandomDelays {
  /// One whose mean and mean square both count the trips that do not meet it.
  void add(double chance, Seconds delay, double square_s2) {
    *this += {static_cast<float>(-std::log1p(-std::min(chance, 0.9999))),
              static_cast<float>(delay.count()),
              static_cast<float>(std::max(0.0, square_s2 - delay.count() * delay.count()))};
  }
  void operator+=(const RandomDelays& other) {
    *this = {hazard + other.hazard, mean_s + other.mean_s, variance_s2 + other.variance_s2};
  }

  /// The chance of meeting none is exp(-hazard).
  float hazard = 0;
  float mean_s = 0;
  float variance_s2 = 0;
};

/// The time that is enough with a probability, whose normal quantile is `normal`. The route's
/// `mean` includes the delays.
Seconds approximate_quantile(Seconds mean, traffic::Spread spread, RandomDelays delays,
                             double probability, double normal);

}  // namespace edsger::routing
