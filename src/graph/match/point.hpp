#pragma once

#include <functional>
#include <limits>

#include "edsger/graph/dataset.hpp"

namespace edsger::graph {

/// A point that someone has reported, and which roads it may mean.
struct ReportedPoint {
  Coordinate location;
  Metres radius;
  /// If given, traffic runs within `tolerance` of it.
  std::optional<Degrees> bearing;
  Degrees tolerance;
  /// Whether each segment of a link gives a fit, or only its nearest.
  bool every_segment = false;
  /// No further link is looked at once there are this many fits.
  std::size_t enough = std::numeric_limits<std::size_t>::max();
  /// Ends the search as soon as the best fit is certain. The others are then incomplete.
  bool only_best = false;
};

/// A place near a reported point, in a direction that may be driven.
struct PointFit {
  Heading heading;
  Metres offset;  // from where the heading enters its link
  Coordinate location;
  Metres distance;  // from the reported point
  Degrees bearing;  // of the traffic
  Metres misfit;    // the distance, with the caller's penalties
};

/// The places that a point may mean, by rising misfit, and the nearer first among equals.
/// `misfit_of` says how badly a place fits, which is never less than its distance.
std::vector<PointFit> match_point(const Dataset& dataset, const ReportedPoint& point,
                                  const std::function<Metres(const PointFit&)>& misfit_of);

}  // namespace edsger::graph
