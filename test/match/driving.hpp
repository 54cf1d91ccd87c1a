#pragma once

#include "src/graph/match/match.hpp"
#include "test/support/random_map.hpp"

// Made-up traces on drawn maps.

namespace edsger::test {

/// A point moved in each direction by about that standard deviation.
inline graph::Coordinate with_noise(graph::Coordinate point, Metres noise, Dice& dice) {
  const graph::Plane::Point unit = graph::Plane(point).project({point.x + 1, point.y + 1});
  const auto error = [&](double metres_per_unit) {
    const double normal = dice.between(-1, 1) + dice.between(-1, 1) + dice.between(-1, 1);
    return static_cast<std::int32_t>(normal * noise.count() / metres_per_unit);
  };
  return {point.x + error(unit.east), point.y + error(unit.north)};
}

/// A fix each `interval` along straight lines through the points, at 10 m/s, and one at the end.
inline std::vector<graph::Fix> drive_through(const Drawing& map, std::string_view points,
                                             Seconds interval, Instant start = noon) {
  constexpr Speed speed(10);
  std::vector<graph::Fix> fixes;
  Instant next = start;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const graph::Coordinate from = map.at(points[i - 1]);
    const graph::Coordinate to = map.at(points[i]);
    const Seconds time(std::round((distance(from, to) / speed).count()));
    for (; next < start + time; next += interval) {
      fixes.push_back({interpolate(from, to, (next - start) / time), next});
    }
    start += time;
  }
  fixes.push_back({map.at(points.back()), start});
  return fixes;
}

/// The named points that a path passes, with "~" for a U-turn and "|" for a break.
inline std::string points_passed(const Map& map, const graph::Match& match) {
  std::string names;
  for (const graph::PathEdge& step : match.path) {
    if (step.join == graph::Join::u_turn) names += '~';
    if (step.join == graph::Join::start && &step != match.path.data()) names += '|';
    std::vector<graph::Coordinate> line;
    map.roads().append_shape({map.roads().edges[step.edge].heading, step.from, step.to}, line);
    for (const graph::Coordinate point : line) {
      const char name = map.node_at(point);
      if (name != 0 && !names.ends_with(name)) names += name;
    }
  }
  return names;
}

/// The XML of the example's map, after a mapper has moved its first junction by 7 m.
inline std::string later_example_map() {
  std::string xml = read_bytes(project_file("examples/amsterdam-almere.osm"));
  return xml.replace(xml.find(R"("4.370")"), 7, R"("4.3701")");
}

inline constexpr std::string_view blocks_picture = R"(
      a---b---c---d
      |   |   |   |
      e-1-f-2-g-3-h
      |   |   |   |
      i---j---k---l



            z
  )";

/// Two rows of three blocks of 400 m. The northern street is the quickest.
inline Map draw_blocks(MapOptions options = {}) {
  options.column = 100_m;
  return Map::draw(blocks_picture,
                   {{"ab", "highway=primary, name=North"},
                    {"bcd", "highway=primary, name=North"},
                    {"ef", "highway=residential, name=Middle"},
                    {"fgh", "highway=residential, name=Middle"},
                    {"ijkl", "highway=residential"},
                    {"aei", "highway=residential"},
                    {"bf", "highway=residential"},
                    {"fj", "highway=residential"},
                    {"cgk", "highway=residential"},
                    {"dhl", "highway=residential"}},
                   std::move(options));
}

}  // namespace edsger::test
