#pragma once

#include "preprocess/calibrate/speeds/pace_fit.hpp"
#include "preprocess/calibrate/speeds/spread_fit.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::preprocess {

/// A fit as the roads of a profile, in the order of its area's. With no `has_paths`, nothing tells
/// a known path from a planned one, and both get the figures of the latter.
traffic::MeasuredRoads measured_roads(const PaceFit& fit,
                                      const traffic::ByPathKind<HeldOutFit>& corrections,
                                      bool has_paths);

}  // namespace edsger::preprocess
