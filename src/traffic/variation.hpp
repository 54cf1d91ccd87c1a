#pragma once

#include <cmath>

#include "edsger/base/units.hpp"

// Everyday variation: what signals, other traffic and the driver do to a trip on a day with no
// queue.
//
// All driving time is multiplied by two lognormal factors whose mean is 1, after Woodard et al.
// (Transportation Research C 75, 2017). The *trip* factor holds from start to end, so no trip is
// ever certain. The *local* factor is a Markov chain that is drawn afresh at random moments of the
// drive, so a longer trip is relatively surer. Neither knows where OSM cut the road.

namespace edsger::traffic {

/// The mean driving time between two draws of the local factor: about one block of a town.
inline constexpr Seconds local_memory{30};

/// How strongly a road's times vary.
struct Spread {
  /// The standard deviation of the logarithm of the trip factor.
  float trip = 0;
  /// The variance that the local factor adds for each second of a long drive, in s² per second.
  float local_s = 0;

  bool is_none() const { return trip == 0 && local_s == 0; }
  /// The standard deviation of the logarithm of one local draw.
  double local_deviation() const {
    return std::sqrt(std::log1p(local_s / (2 * local_memory.count())));
  }
};

/// The spreads of some roads, each weighted by a time on it.
struct MeanSpread {
  void add(Spread spread, Seconds time) {
    *this += {time, spread.trip * time, spread.local_s * time};
  }
  void operator+=(const MeanSpread& other) {
    *this = {weight + other.weight, trip + other.trip, local + other.local};
  }
  Spread mean() const {
    if (weight == Seconds(0)) return {};
    return {static_cast<float>(trip / weight), static_cast<float>(local / weight)};
  }

  Seconds weight{0};
  Seconds trip{0};
  Seconds local{0};
};

/// The variance of the logarithm of the mean local factor over `driving` seconds. A mean of
/// lognormals is taken to be lognormal (Fenton and Wilkinson). The fractions stand for an
/// exponential and a logarithm, which would keep a loop from running on vectors. They are within
/// 1%.
template <class Number>
Number local_log_variance(Number local_s, Number driving) {
  constexpr auto memory = static_cast<Number>(local_memory.count());
  const Number memories = driving / memory;
  const Number variance =
      local_s / (driving + memory + 18 * memory / (18 + memories * (6 + memories)));
  return variance / (1 + variance / 2);
}

/// The quantile of the standard normal distribution. `probability` lies between 0 and 1.
double normal_quantile(double probability);

/// The variance of the logarithm of the time of a drive that has everyday variation and nothing
/// else.
inline double log_variance(Spread spread, Seconds mean) {
  return spread.trip * spread.trip + local_log_variance<double>(spread.local_s, mean.count());
}

}  // namespace edsger::traffic
