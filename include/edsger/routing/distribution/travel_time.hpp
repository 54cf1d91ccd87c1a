#pragma once

#include <vector>

#include "edsger/base/units.hpp"

namespace edsger::routing {

/// The law of a trip's duration. A trip that may never end has some of its chance at `forever`.
class TravelTime {
 public:
  /// A point of the distribution function.
  struct Point {
    Seconds time;
    double probability;  // of taking no longer
  };

  TravelTime() : TravelTime(Seconds(0)) {}
  /// A duration that is certain.
  explicit TravelTime(Seconds time) : points_{{time, 1}} {}
  /// The function jumps at each point. Times and probabilities rise, and the last probability is 1.
  explicit TravelTime(std::vector<Point> points);
  /// The function is straight between the points, and a jump is two points with one time. The
  /// probabilities run from 0 to 1.
  static TravelTime along(std::vector<Point> points, Seconds stddev);

  Seconds stddev() const { return stddev_; }
  /// The least time that is enough with this probability.
  Seconds quantile(double probability) const;
  double probability_within(Seconds budget) const;

  /// At most 2 / `tolerance` + 3 finite points of the distribution function. Straight lines between
  /// them stay within the tolerance of it. A jump is two points with one time.
  std::vector<Point> curve(double tolerance) const;

 private:
  std::vector<Point> points_;
  Seconds stddev_{0};
  bool is_straight_ = false;
};

}  // namespace edsger::routing
