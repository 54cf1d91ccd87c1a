#include <cmath>

#include "edsger/traffic/live_state.hpp"

namespace edsger::traffic {

/// A reading's weight is the time for which it was the latest, and falls exponentially with its
/// age. So the mean does not depend much on how often readings come.
EarlierSpeeds EarlierSpeeds::with(Speed latest, Seconds gap) const {
  constexpr std::chrono::minutes memory(10);
  constexpr double least_weight = 1e-3;
  const double kept = std::exp(-gap / memory);
  const double added = kept * (gap / memory);
  const double sum = kept * weight + added;
  if (!(sum >= least_weight)) return {};
  const double share = added / sum;
  return {static_cast<float>(std::pow(latest.count(), share) * std::pow(speed_mps, 1 - share)),
          static_cast<float>(gap.count() + (1 - share) * lag_s), static_cast<float>(sum)};
}

}  // namespace edsger::traffic
