#pragma once

#include <fmt/format.h>

#include "edsger/routing/router.hpp"
#include "edsger/traffic/simulator.hpp"
#include "test/support/random_map.hpp"

// A small map with known speeds, and simulated traces on it.

namespace edsger::test {

inline constexpr std::string_view ladder_picture = R"(
    a---b---c---d---e
    |       |       |
    f---g---h---i---j
)";

/// Two roads of 6.4 km, with three rungs. No trip along one is too short to count as plain.
inline std::vector<DrawnWay> ladder_ways(bool cut = false) {
  const std::string road = "highway=primary, maxspeed=60";
  std::vector<DrawnWay> ways{{"fghij", road}, {"af", road}, {"ch", road}, {"ej", road}};
  if (!cut) ways.push_back({"abcde", road});
  if (cut) ways.insert(ways.begin(), {{"ed", road}, {"dc", road}, {"cb", road}, {"ba", road}});
  return ways;
}

/// The upper road runs east at 75 km/h until noon, and at 42 after that. All else has free flow.
inline Map true_ladder() {
  const Drawing drawing(ladder_picture, ladder_ways(), {.column = 400_m});
  return Map::draw(ladder_picture, ladder_ways(),
                   {.column = 400_m,
                    .traffic = fmt::format(R"(
      format_version = 2
      based_on = "everyday"
      road = [{{ geometry = {}, speed_kmh = [75, 42] }}]
      [typical]
      slowdown = 0
      terminal_delay_s = 0
      junction_delay_s = {{ crossing = 0, give_way = 0, side_street = 0 }}
      variation.town = {{ trip = 0.15, local_s = 6 }}
      variation.open_road = {{ trip = 0.15, local_s = 6 }}
  )",
                                           drawing.line("abcde"))});
}

/// Trips along one of the long roads on ten days, with a fix about every 530 m.
inline std::string simulated_traces(const Map& map, int count, unsigned seed) {
  const graph::RoadGraph& roads = map.roads();
  const auto outset = traffic::Outset::given(map.engine().model, noon - 12h, {});
  traffic::Simulator simulator(outset, std::make_shared<traffic::IncidentSet>());
  Dice dice(seed);
  std::string text = "trip,time,lon,lat\n";
  for (int trip = 0; trip < count; ++trip) {
    simulator.redraw(markov::Random(seed + 100 * static_cast<unsigned>(trip)));
    traffic::Vehicle vehicle{noon - 12h + Seconds(std::round(dice.between(0, 10 * 86400)))};
    const auto route = map.plan(dice.pick(std::array{"ae", "ae", "ea", "fj", "jf"}), 0s,
                                routing::Algorithm::free_flow);
    const auto add_fix = [&](graph::Coordinate point) {
      text += fmt::format(
          "{},{:.2f},{:.6f},{:.6f}\n", trip, vehicle.time.time_since_epoch().count(),
          point.lon() + dice.between(-3e-5, 3e-5), point.lat() + dice.between(-3e-5, 3e-5));
    };
    add_fix(route->waypoints.front().location);
    for (const routing::Drive& drive : route->legs.front().drives) {
      const graph::Edge& edge = roads.edges[drive.edge];
      simulator.turn(vehicle, drive.edge, drive.turn);
      for (int part = 0; part < 6 && drive.to > drive.from; ++part) {
        const graph::Stretch stretch{edge.heading,
                                     drive.from + (drive.to - drive.from) * (part / 6.0),
                                     drive.from + (drive.to - drive.from) * ((part + 1) / 6.0)};
        simulator.drive(vehicle, edge, stretch.from, stretch.to);
        std::vector<graph::Coordinate> line;
        roads.append_shape(stretch, line);
        add_fix(line.back());
      }
    }
  }
  return text;
}

inline double figure_at(const Served& map, const Drawing& drawing, std::string_view trip,
                        Seconds after_noon, std::string_view name) {
  const RouteAnswer answer{
      map.get(fmt::format("/route/v1/car/{}?depart_at={}", drawing.coordinates(trip),
                          format_instant(noon + after_noon)))};
  return answer.route().at("reliability").at(name).number();
}

}  // namespace edsger::test
