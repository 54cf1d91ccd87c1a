#pragma once

#include <algorithm>

#include "edsger/base/units.hpp"

namespace edsger::routing {

/// The latest start for which `arrival(start)` is not after the deadline, to within a tolerance. A
/// later start must never arrive sooner. Nothing is tried before `earliest`: if even that is too
/// late, the result lies before it by as much as it is late.
///
/// Mostly the time that is taken hardly depends on the start, and one step from the `guess` is
/// enough. Where it jumps, as at a closure, this bisects.
template <class Arrival>
Seconds latest_start(Seconds earliest, Seconds deadline, Seconds guess, Seconds tolerance,
                     Arrival&& arrival) {
  constexpr int plain_steps = 3;
  Seconds in_time = -forever;
  Seconds late = std::max(deadline, earliest);
  Seconds start = std::clamp(guess, earliest, late);
  for (int step = 0;; ++step) {
    const Seconds spare = deadline - arrival(start);
    if (std::chrono::abs(spare) <= tolerance || (start == earliest && spare < Seconds(0)))
      return start + spare;
    (spare > Seconds(0) ? in_time : late) = start;
    if (late - in_time <= tolerance) return in_time;
    start = std::max(start + spare, earliest);
    if (step >= plain_steps || start <= in_time || start >= late)
      start = in_time > -forever ? (in_time + late) / 2 : earliest;
  }
}

}  // namespace edsger::routing
