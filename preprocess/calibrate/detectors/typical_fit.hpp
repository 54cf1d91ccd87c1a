#pragma once

#include "preprocess/calibrate/detectors/speed_history.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::preprocess {

/// Each site's typical pace through the week: a mean over the working days, and one over the
/// weekends, smoothed over the time of day. An accident on one of few days counts for less.
struct TypicalFit {
  TypicalFit(const SpeedHistory& history, const traffic::Schedule& schedule);

  /// By site.
  std::vector<traffic::RoadPaces::Curve> paces;
  /// By site: the lowest of those. What a pace has beyond it is the typical queue.
  std::vector<float> fastest;
  /// For each step of the history, what the other days would have made typical. Forecasts are
  /// fitted to these, since a day's own readings make it look more usual than a new day will.
  SpeedHistory::Paces held_out;
};

}  // namespace edsger::preprocess
