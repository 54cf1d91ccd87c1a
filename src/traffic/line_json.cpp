#include "src/traffic/line_json.hpp"

#include "edsger/base/error.hpp"
#include "edsger/traffic/incident_report.hpp"
#include "src/graph/coordinate_system.hpp"

namespace edsger::traffic {
namespace {

graph::Coordinate read_projected(const Value& pair, const graph::CoordinateSystem& system) {
  const auto numbers = pair.items();
  if (numbers.size() != 2 && numbers.size() != 3) pair.fail("expected [east, north]");
  const auto [lon, lat] = system.from_east_and_north(numbers[0].number(), numbers[1].number());
  const auto point = graph::Coordinate::from_degrees(lon, lat);
  if (!point) pair.fail("lies nowhere on Earth");
  return *point;
}

}  // namespace

std::vector<graph::Coordinate> read_points(const Value& geometry) {
  graph::CoordinateSystem system;
  if (geometry.is_table()) system = system.within(geometry);
  std::vector<graph::Coordinate> line;
  (geometry.is_table() ? geometry.at("coordinates") : geometry)
      .for_each_item([&](const Value& point) {
        line.push_back(system.is_wgs84() ? read_coordinate(point) : read_projected(point, system));
      });
  return line;
}

}  // namespace edsger::traffic
