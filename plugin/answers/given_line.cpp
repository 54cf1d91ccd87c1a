#include "plugin/answers/given_line.hpp"

#include <fmt/core.h>

#include "plugin/osrm/polyline.hpp"
#include "src/traffic/line_json.hpp"

namespace edsger::plugin {

using graph::Coordinate;

constexpr std::size_t most_points = 100'000;

void check_point_count(std::size_t points) {
  if (points > most_points)
    throw ApiError(codes::too_big, fmt::format("A route has at most {} points", most_points));
  if (points < 2) throw ApiError(codes::invalid_value, "A route needs two points");
}

std::vector<Coordinate> read_given_line(const Value& geometry, RouteStyle::Geometry form) {
  constexpr Metres longest_line = 5000_km;
  std::vector<Coordinate> line;
  if (geometry.is_string()) {
    constexpr std::size_t longest_point = 14;  // in letters
    if (geometry.string().size() > longest_point * most_points) check_point_count(most_points + 1);
    auto decoded =
        decode_polyline(geometry.string(), form == RouteStyle::Geometry::polyline6 ? 6 : 5);
    if (!decoded) geometry.fail("not a polyline; one with six decimals needs geometries=polyline6");
    line = std::move(*decoded);
    check_point_count(line.size());
  } else {
    const Value& points = geometry.is_table() ? geometry.at("coordinates") : geometry;
    check_point_count(points.size());
    line = traffic::read_points(geometry);
  }
  if (length_of(line) > longest_line) {
    throw ApiError(codes::too_big,
                   fmt::format("A geometry is at most {} km long", longest_line / 1_km));
  }
  return line;
}

}  // namespace edsger::plugin
