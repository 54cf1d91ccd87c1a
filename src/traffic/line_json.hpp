#pragma once

#include <vector>

#include "edsger/base/value.hpp"
#include "edsger/graph/geo.hpp"

namespace edsger::traffic {

/// The points of a bare list, or of a GeoJSON geometry in the coordinate system that it declares.
std::vector<graph::Coordinate> read_points(const Value& geometry);

}  // namespace edsger::traffic
