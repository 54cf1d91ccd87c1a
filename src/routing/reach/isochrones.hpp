#pragma once

#include "src/routing/reach/inward_search.hpp"
#include "src/routing/reach/outward_search.hpp"
#include "src/routing/reach/raster.hpp"

namespace edsger::routing {

struct Isochrones {
  graph::Snap origin;
  /// For each contour, in the order that was asked. That of a longer time holds that of a shorter.
  std::vector<std::vector<Polygon>> areas;
};

struct IsochroneOptions {
  std::vector<Seconds> contours;
  /// If it is empty, the areas go by the mean.
  std::optional<double> confidence;
  /// If it is set, trips go to the location and must be there by then. None leaves before now.
  std::optional<Instant> arrive_by;
};

/// One object serves one thread.
class IsochroneFinder {
 public:
  /// Where a trip from the query's one location ends within each contour, or from where a trip to
  /// it starts. Throws NoSegment.
  Isochrones find(const traffic::Model& model, const traffic::Snapshot& snapshot, Query query,
                  const IsochroneOptions& options);

 private:
  OutwardSearch outward_;
  InwardSearch inward_;
};

}  // namespace edsger::routing
