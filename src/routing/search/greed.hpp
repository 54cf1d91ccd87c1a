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
  /// A greedy search trusts its bounds, so those must also be LowerBounds::fit.
  static bool suits(const SearchContext& context, const Waypoint& from, const Waypoint& to) {
    constexpr Metres longest_exact = 40'000_m;
    const Query& query = context.query;
    return query.algorithm != Algorithm::free_flow && context.model.speeds().has_curves() &&
           apart(from, to) > longest_exact;
  }

  /// The search stays exact.
  Greed() = default;
  Greed(const Waypoint& from, const Waypoint& to) {
    constexpr Metres a_label_for = 100_m;  // about what a search with tight bounds needs
    constexpr std::size_t spare_labels = 1000;
    next_at_ = spare_labels + static_cast<std::size_t>(apart(from, to) / a_label_for);
    step_ = next_at_ / 4;
  }

  /// The new factor on the potential, if a search with so many labels is due one.
  std::optional<double> raise(std::size_t labels) {
    if (labels < next_at_) return std::nullopt;
    const double factor = factors.at(raised_++);
    next_at_ = raised_ < factors.size() ? next_at_ + step_ : SIZE_MAX;
    return factor;
  }

 private:
  static constexpr std::array factors{1.08, 1.16, 1.32};

  static Metres apart(const Waypoint& from, const Waypoint& to) {
    return graph::distance(from.snap.location, to.snap.location);
  }

  std::size_t next_at_ = SIZE_MAX;
  std::size_t step_ = 0;
  std::size_t raised_ = 0;
};

}  // namespace edsger::routing
