#pragma once

#include "edsger/base/units.hpp"

// For inner loops. std::min and std::max compare durations by <=>, of which GCC 12 makes three
// branches; each of these is one instruction, and can be vectorized.

namespace edsger {

constexpr Seconds min_time(Seconds a, Seconds b) {
  return Seconds(b.count() < a.count() ? b.count() : a.count());
}
constexpr Seconds max_time(Seconds a, Seconds b) {
  return Seconds(a.count() < b.count() ? b.count() : a.count());
}

}  // namespace edsger
