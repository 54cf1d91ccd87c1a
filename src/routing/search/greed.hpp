#pragma once

#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// When a search gives up being exact, and goes on as weighted A*.
///
/// The bounds have each road at its fastest during the whole trip. Over hours that is minutes below
/// the real time, and to prove a route the best, A* must then try every detour of that many minutes
/// in each town on the way. So a long search that makes no headway weighs its potential more and
/// more. docs/model.md says what that loses.
class Greed {
 public:
  /// It stays exact unless its bounds are LowerBounds::fit, since a greedy search trusts them.
  Greed(const SearchContext& context, const Waypoint& from, const Waypoint& to, bool bounds_fit) {
    constexpr Metres a_label_for = 100_m;  // about what a search with tight bounds needs
    constexpr std::size_t spare_labels = 1000;
    if (!bounds_fit || !is_long(context, from, to)) return;
    const Metres apart = graph::distance(from.snap.location, to.snap.location);
    next_at_ = spare_labels + static_cast<std::size_t>(apart / a_label_for);
    step_ = next_at_ / 4;
  }

  /// The bounds for a leg that starts at a time. On a map of many streets a long search would turn
  /// greedy anyway, so it takes those of the first half of its time. They are no true bounds for
  /// the rest, but far nearer to it. Measurements fade too unevenly for that.
  static LowerBounds choose_bounds(const SearchContext& context, const Waypoint& from,
                                   const Waypoint& to, Seconds start, Seconds deadline) {
    if (context.has_many_streets() && context.measured == nullptr && is_long(context, from, to)) {
      LowerBounds nearer = LowerBounds::choose(context, (start + deadline) / 2);
      if (nearer.fit) return nearer;
    }
    return LowerBounds::choose(context, deadline);
  }

  bool may_set_in() const { return step_ > 0; }

  /// The new factor on the potential, if a search with so many labels is due one.
  std::optional<double> raise(std::size_t labels) {
    if (labels < next_at_) return std::nullopt;
    const double factor = factors.at(raised_++);
    next_at_ = raised_ < factors.size() ? next_at_ + step_ : SIZE_MAX;
    return factor;
  }

 private:
  static constexpr std::array factors{1.08, 1.16, 1.32};

  static bool is_long(const SearchContext& context, const Waypoint& from, const Waypoint& to) {
    constexpr Metres longest_exact = 40'000_m;
    return context.query.algorithm != Algorithm::free_flow && context.model.speeds().has_curves() &&
           graph::distance(from.snap.location, to.snap.location) > longest_exact;
  }

  std::size_t next_at_ = SIZE_MAX;
  std::size_t step_ = 0;
  std::size_t raised_ = 0;
};

}  // namespace edsger::routing
