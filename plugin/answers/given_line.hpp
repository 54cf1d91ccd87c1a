#pragma once

#include "plugin/osrm/results.hpp"

// A route that a client gives in a body. Both throw Error.

namespace edsger::plugin {

/// How far its points may lie from the road.
inline constexpr Metres given_line_radius = 50_m;

void check_point_count(std::size_t points);

/// A polyline in that form, a GeoJSON LineString, or a list of points.
std::vector<graph::Coordinate> read_given_line(const Value& geometry, RouteStyle::Geometry form);

}  // namespace edsger::plugin
