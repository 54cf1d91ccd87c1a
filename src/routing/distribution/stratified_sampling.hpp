#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

// Stratified sampling. The range of each random quantity is split into as many equally likely
// strata as there are samples, and every sample gets one of them. So a rare event has exactly its
// share of the samples, and those can be listed without a look at the others. The number of samples
// is a power of two.

namespace edsger::routing {

using Sample = std::uint32_t;
using Stratum = std::uint32_t;

/// The cumulative hazard at which an event with this quantile happens: -ln(1 - quantile). Most
/// quantiles are small, and the series for those is off by less than 1e-11.
inline double hazard_at(double quantile) {
  if (quantile > 1.0 / 64) return -std::log(1 - quantile);
  const double q = quantile;
  return q + q * q * (1.0 / 2 + q * (1.0 / 3) + q * q * (1.0 / 4 + q * (1.0 / 5)));
}

/// The hazard at the middle of each stratum. It is valid for as long as the thread lives.
std::span<const double> hazards_of(Stratum strata);

/// The multiplicative inverse of an odd number modulo 2^32, by Newton's method.
constexpr std::uint32_t inverse_of(std::uint32_t odd) {
  std::uint32_t inverse = odd;
  for (int round = 0; round < 4; ++round) inverse *= 2 - odd * inverse;
  return inverse;
}

/// A keyed pseudo-random permutation from samples to strata, and its inverse. One for each quantity
/// makes a Latin hypercube.
class Permutation {
 public:
  Permutation(std::uint32_t samples, std::uint64_t key)
      : share_(1.0 / samples),
        mask_(samples - 1),
        half_((std::countr_zero(samples) + 1) / 2),
        low_(static_cast<std::uint32_t>(key)),
        high_(static_cast<std::uint32_t>(key >> 32)) {}

  /// All strata lie equally far into their shares, and the key says how far.
  double quantile(Stratum stratum) const {
    return (stratum + (low_ >> 20) * 0x1p-12 + 0x1p-13) * share_;
  }

  Stratum stratum(Sample sample) const {
    return fold(fold(fold((sample ^ low_) * first) * second + high_) * first);
  }
  Sample sample(Stratum stratum) const {
    constexpr std::uint32_t undo_first = inverse_of(first);
    constexpr std::uint32_t undo_second = inverse_of(second);
    return (fold((fold(fold(stratum) * undo_first) - high_) * undo_second) * undo_first ^ low_) &
           mask_;
  }

 private:
  static constexpr std::uint32_t first = 0x9E3779B1;
  static constexpr std::uint32_t second = 0x85EBCA6B;

  /// Mixes the high bits into the low ones. It is its own inverse.
  std::uint32_t fold(std::uint32_t bits) const { return (bits & mask_) ^ (bits & mask_) >> half_; }

  double share_;
  std::uint32_t mask_;
  int half_;
  std::uint32_t low_;
  std::uint32_t high_;
};

/// One dimension of a rank-1 lattice (quasi-Monte Carlo). It gives the strata of the few quantities
/// that matter most, so that their combinations are spread evenly too.
class Lattice {
 public:
  Lattice(std::uint32_t samples, std::size_t dimension);

  std::uint32_t size() const { return mask_ + 1; }
  Stratum stratum(Sample sample) const { return (sample * stride_ + shift_) & mask_; }

 private:
  std::uint32_t mask_;
  std::uint32_t stride_;
  std::uint32_t shift_;
};

}  // namespace edsger::routing
