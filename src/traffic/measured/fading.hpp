#pragma once

#include <cmath>

#include "edsger/base/units.hpp"

// How a measured speed fades into the typical one.
//
// A measured road follows a chain of three states. It starts *as measured*. From there it goes to
// *as its neighbours*, or straight to *as usual*, where it stays. So a lone slow reading is soon
// forgotten, and one inside a long queue is not. The forecast is the mean pace over that chain.

namespace edsger {
class Value;
}

namespace edsger::traffic {

/// The defaults are round figures near those of Los Angeles's motorways. See docs/detectors.md.
struct Fading {
  /// The chain moves this often. Detectors seldom tell shorter times apart from noise.
  static constexpr Seconds step{300};

  /// From a profile's table `detectors`. Throws Error if it is wrong.
  static Fading read(const Value& table);

  /// The two exponentials of which the chances of the chain's states are made.
  struct Decay {
    float own = 0;
    float neighbours = 0;
  };
  Decay after(Seconds time) const {
    return {static_cast<float>(std::exp(-time / own_memory)),
            static_cast<float>(std::exp(-time / neighbours_memory))};
  }
  /// The chance of being as the neighbours is this, times the difference of the two.
  double neighbours_weight() const {
    return neighbours_share * (neighbours_memory / (neighbours_memory - own_memory));
  }

  /// The chance that the chain is still in one of its first two states.
  double not_yet_usual(Decay decay) const {
    return decay.own + neighbours_weight() * (decay.neighbours - decay.own);
  }

  /// The standard deviation of the logarithm of a trip's time, on a road with fitted detectors.
  /// Paces are over the road's fastest typical one. `age` is the measurement's, and may be forever.
  double deviation(double expected_pace, double typical_pace, Seconds age) const {
    return doubt(age) * (calm_spread + queue_spread * queued_share(expected_pace) +
                         usual_queue_spread * queued_share(typical_pace));
  }
  /// From 0 for a measurement of this moment, to 1 for none.
  double doubt(Seconds age) const { return 1 - std::exp(-age / spread_memory); }
  /// The share of the time at a pace that is lost to traffic.
  static double queued_share(double pace) { return pace > 1 ? 1 - 1 / pace : 0; }

  /// The mean stays in the first two states. The second is the longer.
  Seconds own_memory = std::chrono::minutes(20);
  Seconds neighbours_memory = std::chrono::minutes(120);
  /// The chance that the second state follows the first.
  double neighbours_share = 0.85;
  /// Over these distances a neighbour's weight falls by a factor of e. Queues grow backwards, so
  /// the road ahead says more.
  Metres reach_ahead = 3_km;
  Metres reach_behind = 1500_m;
  /// An older measurement no longer counts.
  Seconds max_age = std::chrono::hours(1);

  Seconds spread_memory = std::chrono::minutes(30);
  double calm_spread = 0.04;
  double queue_spread = 0.35;
  double usual_queue_spread = 0;
};

/// What a measurement adds to a typical pace. Each figure holds where both decays are 1.
struct Excess {
  /// `neighbours` is the mean logarithm of the measured over the typical pace, round the road.
  static Excess of(double measured, double typical, double neighbours, const Fading& fading,
                   Fading::Decay so_far) {
    const double weighted = neighbours * fading.neighbours_weight();
    return {static_cast<float>((measured - typical) * so_far.own),
            static_cast<float>(weighted * so_far.own),
            static_cast<float>(weighted * so_far.neighbours),
            static_cast<float>(std::min(measured, 1.0))};
  }

  /// The expected pace. It never falls as the typical one rises, which the search's bounds need.
  double pace(double typical, Fading::Decay decay) const {
    constexpr double least_factor = 0.2;
    const double factor = 1 + slow_neighbours * decay.neighbours - quick_neighbours * decay.own;
    return std::max(typical * std::max(factor, least_factor) + own * decay.own,
                    std::min<double>(typical, lowest_pace));
  }

  float own = 0;
  float quick_neighbours = 0;
  float slow_neighbours = 0;
  /// A rush hour that failed to come makes no road faster than free flow, or than it was measured.
  float lowest_pace = 1;
};

}  // namespace edsger::traffic
