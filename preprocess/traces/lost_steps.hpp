#pragma once

#include "preprocess/traces/trips.hpp"

namespace edsger::preprocess {

/// The doubt that LostSteps raises. Matched files store it, so it must stay as it is.
inline const std::string slow_steps_lost =
    "files of which only the quick driving is left, since the slow has long gaps between fixes";

/// The time from one fix to the next is only used up to a limit. Where a logger reports after some
/// distance, or only at the ends of a trip, that limit drops just the slow driving.
class LostSteps {
 public:
  /// The fixes of one trip or day, and the limit that holds for them.
  void add(std::span<const graph::Fix> fixes, Seconds limit);
  void judge(const std::string& file, TraceCounts& counts) const;

 private:
  struct Sum {
    std::size_t steps = 0;
    Seconds time{0};
    Metres distance;
  };

  /// The steps on which the vehicle moved, by fifths of the limit.
  std::array<Sum, 5> kept_;
  /// Those of up to twice the limit. Longer ones are mostly stops.
  Sum lost_;
  Seconds limit_{0};
};

}  // namespace edsger::preprocess
