#include "edsger/routing/distribution/travel_time.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace edsger::routing {

TravelTime::TravelTime(std::vector<Point> points) : points_(std::move(points)) {
  if (points_.back().time == forever) {
    stddev_ = forever;
    return;
  }
  double below = 0;
  double sum = 0;
  double squares = 0;
  for (const auto& [time, probability] : points_) {
    const double weight = probability - std::exchange(below, probability);
    const double delay = (time - points_.front().time).count();
    sum += weight * delay;
    squares += weight * delay * delay;
  }
  stddev_ = Seconds(std::sqrt(std::max(0.0, squares - sum * sum)));
}

TravelTime TravelTime::along(std::vector<Point> points, Seconds stddev) {
  TravelTime law;
  law.points_ = std::move(points);
  law.stddev_ = stddev;
  law.is_straight_ = true;
  return law;
}

Seconds TravelTime::quantile(double probability) const {
  probability = std::min(probability, 1.0);
  const auto later = std::ranges::lower_bound(points_, probability, {}, &Point::probability);
  if (!is_straight_ || later == points_.begin() || later->time == forever) return later->time;
  const Point& before = *std::prev(later);
  return before.time + (later->time - before.time) * ((probability - before.probability) /
                                                      (later->probability - before.probability));
}

double TravelTime::probability_within(Seconds budget) const {
  const auto later = std::ranges::upper_bound(points_, budget, {}, &Point::time);
  if (later == points_.begin()) return 0;
  const Point& before = *std::prev(later);
  if (!is_straight_ || later == points_.end()) return before.probability;
  return std::lerp(before.probability, later->probability,
                   (budget - before.time) / (later->time - before.time));
}

std::vector<TravelTime::Point> TravelTime::curve(double tolerance) const {
  constexpr Seconds same_time(0.05);
  std::vector<Point> kept;
  Point previous{points_.front().time, 0};
  for (const Point& point : points_) {
    if (point.time == forever) break;
    if (kept.empty() || point.probability - kept.back().probability > tolerance) {
      if (kept.empty() || point.probability - previous.probability > tolerance / 2) {
        if (!is_straight_) kept.push_back({point.time, previous.probability});
        if (is_straight_ && !kept.empty() && previous.time > kept.back().time + same_time)
          kept.push_back(previous);
      }
      kept.push_back(point);
    }
    previous = point;
  }
  if (!kept.empty() && previous.time > kept.back().time) kept.push_back(previous);
  return kept;
}

}  // namespace edsger::routing
