#pragma once

#include <span>

#include "edsger/routing/distribution/travel_time.hpp"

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

}  // namespace edsger::test
