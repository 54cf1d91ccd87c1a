#pragma once

#include "plugin/osrm/parameters.hpp"
#include "src/graph/match/model.hpp"

namespace edsger::plugin {

/// The trace of a request to /match.
struct TraceParameters {
  /// From the locations and the options `timestamps`, `gaps`, `tidy`, `waypoints` and `exclude`.
  /// Throws ApiError.
  static TraceParameters take(Options& options, std::span<const routing::Location> locations);

  /// The fixes of an unbroken part that the answer shows: all, or with `tidy` those that lie well
  /// apart, the waypoints and the two ends.
  std::vector<graph::MatchedFix> shown(std::span<const graph::MatchedFix> part) const;
  bool is_waypoint(std::size_t fix) const {
    return waypoints.empty() || std::ranges::binary_search(waypoints, fix);
  }

  std::vector<graph::Fix> fixes;
  std::vector<graph::FixHint> hints;
  graph::MatchOptions matching;
  bool tidy = false;
  /// Rising. Empty if the request names none, and then every fix is one.
  std::vector<std::size_t> waypoints;
};

}  // namespace edsger::plugin
