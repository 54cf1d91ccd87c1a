#pragma once

#include "src/routing/reach/raster.hpp"
#include "src/routing/reach/route_tree.hpp"

namespace edsger::routing {

struct Isochrones {
  graph::Snap origin;
  /// For each contour, in the order that was asked. That of a longer time holds that of a shorter.
  std::vector<std::vector<Polygon>> areas;
};

/// Where a trip from the query's one location ends within each of the `contours`: on average, or
/// with that `confidence`. Throws NoSegment.
Isochrones find_isochrones(RouteTreeSearch& search, const traffic::Model& model,
                           const traffic::Snapshot& snapshot, const Query& query,
                           std::span<const Seconds> contours, std::optional<double> confidence);

}  // namespace edsger::routing
