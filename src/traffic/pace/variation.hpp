#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "edsger/base/units.hpp"

// Everyday variation: what signals, other traffic and the driver do to a trip on a day with no
// queue.
//
// All driving time is multiplied by two lognormal factors whose mean is 1, after Woodard et al.
// (Transportation Research C 75, 2017). The *trip* factor holds from start to end, so no trip is
// ever certain. The *local* factor is a Markov chain that is drawn afresh at random moments of the
// drive, so a longer trip is relatively surer. Neither knows where OSM cut the road.
//
// Where detectors were fitted, most of a trip's time is all but certain and a small part varies
// widely. There the trip factor is a constant plus a lognormal, which gives it a longer tail.
//
// Each leg of a round, from one halt to the next, is a trip with a factor of its own. The driver
// and the day are the same, so the normal variates behind any two of them have one correlation.

namespace edsger::traffic {

/// The mean driving time between two draws of the local factor: about one block of a town.
inline constexpr Seconds local_memory{30};

/// How strongly a road's times vary.
struct Spread {
  /// Beyond this the evaluator's series in the bend is too rough.
  static constexpr double longest_tail = 0.5;

  /// The standard deviation of the logarithm of the trip factor.
  float trip = 0;
  /// The variance that the local factor adds for each second of a long drive, in s² per second.
  float local_s = 0;
  /// If it is above `trip`, only the share `trip / tail` of the time has a lognormal trip factor,
  /// and this is its deviation.
  float tail = 0;

  bool operator==(const Spread&) const = default;
  bool is_none() const { return trip == 0 && local_s == 0; }
  /// The deviation of the logarithm of that part of the trip factor which varies, and its share.
  double bend() const { return std::max(trip, tail); }
  double varying_share() const { return tail > trip ? trip / tail : 1; }
  /// The standard deviation of the logarithm of one local draw.
  double local_deviation() const {
    return std::sqrt(std::log1p(local_s / (2 * local_memory.count())));
  }
};

/// By how much a lognormal of this deviation is more skewed than the first term of its series.
inline double skew_of_tail(double tail) {
  const double square = tail * tail;
  return 1 + square * (4.0 / 3 + square);
}

/// The spreads of some roads, each weighted by a time on it.
struct MeanSpread {
  void add(Spread spread, Seconds time) {
    const auto seconds = static_cast<float>(time.count());
    *this += {seconds, spread.trip * seconds, spread.local_s * seconds,
              spread.tail * spread.trip * seconds};
  }
  void operator+=(const MeanSpread& other) {
    *this = {weight_s + other.weight_s, trip_s + other.trip_s, local + other.local,
             tail_s + other.tail_s};
  }
  /// That of a share of the roads.
  MeanSpread operator*(float share) const {
    return {weight_s * share, trip_s * share, local * share, tail_s * share};
  }
  Spread mean() const {
    return weight_s > 0
               ? Spread{trip_s / weight_s, local / weight_s, trip_s > 0 ? tail_s / trip_s : 0}
               : Spread();
  }

  float weight_s = 0;
  /// The weighted sums. The first is about the deviation that the trip factor gives the time.
  float trip_s = 0;
  float local = 0;
  /// A tail counts by the deviation that has it.
  float tail_s = 0;
};

/// The variance and the third cumulant that the local factor gives a drive of so many seconds. The
/// fractions stand for an exponential, and are within 1% and 7%.
inline std::pair<double, double> local_cumulants(double local_s, double driving) {
  constexpr double memory = local_memory.count();
  const double x = driving / memory;
  const double of_a_draw = local_s / (2 * memory);
  const double bend = 18 + x * (6 + x);
  return {local_s * memory * x * x * bend / ((x + 1) * bend + 18),
          of_a_draw * of_a_draw * (of_a_draw + 3) * 6 * driving * driving * driving /
              (x * (x + 2.4) + 6)};
}

/// What the part of a drive between two times adds to those. Past a few memories both grow evenly.
inline std::pair<double, double> local_cumulants(double local_s, double from, double to) {
  constexpr double memory = local_memory.count();
  if (from > 5 * memory) {
    const double of_a_draw = local_s * (1 / (2 * memory));
    return {local_s * (to - from),
            of_a_draw * of_a_draw * (of_a_draw + 3) * 6 * memory * memory * (to - from)};
  }
  const auto [variance, third] = local_cumulants(local_s, to);
  const auto [variance_before, third_before] = local_cumulants(local_s, from);
  return {variance - variance_before, third - third_before};
}

/// The time at a stop is lognormal, with this coefficient of variation. It is at most 1: a wider
/// law is shifted to keep its mean. The deviation is above 0.
inline double relative_deviation(Seconds mean, Seconds deviation) {
  return deviation / std::max(mean, deviation);
}

/// The distribution function of the standard normal law.
inline double normal_probability(double normal) {
  return std::erfc(-normal / std::numbers::sqrt2) / 2;
}

/// The quantile of the standard normal distribution. `probability` lies between 0 and 1.
double normal_quantile(double probability);

/// The variance of the logarithm of the time of a drive that has everyday variation and nothing
/// else.
inline double log_variance(Spread spread, Seconds mean) {
  const double driving = std::max(mean.count(), 1e-3);
  const double local = local_cumulants(spread.local_s, driving).first / (driving * driving);
  // A mean of lognormals is taken to be lognormal (Fenton and Wilkinson).
  return spread.trip * spread.trip + local / (1 + local / 2);
}

}  // namespace edsger::traffic
