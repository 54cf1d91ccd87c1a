#pragma once

#include <fmt/format.h>

#include "edsger/base/time.hpp"
#include "edsger/graph/segments.hpp"
#include "edsger/routing/router.hpp"
#include "test/support/map.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {

/// Draws trips on a map, and all kinds of live traffic along such trips.
class BusyDay {
 public:
  BusyDay(const Served& map, Instant now, unsigned seed) : dice(seed), map_(map), now_(now) {}

  /// On a road that every vehicle may use and no island holds, and some metres from a junction.
  graph::Coordinate point() {
    constexpr auto joined = graph::Edge::reaches_network | graph::Edge::reached_from_network;
    while (true) {
      const graph::Edge& edge =
          map_.roads().edges[graph::EdgeId(dice.below(map_.roads().first_copy().index()))];
      if (edge.flags % graph::Edge::toll != joined ||
          edge.road_class > graph::RoadClass::residential || edge.length() < 50_m)
        continue;
      return point_on({edge.heading, 0_m, edge.length() * dice.between(0.1, 0.9)});
    }
  }

  /// The free-flow route of a trip of at least three kilometres.
  routing::Route trip() {
    while (true) {
      try {
        routing::Route route = router_.route(map_.engine().model, {},
                                             {.locations = {{point()}, {point()}},
                                              .algorithm = routing::Algorithm::free_flow,
                                              .now = now_,
                                              .assessed = false});
        if (route.distance() > 3_km) return route;
      } catch (const routing::NoRoute&) {
        continue;
      }
    }
  }

  /// Whole edges in a row from the middle of a route, which are about so long.
  std::vector<graph::Stretch> road_on(const routing::Route& route, Metres wanted) {
    const std::vector<routing::Drive>& drives = route.legs.front().drives;
    std::vector<graph::Stretch> road;
    for (std::size_t i = dice.below(drives.size()); i < drives.size() && wanted > 0_m; ++i) {
      const Metres length = std::min(drives[i].to - drives[i].from, std::max(wanted, 20_m));
      road.push_back(
          {map_.roads().edges[drives[i].edge].heading, drives[i].from, drives[i].from + length});
      wanted -= length;
    }
    return road;
  }

  /// The JSON [[LON, LAT], ...].
  std::string line(std::span<const graph::Stretch> road) const {
    std::vector<graph::Coordinate> points;
    for (const graph::Stretch& stretch : road) map_.roads().append_shape(stretch, points);
    return line_through(points);
  }
  std::string line(const routing::Route& route) const {
    return line_through(route.shape(map_.roads()));
  }
  static std::string text(graph::Coordinate point) {
    return fmt::format("{},{}", point.lon(), point.lat());
  }

  /// Records with commas between. They take turns at every kind of effect and of lifetime.
  std::string incidents(std::size_t count) {
    std::vector<std::string> records;
    while (records.size() < count) {
      const std::string soon = format_instant(now_ + Seconds(std::round(dice.between(120, 1800))));
      const std::string later =
          format_instant(now_ + Seconds(std::round(dice.between(2000, 7200))));
      const std::array<std::string, 12> kinds{
          R"("kind": "accident")",
          R"("kind": "congestion")",
          R"("kind": "roadworks", "speed_factor": 0.6)",
          fmt::format(R"("kind": "incident", "delay_s": {:.0f})", dice.between(60, 400)),
          fmt::format(R"("kind": "accident", "speed_kmh": 0, "mean_remaining_s": {:.0f})",
                      dice.between(120, 1200)),
          fmt::format(R"("kind": "closure", "start": "{}", "end": "{}")", soon, later),
          fmt::format(R"("kind": "congestion", "speed_kmh": {:.0f}, "mean_remaining_s": 1500)",
                      dice.between(5, 30)),
          fmt::format(R"("kind": "roadworks", "speed_kmh": 15, "end": "{}")", soon),
          fmt::format(R"("kind": "other", "speed_factor": 0.4, "start": "{}", "probability": 0.6)",
                      soon),
          fmt::format(R"("kind": "closure", "end": "{}")", soon),
          R"("kind": "incident", "speed_factor": 0.3, "delay_s": 90)",
          R"("kind": "closure")"};
      const std::string& kind = kinds.at(records.size() % kinds.size());
      const bool closes = kind.find("closure") != std::string::npos;
      const auto road = road_on(trip(), Metres(closes ? 100 : dice.between(300, 1500)));
      records.push_back(
          fmt::format(R"({{"id": "{}", "geometry": {}, {}}})", records.size(), line(road), kind));
    }
    return fmt::format("{}", fmt::join(records, ","));
  }

  /// A speed for each segment of a road, as rows of a feed.
  std::string speeds_on(std::span<const graph::Stretch> road, double speed_kmh) const {
    std::vector<graph::Segment> segments;
    for (const graph::Stretch& stretch : road) append_segments(map_.roads(), stretch, segments);
    std::string rows;
    for (const graph::Segment& segment : segments) {
      rows += fmt::format("{},{},{}\n", static_cast<std::int64_t>(segment.from),
                          static_cast<std::int64_t>(segment.to), speed_kmh);
    }
    return rows;
  }
  /// Those of some roads, of which most are slow.
  std::string speeds(std::size_t roads) {
    std::string rows;
    for (std::size_t i = 0; i < roads; ++i)
      rows += speeds_on(road_on(trip(), Metres(dice.between(500, 3000))),
                        std::round(dice.between(10, 70)));
    return rows;
  }

  Dice dice;

 private:
  static std::string line_through(const std::vector<graph::Coordinate>& points) {
    std::vector<std::string> pairs;
    for (const graph::Coordinate point : points) pairs.push_back("[" + text(point) + "]");
    return fmt::format("[{}]", fmt::join(pairs, ","));
  }
  graph::Coordinate point_on(const graph::Stretch& stretch) const {
    std::vector<graph::Coordinate> points;
    map_.roads().append_shape(stretch, points);
    return points.back();
  }

  const Served& map_;
  Instant now_;
  routing::Router router_;
};

}  // namespace edsger::test
