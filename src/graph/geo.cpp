#include "edsger/graph/geo.hpp"

#include <algorithm>
#include <numbers>
#include <tuple>

#include "edsger/base/text.hpp"

namespace edsger::graph {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

}  // namespace

std::optional<Coordinate> Coordinate::from_degrees(double lon, double lat) {
  if (!(std::abs(lon) <= 180 && std::abs(lat) <= 90)) return std::nullopt;
  return Coordinate{static_cast<std::int32_t>(std::lround(lon * per_degree)),
                    static_cast<std::int32_t>(std::lround(lat * per_degree))};
}

std::optional<Coordinate> Coordinate::parse(std::string_view text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  const auto lon = parse_number(trim(text.substr(0, comma)));
  const auto lat = parse_number(trim(text.substr(comma + 1)));
  return lon && lat ? from_degrees(*lon, *lat) : std::nullopt;
}

void Box::add(Coordinate point) {
  add(Box{point, point});
}

void Box::add(const Box& box) {
  min = {std::min(min.x, box.min.x), std::min(min.y, box.min.y)};
  max = {std::max(max.x, box.max.x), std::max(max.y, box.max.y)};
}

Plane::Plane(Coordinate origin) : origin_(origin) {
  constexpr double equator_radius = 6378137;
  constexpr double eccentricity_squared = 6.69437999014e-3;
  constexpr double unit = equator_radius * radians_per_degree / Coordinate::per_degree;
  // The ellipsoid's radii of curvature along the parallel and along the meridian.
  const double cosine = std::cos(origin.lat() * radians_per_degree);
  const double flattening = 1 / (1 - eccentricity_squared * (1 - cosine * cosine));
  const double across = unit * std::sqrt(flattening);
  metres_per_x_ = across * cosine;
  metres_per_y_ = across * flattening * (1 - eccentricity_squared);
}

Metres distance(Coordinate a, Coordinate b) {
  const Plane plane(interpolate(a, b, 0.5));
  const Plane::Point from = plane.project(a);
  const Plane::Point to = plane.project(b);
  return Plane::Point{to.east - from.east, to.north - from.north}.length();
}

Metres length_of(std::span<const Coordinate> line) {
  Metres length;
  for (std::size_t i = 1; i < line.size(); ++i) length += distance(line[i - 1], line[i]);
  return length;
}

Coordinate interpolate(Coordinate from, Coordinate to, double share) {
  const auto between = [share](double a, double b) {
    return static_cast<std::int32_t>(std::lround(a + share * (b - a)));
  };
  return {between(from.x, to.x), between(from.y, to.y)};
}

Degrees Plane::Point::bearing() const {
  const double angle = std::atan2(east, north) / radians_per_degree;
  return Degrees(angle < 0 ? angle + 360 : angle);
}

Degrees bearing(Coordinate from, Coordinate to) {
  return Plane(from).project(to).bearing();
}

Degrees turn_angle(Degrees from, Degrees to) {
  return Degrees(std::remainder((to - from).count(), 360));
}

std::vector<Coordinate> simplify(std::span<const Coordinate> line, Metres tolerance) {
  if (line.size() < 3) return {line.begin(), line.end()};
  const Plane plane(line[line.size() / 2]);
  std::vector<Coordinate> kept{line.front()};
  std::vector<std::size_t> ends{line.size() - 1};  // of the pieces still to do, nearest last
  for (std::size_t start = 0; !ends.empty();) {
    const Plane::Point from = plane.project(line[start]);
    const Plane::Point to = plane.project(line[ends.back()]);
    double worst = tolerance.count() * tolerance.count();
    std::size_t furthest = start;
    for (std::size_t i = start + 1; i < ends.back(); ++i) {
      const auto [east, north] = plane.project(line[i]);
      const double square =
          Plane::foot({from.east - east, from.north - north}, {to.east - east, to.north - north})
              .square;
      if (square > worst) std::tie(worst, furthest) = std::pair(square, i);
    }
    if (furthest != start) {
      ends.push_back(furthest);
    } else {
      start = ends.back();
      kept.push_back(line[start]);
      ends.pop_back();
    }
  }
  return kept;
}

}  // namespace edsger::graph
