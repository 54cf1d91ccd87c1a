#pragma once

#include <string_view>

#include "edsger/base/value.hpp"

namespace edsger::graph {

/// The system that a file gives its positions in. Any thread may use one. Whatever makes one throws
/// Error, with the name, for a system that is unknown or has no positions on a map.
class CoordinateSystem {
 public:
  /// Degrees of WGS 84, which need not lie on Earth.
  struct Position {
    double lon;
    double lat;
  };

  /// WGS 84.
  CoordinateSystem() = default;
  /// By a code of EPSG or ESRI, as in "EPSG:3857", a URN or a URL; or CRS84, WGS 84 or ETRS89.
  static CoordinateSystem named(std::string_view name);
  /// By a number of EPSG or else of ESRI, as ArcGIS and PostGIS give it.
  static CoordinateSystem numbered(double code);
  /// That of GeoJSON's `crs` or ArcGIS's `spatialReference`. This one, if the value has neither.
  CoordinateSystem within(const Value& object) const;

  /// Whether its positions need no conversion.
  bool is_wgs84() const { return code_ == wgs84; }
  /// In the order of GeoJSON, ArcGIS and WKT, which is east and then north in any system. Both
  /// throw Error if the point lies outside the system.
  Position from_east_and_north(double east, double north) const;
  /// In the system's own order, as GML has it. EPSG:4326 starts with the latitude.
  Position from_own_axes(double first, double second) const;

  bool operator==(const CoordinateSystem&) const = default;

 private:
  static constexpr int wgs84 = 4326;

  static CoordinateSystem of(bool by_esri, double code);

  int code_ = wgs84;
  bool by_esri_ = false;
  bool longitude_first_ = false;
};

}  // namespace edsger::graph
