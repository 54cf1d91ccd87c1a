#include "src/routing/reach/raster.hpp"

#include <array>
#include <unordered_map>

namespace edsger::routing {
namespace {

/// The side between a cell that is inside and its neighbour that is not.
struct CellSide {
  static constexpr int east = 0;
  static constexpr int west = 2;

  std::ptrdiff_t cell;
  int outward;  // quarter turns anticlockwise from east

  bool operator==(const CellSide&) const = default;
  std::ptrdiff_t key() const { return 4 * cell + outward; }
};

constexpr std::array<int, 4> step_east{1, 0, -1, 0};
constexpr std::array<int, 4> step_north{0, 1, 0, -1};

/// The next side round, with the inside on the left. Cells that share a corner belong together, so
/// that a road stays in one piece in any direction.
CellSide side_after(CellSide side, const std::vector<std::uint8_t>& inside, int width) {
  const auto step = [&](int direction) {
    return step_east.at(direction) + step_north.at(direction) * width;
  };
  const int forward = (side.outward + 1) % 4;
  const std::ptrdiff_t ahead = side.cell + step(forward);
  const std::ptrdiff_t round_the_corner = ahead + step(side.outward);
  if (inside[round_the_corner] != 0) return {round_the_corner, (side.outward + 3) % 4};
  return inside[ahead] != 0 ? CellSide{ahead, side.outward} : CellSide{side.cell, forward};
}

}  // namespace

Raster::Raster(const graph::Box& box, Metres margin, Metres cell) : cell_(cell) {
  const graph::Coordinate centre = interpolate(box.min, box.max, 0.5);
  const graph::Plane::Point unit = graph::Plane(centre).project({centre.x + 1, centre.y + 1});
  cells_per_x_ = unit.east / cell.count();
  cells_per_y_ = unit.north / cell.count();
  const double border = margin / cell + 3;
  west_ = box.min.x - border / cells_per_x_;
  south_ = box.min.y - border / cells_per_y_;
  width_ = static_cast<int>(project(box.max).x + border) + 1;
  height_ = static_cast<int>(project(box.max).y + border) + 1;
}

graph::Box Raster::box() const {
  return {unproject({0, 0}),
          unproject({static_cast<double>(width_), static_cast<double>(height_)})};
}

graph::Coordinate Raster::unproject(Point point) const {
  const auto whole = [](double units) {
    return static_cast<std::int32_t>(std::lround(std::clamp<double>(units, INT32_MIN, INT32_MAX)));
  };
  return {whole(west_ + point.x / cells_per_x_), whole(south_ + point.y / cells_per_y_)};
}

std::vector<Polygon> Raster::outline(const std::vector<std::uint8_t>& inside) const {
  // A ring joins the middles of its sides, so it keeps 0.7 cells from every other part of a ring.
  // Moving each by less than half of that cannot make two cross.
  const Metres tolerance = cell_ * 0.33;
  std::vector<Polygon> polygons;
  std::unordered_map<std::ptrdiff_t, std::size_t> polygon_of;  // each side on the east or the west
  const auto add_ring = [&](CellSide first, std::size_t polygon) {
    Ring ring;
    CellSide side = first;
    do {
      if (side.outward % 2 == 0) polygon_of[side.key()] = polygon;
      const auto [row, column] = std::div(side.cell, std::ptrdiff_t{width_});
      ring.push_back(
          unproject({static_cast<double>(column) + 0.5 * (1 + step_east.at(side.outward)),
                     static_cast<double>(row) + 0.5 * (1 + step_north.at(side.outward))}));
      side = side_after(side, inside, width_);
    } while (side != first);
    ring.push_back(ring.front());
    polygons[polygon].push_back(simplify(ring, tolerance));
  };
  // Going east along the rows, an outer ring is first met on entering, and a hole on leaving.
  std::size_t current = 0;
  for (std::ptrdiff_t cell = 1; cell < std::ssize(inside); ++cell) {
    if (inside[cell] == inside[cell - 1]) continue;
    const bool entering = inside[cell] != 0;
    const CellSide side =
        entering ? CellSide{cell, CellSide::west} : CellSide{cell - 1, CellSide::east};
    if (const auto known = polygon_of.find(side.key()); known != polygon_of.end()) {
      current = known->second;
      continue;
    }
    if (entering) {
      current = polygons.size();
      polygons.emplace_back();
    }
    add_ring(side, current);
  }
  return polygons;
}

}  // namespace edsger::routing
