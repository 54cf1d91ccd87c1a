#pragma once

#include <algorithm>

#include "edsger/base/time.hpp"

namespace edsger::traffic {

/// When the time of the week may next jump: the clocks change, or a public holiday, which counts as
/// a Sunday, begins or ends.
inline Instant week_clock_jumps_at(const TimeZone& zone, Instant instant) {
  const auto [from_utc, until] = zone.offset_at(instant);
  if (zone.holidays().empty()) return until;
  const auto today = std::chrono::floor<std::chrono::days>(instant + from_utc);
  return std::min<Instant>(until, today + std::chrono::days(1) - from_utc);
}

}  // namespace edsger::traffic
