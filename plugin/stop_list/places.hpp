#pragma once

#include "plugin/stop_list/sheet.hpp"
#include "src/base/columns/degrees.hpp"

namespace edsger::plugin::stop_list {

struct WrittenPoint {
  /// With the latitude first, unless the order is named. It may be off the globe.
  LonLat degrees;
  /// By a header, by the letters of the hemispheres, or by WKT.
  bool has_named_order;
};

/// From one cell such as "41.15, -8.61", "41,15 -8,61" or "POINT (-8.61 41.15)".
std::optional<WrittenPoint> parse_point(std::string_view cell);
/// From a column for each coordinate. Empty unless they are degrees in some order.
std::optional<LonLat> point_in_columns(const Sheet& sheet, const Row& row);

inline LonLat swapped(LonLat point) {
  return {point.lat, point.lon};
}
/// Empty unless the point is on the map or near it.
std::optional<graph::Coordinate> fit_on(const graph::Box& map, LonLat point);

/// Reads where the stops of one sheet are.
class PlaceReader {
 public:
  PlaceReader(const Sheet& sheet, const graph::Box& map, Notes& notes);

  /// Sets the address and the location. Throws Error if the row has neither, or a wrong one.
  void read(const Row& row, Stop& stop);

 private:
  /// The column of a row's coordinates, or else that of its address.
  Field source_of(const Row& row) const;
  std::optional<WrittenPoint> point_of(const Row& row) const;
  graph::Coordinate place_on_map(const Row& row, const WrittenPoint& point);
  std::string address_of(const Row& row) const;
  std::string cite_point(const Row& row) const;
  /// Throws Error if there is nothing to search for.
  void check_address(const Row& row, const std::string& address) const;

  const Sheet& sheet_;
  graph::Box map_;
  Notes& notes_;
  /// Whether more rows fit the map when swapped. It settles those that fit both ways.
  bool mostly_swapped_ = false;
};

}  // namespace edsger::plugin::stop_list
