#pragma once

#include <algorithm>
#include <cmath>

namespace edsger::routing {

/// The first three cumulants of a random time, in powers of seconds. Those of independent times add
/// up. The folder's inner loops work in plain seconds, since they mix times with their powers.
struct Cumulants {
  /// Of a time between 0 and `width`, whose density falls or rises exponentially so that it has
  /// this mean. The width may be infinite. The straight lines are within 5% of the true variance.
  static Cumulants within(double width, double mean) {
    const double lean = 0.5 - mean / width;
    const double near = std::min(mean, width - mean);
    const double variance = near * near * std::min(1.0, 1.0 / 3 + 1.72 * std::abs(lean));
    return {mean, variance, std::clamp(4.6 * lean, -2.0, 2.0) * variance * std::sqrt(variance)};
  }

  Cumulants operator+(const Cumulants& other) const {
    return {mean + other.mean, variance + other.variance, third + other.third};
  }
  Cumulants operator*(double by) const {
    return {mean * by, variance * by * by, third * by * by * by};
  }

  /// Of a time that is `other` with the chance `share`, and else this one.
  Cumulants mixed_with(const Cumulants& other, double share) const {
    const double gap = other.mean - mean;
    const double both = share * (1 - share);
    return {mean + share * gap, variance + share * (other.variance - variance) + both * gap * gap,
            third + share * (other.third - third) +
                both * gap * ((1 - 2 * share) * gap * gap + 3 * (other.variance - variance))};
  }

  double mean = 0;
  double variance = 0;
  double third = 0;
};

/// The law that stands for three cumulants: a lognormal that is shifted, and mirrored if need be.
/// So a drive with only a trip factor has its exact law. The variance is above 0.
class ShiftedLognormal {
 public:
  explicit ShiftedLognormal(const Cumulants& time) {
    constexpr double least_skew = 0.01;  // so that the formulas need no case for a normal law
    constexpr double most_skew = 4;
    const double deviation = std::sqrt(time.variance);
    const double skew =
        std::clamp(std::abs(time.third) / (time.variance * deviation), least_skew, most_skew);
    // The coefficient of variation solves c³ + 3c = skew. Two of Newton's steps are enough.
    double c = skew / (3 + skew / 3);
    for (int step = 0; step < 2; ++step) c = (2 * c * c * c + skew) / (3 * c * c + 3);
    log_deviation = std::copysign(std::sqrt(std::log1p(c * c)), time.third);
    scale = std::copysign(deviation / c, time.third);
    origin = time.mean - scale;
  }

  /// The time at a value of the standard normal variate behind it.
  double at(double normal) const {
    return origin + scale * std::exp(log_deviation * (normal - log_deviation / 2));
  }
  /// The inverse. It is infinite where the law does not reach.
  double normal_at(double time) const {
    return std::log(std::max((time - origin) / scale, 0.0)) / log_deviation + log_deviation / 2;
  }

  double log_deviation;
  double scale;
  double origin;
};

}  // namespace edsger::routing
