#pragma once

#include <span>

#include "src/graph/match/match.hpp"

// The hidden Markov model of map matching, after Newson and Krumm, "Hidden Markov map matching
// through noise and sparseness" (2009). A state is a place on an edge. A cost is a negative log
// likelihood, so the best match is the cheapest.
//
// Their transition is exponential in the length of the path less the straight line. The straight
// line is the same for all paths and drops out, which leaves a cost that adds up along a path. Here
// it counts time as well, since drivers prefer the quick road to the short one.
//
// The constants were tuned on made-up traces with known routes: see bench/match.

namespace edsger::graph {

struct MatchOptions {
  /// If false, the times of the fixes mean nothing.
  bool timed = true;
  /// The match breaks between fixes that are further apart.
  Seconds longest_gap = forever;
  /// Flags of Edge: the path uses no edge with any of them.
  std::uint8_t excluded = 0;
  /// A state is dropped if it costs this much more than the best one of its fix.
  double beam = 7;
  /// The path may take any turn onto a road that may be driven, and no turn costs anything.
  bool ignores_turn_bans = false;
  /// The points were drawn along a road, and not measured on a drive. So none is an outlier, the
  /// path neither stands still nor turns round within an edge, and it makes no long detour. The
  /// beam then ends each search, and drops no state that was reached.
  bool drawn = false;
};

/// One fix, or the centre of a run of fixes that lie too close together to show a direction.
struct Observation {
  Coordinate point;
  FixHint hint;
  Metres noise;  // the standard deviation of its error in each direction
  /// The fixes from `first` up to but not including `end`, and the times of the outer two.
  std::uint32_t first;
  std::uint32_t end;
  Instant arrival;
  Instant departure;

  /// How far from it the road may lie. Errors between tall buildings far exceed the usual noise.
  Metres radius() const { return std::clamp(noise * 5, 50_m, 200_m); }
};

/// The cost of a fix at this distance from the vehicle. It is Gaussian up to two standard
/// deviations and linear beyond (Huber's loss), since real errors have heavy tails.
inline double emission_cost(Metres distance, Metres noise) {
  const double deviations = distance / noise;
  return deviations <= 2 ? deviations * deviations / 2 : 2 * deviations - 2;
}

/// Of taking an observation for an outlier: that of one eight deviations off.
inline constexpr double outlier_cost = 14;
/// Of turning round where the graph has no such turn.
inline constexpr double u_turn_cost = 7;
/// A transition may come from any of this many observations before, and so pass over the others.
inline constexpr std::size_t look_back = 3;

/// Whether a vehicle may turn round here. Just past a junction it may not, or a banned turn could
/// pass for going straight on, turning round on the spot and turning the other way.
inline bool may_turn_round(const Edge& edge, Metres offset) {
  return offset >= std::min(15_m, edge.length());
}

/// How long the path between two observations may be.
inline Metres longest_path(const Observation& from, const Observation& to,
                           const MatchOptions& options) {
  // Room for a loop ramp, but not for going round the block against a one-way street.
  if (options.drawn) return distance(from.point, to.point) * 3 + 50_m;
  constexpr Speed top_speed = 200_kmh;
  constexpr Metres longest = 100_km;  // over more, the way is a guess and the search is slow
  const Metres by_detour = std::min(longest, distance(from.point, to.point) * 3 + 1500_m);
  if (!options.timed) return by_detour;
  // Clocks that count whole seconds may hide one.
  const Seconds time = to.departure - from.arrival + Seconds(1);
  return std::min(by_detour, top_speed * time + from.radius() + to.radius());
}

/// The cost of driving.
class PathCosts {
 public:
  /// The longer the usual `interval` between fixes, the less surprising is a detour between two:
  /// one of 4 s costs 1 at a fix each 5 s, and one of 10 s at a fix each minute.
  explicit PathCosts(Seconds interval)
      : per_second_(1 / (2 + std::sqrt(interval.count()))),
        per_metre_(per_second_ / metres_like_a_second) {}
  /// A metre costs 1, and time nothing.
  static PathCosts by_length() { return {0, 1}; }

  double whole(const Edge& edge) const {
    return per_second_ * Seconds(edge.free_flow).count() + per_metre_ * edge.length_m;
  }
  double part(const Edge& edge, Metres length) const {
    return edge.length_m > 0 ? whole(edge) * (length / edge.length()) : 0;
  }
  double of(const Turn& turn) const {
    // A router's penalty keeps through traffic off private roads, but traces do end on them.
    constexpr double greatest_penalty = 20;
    return per_second_ *
           (0.01 * turn.centiseconds + std::min<double>(turn.penalty_seconds, greatest_penalty));
  }
  /// Of driving for some time on a fast road, and no further than a length.
  double of(Seconds time, Metres longest) const {
    return per_second_ * time.count() +
           per_metre_ * std::min(longest.count(), time.count() * metres_like_a_second);
  }
  /// No road of up to 130 km/h costs less.
  double least_per_metre() const { return per_metre_ + per_second_ / kmh(130).count(); }

 private:
  static constexpr double metres_like_a_second = 30;

  PathCosts(double per_second, double per_metre) : per_second_(per_second), per_metre_(per_metre) {}

  double per_second_;
  double per_metre_;
};

/// The cost of passing over all observations of a step but its first and its last. `step` has their
/// rising positions.
///
/// The straight lines drop out of the model only if every observation counts. Passing over one
/// shortens them, and must not gain by that: the far end of a trip out and back would become an
/// outlier. So the way that is cut off costs what driving it would, as far as there was time to.
double passing_over_cost(std::span<const Observation> observations,
                         std::span<const std::size_t> step, const PathCosts& costs, bool timed);

}  // namespace edsger::graph
