#pragma once

#include "edsger/base/units.hpp"

namespace edsger::plugin::journeys {

struct Limits {
  std::size_t journeys = 10'000;
  std::size_t listeners = 100;
  /// How long the store keeps fixes.
  Seconds fix_retention = std::chrono::days(7);
  /// A vehicle is silent if no fix has come for so long.
  Seconds silent_after = std::chrono::minutes(5);
};

}  // namespace edsger::plugin::journeys
