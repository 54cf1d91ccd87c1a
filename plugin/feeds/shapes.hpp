#pragma once

#include "plugin/feeds/record.hpp"
#include "plugin/feeds/xml.hpp"
#include "src/graph/coordinate_system.hpp"

// Geometries as GeoJSON, ArcGIS, WKT and GML write them, in the system that they declare. Each
// function throws Error if its input is wrong, or if that system cannot be honoured.

namespace edsger::plugin::feeds {

using graph::CoordinateSystem;

/// A list of east, north and perhaps further numbers.
graph::Coordinate read_position(const Value& numbers, const CoordinateSystem& system);

/// A geometry of GeoJSON or ArcGIS, or a text in WKT. `around` holds if it declares no system. An
/// area gives no location, and beside a line a point only marks it.
std::vector<Location> read_json_shape(const Value& geometry, const CoordinateSystem& around);

/// Points from a list of coordinates, `dimension` for each, in the system that a GML srsName names
/// and in that system's order of axes. With no name they are latitude and longitude.
Report::Line to_wgs84(std::string_view system, std::span<const double> numbers,
                      std::size_t dimension = 2);

/// The points of an element that has GML's `posList`, `pos` or `coordinates`. `system` holds if the
/// element names none.
Report::Line read_gml_points(Element element, std::string_view system = {});

}  // namespace edsger::plugin::feeds
