#pragma once

#include "src/graph/match/point.hpp"
#include "src/traffic/measured/sites.hpp"

namespace edsger::traffic {

/// Authorities give the place of the cabinet or the gantry, and not of the lane.
inline constexpr Metres site_radius = 50_m;

/// The carriageway of a site that is a point. Throws Error if there is none, or it is in doubt.
graph::PointFit snap_site(const graph::Dataset& dataset, const Site& site);

}  // namespace edsger::traffic
