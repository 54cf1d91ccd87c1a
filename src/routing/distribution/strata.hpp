#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

// Each random quantity is split into as many equally likely ranks as there are futures, and every
// future gets one of them. So a rare event has exactly its share of the futures, and those can be
// listed without looking at the others. The number of futures is a power of two.

namespace edsger::routing {

using Future = std::uint32_t;
using Rank = std::uint32_t;

/// What an event needs of its rate times the time, at a quantile. Most are rare, and the series for
/// those is off by less than 1e-11.
inline double hazard_at(double quantile) {
  if (quantile > 1.0 / 64) return -std::log(1 - quantile);
  const double q = quantile;
  return q + q * q * (1.0 / 2 + q * (1.0 / 3) + q * q * (1.0 / 4 + q * (1.0 / 5)));
}

/// That of the middle of each rank's share. It is valid for as long as the thread lives.
std::span<const double> hazards_of(Rank ranks);

/// Of an odd number, modulo 2^32.
constexpr std::uint32_t inverse_of(std::uint32_t odd) {
  std::uint32_t inverse = odd;
  for (int round = 0; round < 4; ++round) inverse *= 2 - odd * inverse;
  return inverse;
}

/// Deals the ranks at random, as in a Latin hypercube. Any number of keys give unrelated deals.
class Shuffle {
 public:
  Shuffle(std::uint32_t futures, std::uint64_t key)
      : share_(1.0 / futures),
        mask_(futures - 1),
        half_((std::countr_zero(futures) + 1) / 2),
        low_(static_cast<std::uint32_t>(key)),
        high_(static_cast<std::uint32_t>(key >> 32)) {}

  /// All ranks lie equally far into their shares, and the key says how far.
  double quantile(Rank rank) const { return (rank + (low_ >> 20) * 0x1p-12 + 0x1p-13) * share_; }

  Rank rank(Future future) const {
    return fold(fold(fold((future ^ low_) * first) * second + high_) * first);
  }
  Future future(Rank rank) const {
    constexpr std::uint32_t undo_first = inverse_of(first);
    constexpr std::uint32_t undo_second = inverse_of(second);
    return (fold((fold(fold(rank) * undo_first) - high_) * undo_second) * undo_first ^ low_) &
           mask_;
  }

 private:
  static constexpr std::uint32_t first = 0x9E3779B1;
  static constexpr std::uint32_t second = 0x85EBCA6B;

  /// Its own inverse.
  std::uint32_t fold(std::uint32_t bits) const { return (bits & mask_) ^ (bits & mask_) >> half_; }

  double share_;
  std::uint32_t mask_;
  int half_;
  std::uint32_t low_;
  std::uint32_t high_;
};

/// Deals the ranks of the few quantities that matter most so that their combinations are spread
/// evenly too: one dimension of a lattice of rank 1.
class Lattice {
 public:
  Lattice(std::uint32_t futures, std::size_t dimension);

  std::uint32_t size() const { return mask_ + 1; }
  Rank rank(Future future) const { return (future * stride_ + shift_) & mask_; }

 private:
  std::uint32_t mask_;
  std::uint32_t stride_;
  std::uint32_t shift_;
};

}  // namespace edsger::routing
