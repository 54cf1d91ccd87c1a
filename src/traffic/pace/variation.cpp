#include "src/traffic/pace/variation.hpp"

#include <numbers>

namespace edsger::traffic {

/// By Newton's method on the logarithm of the lower tail. That is concave, so it converges from any
/// start, and from this one in a few steps.
double normal_quantile(double probability) {
  if (probability > 0.5) return -normal_quantile(1 - probability);
  double z = -std::sqrt(-2 * std::log(2 * probability));
  for (double step = 1; std::abs(step) > 1e-6;) {
    const double tail = normal_probability(z);
    const double density = std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
    step = std::log(tail / probability) * tail / density;
    z -= step;
  }
  return z;
}

}  // namespace edsger::traffic
