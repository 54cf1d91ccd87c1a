#pragma once

#include <algorithm>
#include <cmath>

#include "edsger/base/units.hpp"

namespace edsger::preprocess {

/// How much a trip counts in a fit, by its age.
struct Recency {
  double weight(Instant time) const {
    return std::exp2(-std::max(recent - time, Seconds(0)) / half_life);
  }

  /// Trips from then on count in full.
  Instant recent;
  Seconds half_life = forever;
};

}  // namespace edsger::preprocess
