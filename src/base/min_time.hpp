#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "edsger/base/units.hpp"

// For inner loops. std::min and std::max compare durations by <=>, of which GCC 12 makes three
// branches; each of these is one instruction, and can be vectorized.

namespace edsger {

constexpr Seconds min_time(Seconds a, Seconds b) {
  return Seconds(b.count() < a.count() ? b.count() : a.count());
}
constexpr Seconds min_time(Seconds a, Seconds b, Seconds c) {
  return min_time(min_time(a, b), c);
}
constexpr Seconds max_time(Seconds a, Seconds b) {
  return Seconds(a.count() < b.count() ? b.count() : a.count());
}

/// The least and the greatest. Their number is a multiple of four.
inline std::pair<Seconds, Seconds> extremes_of(std::span<const Seconds> times) {
  constexpr std::size_t lanes = 4;
  std::array<Seconds, lanes> least{forever, forever, forever, forever};
  std::array<Seconds, lanes> most{-forever, -forever, -forever, -forever};
  for (std::size_t first = 0; first < times.size(); first += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      least[lane] = min_time(least[lane], times[first + lane]);
      most[lane] = max_time(most[lane], times[first + lane]);
    }
  }
  return {std::ranges::min(least), std::ranges::max(most)};
}

}  // namespace edsger
