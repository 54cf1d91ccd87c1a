#pragma once

#include <cmath>

#include "edsger/base/text.hpp"
#include "test/detectors/motorway.hpp"

namespace edsger::test {

/// 6 km from west to east, at 85 km/h both ways. 'm' is its middle, and each dash or letter 250 m.
struct TwoWayRoad : Map {
  static constexpr int free = 85;

  TwoWayRoad()
      : Map(Map::draw("a---b---c--lmn--d---e---f",
                      {{"abcmdef", "highway=motorway, oneway=no, maxspeed=85"}},
                      {.column = 250_m, .traffic = "none"})) {}

  /// In whole km/h. "ln" is eastwards through the middle, and "nl" westwards.
  long speed_on(std::string_view ends) const {
    const routing::Route route = plan(ends, 0s, routing::Algorithm::live).value();
    return std::lround(in_kmh(route.distance() / route.duration()));
  }
  std::string wkt(std::string_view ends) const {
    return fmt::format("\"LINESTRING ({} {}, {} {})\"", at(ends[0]).lon(), at(ends[0]).lat(),
                       at(ends[1]).lon(), at(ends[1]).lat());
  }
};

}  // namespace edsger::test
