#include "src/routing/table/cell_quantile.hpp"

#include <algorithm>
#include <numbers>

namespace edsger::routing {
namespace {

/// Its functions take and give the logarithm of a number of seconds.
class Lognormal {
 public:
  Lognormal(Seconds mean, double log_variance)
      : centre_(std::log(std::max(mean.count(), 1e-3)) - log_variance / 2),
        deviation_(std::max(std::sqrt(log_variance), 1e-9)) {}

  double at_normal(double normal) const { return centre_ + deviation_ * normal; }
  double probability_below(double value) const {
    return std::erfc((centre_ - value) / (deviation_ * std::numbers::sqrt2)) / 2;
  }

 private:
  double centre_;
  double deviation_;
};

}  // namespace

Seconds approximate_quantile(Seconds mean, traffic::Spread spread, RandomDelays delays,
                             double probability, double normal) {
  constexpr double precision = 1e-3;  // of the time
  const double chance = std::max(-std::expm1(-double{delays.hazard}), 1e-9);
  const Seconds undelayed = std::max(Seconds(0), mean - Seconds(delays.mean_s));
  const double delay = delays.mean_s / chance;  // of those who meet any
  const double square = (delays.variance_s2 + std::pow(delays.mean_s, 2)) / chance;
  const Seconds delayed = undelayed + Seconds(delay);
  if (delayed == Seconds(0)) return delayed;
  const Lognormal lucky(undelayed, log_variance(spread, undelayed));
  const Lognormal unlucky(
      delayed, log_variance(spread, delayed) + std::log1p(std::max(0.0, square - delay * delay) /
                                                          std::pow(delayed.count(), 2)));

  // A mixture's quantile lies between those of its parts.
  double low = std::min(lucky.at_normal(normal), unlucky.at_normal(normal));
  double high = std::max(lucky.at_normal(normal), unlucky.at_normal(normal));
  while (high - low > precision) {
    const double middle = (low + high) / 2;
    const double below =
        std::lerp(lucky.probability_below(middle), unlucky.probability_below(middle), chance);
    (below < probability ? low : high) = middle;
  }
  return Seconds(std::exp((low + high) / 2));
}

}  // namespace edsger::routing
