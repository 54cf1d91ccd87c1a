#pragma once

#include <array>
#include <cmath>
#include <string>

#include "src/traffic/pace/variation.hpp"

// How a measured speed fades into the typical one.
//
// A measured road follows a chain of three states. It starts *as measured*, goes on to *as its
// neighbours*, and ends *as usual*. The forecast is the mean pace over that chain. A typical pace
// has a *free* part, which is the road's fastest of the week, and the rest is its *queue*. In the
// second state, what is measured round the road scales the pace, and its queue once more. So a lone
// slow reading is soon forgotten, and a slow afternoon makes for a worse rush hour.

namespace edsger {
class Value;
}

namespace edsger::traffic {

/// How one place differs from the usual. Both are logarithms.
struct Deviation {
  /// Of the measured over the typical pace.
  float ratio = 0;
  /// By how much that has risen since the earlier readings, times their weight.
  float trend = 0;
};

/// The means of the deviations round a place. Road that is not measured counts as usual.
struct Surroundings {
  /// What each of a Fading's weights adds to a pace with these two parts, if it is 1.
  std::array<double, 4> terms(double free, double queue) const {
    const double whole = free + queue;
    return {neighbours * whole, neighbours * queue, slow_region * whole, trend * whole};
  }

  /// Of the ratios nearby.
  float neighbours = 0;
  /// These two have the reach of a region. The first is of the ratios above 0 alone: where traffic
  /// is slow more of it breaks down, while a lull says little.
  float slow_region = 0;
  float trend = 0;
};

/// The defaults are round figures between those of Los Angeles and Taiwan. See docs/detectors.md.
struct Fading {
  /// The chain moves this often. Detectors seldom tell shorter times apart from noise.
  static constexpr Seconds step{300};
  static constexpr Metres reach_of_region = 15_km;
  static constexpr double highest_weight = 5;
  /// Beyond this the evaluator's three cumulants no longer describe the local factor.
  static constexpr double highest_local_s = 20;

  /// From a profile's table `detectors`. Throws Error if it is wrong.
  static Fading read(const Value& table);
  /// The lines of that table, for all that a fit sets.
  std::string table() const;

  /// The two exponentials of which the chances of the chain's states are made. The first is the
  /// chance of being as measured.
  struct Decay {
    float own = 0;
    float neighbours = 0;
  };
  Decay after(Seconds time) const {
    return {static_cast<float>(std::exp(-time / own_memory)),
            static_cast<float>(std::exp(-time / neighbours_memory))};
  }
  double chance_as_neighbours(Decay decay) const {
    return (decay.neighbours - decay.own) * (neighbours_memory / (neighbours_memory - own_memory));
  }

  /// How much of a measurement is left, from 0 to 1. The first weight is that of the neighbours.
  double share_left(Decay decay) const {
    return decay.own + std::min(weights.front(), 1.0) * chance_as_neighbours(decay);
  }

  /// The shares of an expected time with which its spread grows.
  struct Shares {
    static Shares of(double expected_pace, double typical_pace, double fastest_pace) {
      const auto beyond = [](double pace, double base) { return std::max(0.0, 1 - base / pace); };
      return {1, beyond(expected_pace, fastest_pace), beyond(typical_pace, fastest_pace),
              beyond(expected_pace, typical_pace)};
    }
    Shares operator+(const Shares& other) const {
      return {all + other.all, queued + other.queued, usually_queued + other.usually_queued,
              excess + other.excess};
    }
    Shares operator*(double by) const {
      return {all * by, queued * by, usually_queued * by, excess * by};
    }

    double all = 0;
    /// What is lost to traffic: as forecast, typically, and beyond the typical.
    double queued = 0;
    double usually_queued = 0;
    double excess = 0;
  };
  /// On a road with fitted detectors. The shares are multiplied by each of the two doubts.
  Spread spread(const Shares& shares, const Shares& of_day) const {
    const Shares usual = shares + of_day * day_spread_factor;
    return {
        static_cast<float>(calm_spread * usual.all + usual_queue_spread * usual.usually_queued +
                           queue_spread * shares.queued + excess_spread * shares.excess),
        static_cast<float>(calm_local_s * shares.all + usual_queue_local_s * shares.usually_queued),
        static_cast<float>(spread_tail)};
  }
  /// From 0 for a measurement of this moment, to 1 for none. The age may be forever.
  double doubt(Seconds age) const { return 1 - std::exp(-age / spread_memory); }
  /// The same for what kind of day it is, which a measurement tells for far longer.
  static double day_doubt(Seconds age) { return 1 - std::exp(-age / std::chrono::hours(12)); }

  /// The mean stays in the first two states. The second is the longer.
  Seconds own_memory = std::chrono::minutes(35);
  Seconds neighbours_memory = std::chrono::minutes(120);
  /// In the order of Surroundings::terms. None is negative, so a slower reading makes no road
  /// quicker.
  using Weights = decltype(Surroundings().terms(0, 0));
  Weights weights{0.8, 0.3, 0.6, 1.5};
  /// Over these distances a neighbour's weight falls by a factor of e. Queues grow backwards, so
  /// the road ahead says more.
  Metres reach_ahead = 3_km;
  Metres reach_behind = 1500_m;
  /// An older measurement no longer counts.
  Seconds max_age = std::chrono::hours(1);

  Seconds spread_memory = std::chrono::minutes(30);
  double calm_spread = 0.015;
  double queue_spread = 0;
  double usual_queue_spread = 0.15;
  double excess_spread = 0.6;
  double day_spread_factor = 2;
  double calm_local_s = 0.1;
  double usual_queue_local_s = 2;
  double spread_tail = 0.5;
};

/// What a measurement adds to a typical pace.
struct Excess {
  /// The chain has decayed by `so_far` already.
  static Excess of(double measured, double typical, const Surroundings& around,
                   const Fading& fading, Fading::Decay so_far);

  /// The expected pace after a further decay. It never falls as the typical one rises, which the
  /// search's bounds need.
  double pace(double typical, double fastest, Fading::Decay decay) const {
    constexpr double least_factor = 0.2;
    const double chance = rising * decay.neighbours - falling * decay.own;
    const double free = std::min(typical, fastest);
    return std::max(own * decay.own + free * std::max(1 + chance * of_free, least_factor) +
                        (typical - free) * std::max(1 + chance * of_queue, 0.0),
                    std::min<double>(typical, lowest_pace));
  }

  float own = 0;
  /// The chance of being as the neighbours is the first times the one decay, less the second times
  /// the other.
  float rising = 0;
  float falling = 0;
  /// The shares by which that state raises the two parts of the typical pace.
  float of_free = 0;
  float of_queue = 0;
  /// A rush hour that failed to come makes no road faster than free flow, or than it was measured.
  float lowest_pace = 1;
};

}  // namespace edsger::traffic
