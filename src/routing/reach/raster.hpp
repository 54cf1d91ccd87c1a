#pragma once

#include <vector>

#include "edsger/graph/geo.hpp"

namespace edsger::routing {

/// A closed line, whose last point is its first.
using Ring = std::vector<graph::Coordinate>;
/// An outer ring, anticlockwise, and then its holes, clockwise.
using Polygon = std::vector<Ring>;

/// A grid of square cells over a part of the map, row by row from the south-west.
class Raster {
 public:
  /// In cells. The centre of the first is at (0.5, 0.5).
  struct Point {
    double x;
    double y;
  };

  /// It covers the box, a margin, and a few cells more.
  Raster(const graph::Box& box, Metres margin, Metres cell);

  Metres cell() const { return cell_; }
  int width() const { return width_; }
  int height() const { return height_; }
  std::size_t size() const { return static_cast<std::size_t>(width_) * height_; }
  graph::Box box() const;

  Point project(graph::Coordinate point) const {
    return {(point.x - west_) * cells_per_x_, (point.y - south_) * cells_per_y_};
  }
  graph::Coordinate unproject(Point point) const;

  /// The outlines of the cells that are `inside`, by marching squares. No two rings touch, and none
  /// touches itself. No cell on the raster's border may be inside.
  std::vector<Polygon> outline(const std::vector<std::uint8_t>& inside) const;

 private:
  Metres cell_;
  double cells_per_x_;
  double cells_per_y_;
  double west_;
  double south_;
  int width_;
  int height_;
};

}  // namespace edsger::routing
