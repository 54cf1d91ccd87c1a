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
    constexpr Metres longest_exact = 40'000_m;
    constexpr Metres a_label_for = 100_m;  // about what a search with tight bounds needs
    constexpr std::size_t spare_labels = 1000;
    const Metres apart = graph::distance(from.snap.location, to.snap.location);
    if (!bounds_fit || apart <= longest_exact || context.query.algorithm == Algorithm::free_flow ||
        !context.model.speeds().has_curves())
      return;
    next_at_ = spare_labels + static_cast<std::size_t>(apart / a_label_for);
    step_ = next_at_ / 4;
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

  std::size_t next_at_ = SIZE_MAX;
  std::size_t step_ = 0;
  std::size_t raised_ = 0;
};

}  // namespace edsger::routing
