#pragma once

#include <fmt/format.h>

#include "edsger/base/time.hpp"
#include "test/feeds/town.hpp"

namespace edsger::test {

/// Eastwards at 100 km/h. From 'A' to 'z' there is a node every 125 m, and between 'F' and 't'
/// lie 40 segments, which are 5 km.
struct Motorway : Map {
  static inline const std::string nodes = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

  explicit Motorway(std::string traffic = "none", Instant now = noon)
      : Map(Map::draw(nodes,
                      {{nodes.substr(0, 20), motorway_100}, {nodes.substr(19), motorway_100}},
                      {.column = 125_m, .traffic = std::move(traffic), .now = now})) {}

  /// "LON,LAT" at a distance from 'F'.
  std::string point(double metres) const {
    const graph::Coordinate place = graph::interpolate(at('F'), at('t'), metres / 5000);
    return fmt::format("{},{}", place.lon(), place.lat());
  }
  static std::string segments(double speed_kmh) {
    std::string rows;
    for (std::size_t i = 5; i < 45; ++i)
      rows += fmt::format("{},{},{}\n", int{nodes[i]}, int{nodes[i + 1]}, speed_kmh);
    return rows;
  }
  std::string detectors(double speed_kmh, Seconds age = 0s) const {
    std::string rows = "lon,lat,bearing,time,speed_kmh\n";
    for (int i = 0; i < 6; ++i)
      rows += fmt::format("{},90,{},{}\n", point((i + 0.5) * 5000 / 6), format_instant(noon - age),
                          speed_kmh);
    return rows;
  }
  std::string jam(double speed_kmh) const {
    return fmt::format(
        R"({{"jams": [{{"uuid": 1, "speed": {}, "line": [{{"x": {}, "y": {}}}, {{"x": {}, "y": {}}}]}}]}})",
        speed_kmh / 3.6, at('F').lon(), at('F').lat(), at('t').lon(), at('t').lat());
  }

  routing::Outlook outlook(Seconds departs_in = 0s) const {
    return plan("Az", departs_in).value().outlook;
  }
  double mean(Seconds departs_in = 0s) const { return outlook(departs_in).mean.count(); }
  /// At the speeds of now, over the 5 km.
  double speed_now() const {
    return 3.6 * 5000 / plan("Ft", 0s, routing::Algorithm::live).value().duration().count();
  }
};

inline double applied_by(const Answer& answer) {
  return answer.json.at("applied").number();
}

}  // namespace edsger::test
