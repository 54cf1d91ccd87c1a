#include "plugin/tiles/tile.hpp"

#include <algorithm>
#include <numbers>

namespace edsger::plugin::tiles {
namespace {

using graph::Coordinate;
using std::numbers::pi;

constexpr double low = -Tile::margin;
constexpr double high = Tile::extent + Tile::margin;

/// The shares of a segment between which it lies within the margin.
struct Inside {
  double from = 0;
  double to = 1;

  /// Narrows them for one axis, along which the segment runs from `start` to `end`.
  void clip(double start, double end) {
    if (start == end) {
      if (start < low || start > high) to = -1;
      return;
    }
    const double at_low = (low - start) / (end - start);
    const double at_high = (high - start) / (end - start);
    from = std::max(from, std::min(at_low, at_high));
    to = std::min(to, std::max(at_low, at_high));
  }
};

std::int32_t nearest(double value) {
  return static_cast<std::int32_t>(std::lround(value));
}

}  // namespace

Tile::Tile(std::uint32_t x, std::uint32_t y, unsigned zoom)
    : zoom_(zoom),
      world_(std::ldexp(extent, static_cast<int>(zoom))),
      corner_{static_cast<double>(x) * extent, static_cast<double>(y) * extent} {
  constexpr Metres equator = 40'075_km;
  constexpr double unseen = 4;  // half a pixel of a tile that is drawn 512 wide
  const double latitude = place_of({0, extent / 2.0}).lat() * pi / 180;
  tolerance_ = equator * (std::cos(latitude) * unseen / world_);
}

graph::Box Tile::box() const {
  const Coordinate min = place_of({low, high});
  const Coordinate max = place_of({high, low});
  return {{min.x - 1, min.y - 1}, {max.x + 1, max.y + 1}};  // whichever way they were rounded
}

Point Tile::point(Coordinate place) const {
  const Exact exact = project(place);
  return {nearest(exact.x), nearest(exact.y)};
}

bool Tile::holds(Point point) {
  return std::min(point.x, point.y) >= 0 && std::max(point.x, point.y) < extent;
}

void Tile::draw(std::span<const Coordinate> line, std::vector<Line>& lines) const {
  if (line.empty()) return;
  Line part;
  const auto end_part = [&] {
    if (part.size() > 1) lines.push_back(part);
    part.clear();
  };
  Exact start = project(line.front());
  for (const Coordinate place : simplify(line, tolerance_)) {
    const Exact end = project(place);
    Inside inside;
    inside.clip(start.x, end.x);
    inside.clip(start.y, end.y);
    if (inside.from <= inside.to) {
      for (const double share : {inside.from, inside.to}) {
        const Point next{nearest(std::lerp(start.x, end.x, share)),
                         nearest(std::lerp(start.y, end.y, share))};
        if (part.empty() || part.back() != next) part.push_back(next);
      }
    }
    if (inside.to < 1) end_part();
    start = end;
  }
  end_part();
}

Tile::Exact Tile::project(Coordinate place) const {
  constexpr double short_of_the_pole = 89.9;
  const double latitude = std::clamp(place.lat(), -short_of_the_pole, short_of_the_pole) * pi / 180;
  return {(0.5 + place.lon() / 360) * world_ - corner_.x,
          (0.5 - std::asinh(std::tan(latitude)) / (2 * pi)) * world_ - corner_.y};
}

Coordinate Tile::place_of(Exact point) const {
  const double lon = ((corner_.x + point.x) / world_ - 0.5) * 360;
  const double lat = std::atan(std::sinh((0.5 - (corner_.y + point.y) / world_) * 2 * pi));
  return {nearest(std::clamp(lon, -180.0, 180.0) * Coordinate::per_degree),
          nearest(lat * 180 / pi * Coordinate::per_degree)};
}

}  // namespace edsger::plugin::tiles
