#pragma once

#include <algorithm>
#include <array>
#include <tuple>

namespace edsger::preprocess {

/// One variable of a search. The scales of all should be about equal in their effect.
struct SearchAxis {
  double scale;
  double lowest;
  double highest;
};

/// Minimizes along each axis and each pair of them, with ever smaller steps: from a fifth of the
/// scales down to `finest` of them. It needs no gradient, so the loss may have kinks.
template <std::size_t count, class Loss>
std::array<double, count> pattern_search(std::array<double, count> best,
                                         const std::array<SearchAxis, count>& axes, double finest,
                                         Loss&& loss) {
  double least = loss(best);
  for (double step = 0.2; step > finest;) {
    bool improved = false;
    for (std::size_t axis = 0; axis < count; ++axis) {
      for (std::size_t other = axis; other < count; ++other) {
        for (const double sign : {1, -1}) {
          std::array tried = best;
          const auto move = [&](std::size_t i, double by) {
            tried[i] = std::clamp(tried[i] + by * axes[i].scale, axes[i].lowest, axes[i].highest);
          };
          move(axis, sign * step);
          if (other != axis) move(other, -sign * step);
          const double found = loss(tried);
          if (found >= least) continue;
          std::tie(least, best, improved) = std::tuple(found, tried, true);
        }
      }
    }
    if (!improved) step /= 2;
  }
  return best;
}

}  // namespace edsger::preprocess
