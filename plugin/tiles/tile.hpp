#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "edsger/graph/geo.hpp"

namespace edsger::plugin::tiles {

/// In a tile's own units: from its north-west corner, east and south.
struct Point {
  std::int32_t x;
  std::int32_t y;

  bool operator==(const Point&) const = default;
};

/// At least two points, and none twice in a row.
using Line = std::vector<Point>;

/// A square of the Web Mercator map.
class Tile {
 public:
  static constexpr unsigned most_zoom = 22;
  static constexpr std::int32_t extent = 4096;
  /// Lines run on this far past the edge, so that a wide stroke shows no seam.
  static constexpr std::int32_t margin = 128;

  /// `x` and `y` are below 2 to the power of `zoom`.
  Tile(std::uint32_t x, std::uint32_t y, unsigned zoom);

  unsigned zoom() const { return zoom_; }
  /// With the margin.
  graph::Box box() const;

  /// Both for a place within the box.
  Point point(graph::Coordinate place) const;
  static bool holds(Point point);

  /// Appends the parts of a line that lie within the margin, without detail too fine to see.
  void draw(std::span<const graph::Coordinate> line, std::vector<Line>& lines) const;

 private:
  struct Exact {
    double x;
    double y;
  };

  Exact project(graph::Coordinate place) const;
  graph::Coordinate place_of(Exact point) const;

  unsigned zoom_;
  double world_;  // the width of the whole map, in this tile's units
  Exact corner_;
  Metres tolerance_;
};

}  // namespace edsger::plugin::tiles
