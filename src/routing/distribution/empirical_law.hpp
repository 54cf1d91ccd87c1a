#pragma once

#include <span>

#include "edsger/routing/distribution/travel_time.hpp"

namespace edsger::routing {

/// Makes the empirical distribution of some samples. It keeps its memory from call to call.
class EmpiricalLaw {
 public:
  /// Of the times since `origin`. Neighbouring times are merged until about `most_points` are left,
  /// which moves no probability by more than 1 / `most_points`.
  TravelTime of(std::span<const Seconds> times, Seconds origin, std::size_t most_points);

 private:
  std::vector<float> delays_;  // after the first time
  std::vector<float> spare_;
};

}  // namespace edsger::routing
