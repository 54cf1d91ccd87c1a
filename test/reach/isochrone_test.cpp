#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes one itself
#include <boost/geometry/algorithms/is_valid.hpp>
#include <boost/geometry/geometries/multi_polygon.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/polygon.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "src/routing/reach/raster.hpp"
#include "test/agreement/busy_day.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using graph::Coordinate;
using Area = std::vector<routing::Polygon>;

/// By the number of rings that a ray to the east crosses.
bool holds(const Area& area, Coordinate point) {
  bool inside = false;
  for (const routing::Polygon& polygon : area) {
    for (const routing::Ring& ring : polygon) {
      for (std::size_t i = 1; i < ring.size(); ++i) {
        const Coordinate a = ring[i - 1];
        const Coordinate b = ring[i];
        if ((a.y > point.y) == (b.y > point.y)) continue;
        if (point.x < a.x + 1.0 * (point.y - a.y) / (b.y - a.y) * (b.x - a.x)) inside = !inside;
      }
    }
  }
  return inside;
}

/// Boost's verdict, by the rules of the OGC and with outer rings anticlockwise.
std::string validity_of(const Area& area) {
  namespace model = boost::geometry::model;
  model::multi_polygon<model::polygon<model::d2::point_xy<double>, false>> all;
  for (const routing::Polygon& polygon : area) {
    auto& copy = all.emplace_back();
    for (const routing::Ring& ring : polygon) {
      auto& points = &ring == polygon.data() ? copy.outer() : copy.inners().emplace_back();
      for (const Coordinate point : ring) points.emplace_back(point.x, point.y);
    }
  }
  std::string message;
  return boost::geometry::is_valid(all, message) ? "valid" : message;
}

Area area_in(const Answer& answer, std::size_t feature = 0) {
  const Value& geometry = answer.json.at("features").items()[feature].at("geometry");
  const Value& coordinates = geometry.at("coordinates");
  Area area;
  for (const Value& polygon : geometry.at("type").string() == "Polygon" ? std::span(&coordinates, 1)
                                                                        : coordinates.items()) {
    area.emplace_back();
    for (const Value& ring : polygon.items()) {
      area.back().emplace_back();
      for (const Value& point : ring.items()) {
        area.back().back().push_back(traffic::read_coordinate(point));
      }
    }
  }
  return area;
}

Answer ask_isochrone(const Served& map, Coordinate origin, std::string_view options) {
  return map.get(fmt::format("/isochrone/v1/car/{},{}?{}", origin.lon(), origin.lat(), options));
}

/// Those of some points that an isochrone about another holds.
std::string held_by(const Map& map, char point, std::string_view options, std::string_view names) {
  const Answer answer = ask_isochrone(map, map.at(point), options);
  REQUIRE(answer.code() == "Ok");
  const Area area = area_in(answer);
  CHECK(validity_of(area) == "valid");
  std::string held;
  std::ranges::copy_if(names, std::back_inserter(held),
                       [&](char name) { return holds(area, map.at(name)); });
  return held;
}

struct Agreement {
  int inside = 0;
  int outside = 0;
  int wrong = 0;

  /// With routes to random points on the roads, but for those within `margin` of the contour. With
  /// a time to arrive by, they are routes from those points.
  Agreement(const Served& map, Coordinate origin, double contour, bool p90, double margin,
            int points, std::optional<Instant> arrive_by = {}) {
    const Area area = area_in(
        ask_isochrone(map, origin,
                      fmt::format("contours={}{}{}", contour, p90 ? "&confidence=0.9" : "",
                                  arrive_by ? "&arrive_by=" + format_instant(*arrive_by) : "")));
    const std::string departure =
        arrive_by ? "&depart_at=" + format_instant(*arrive_by - Seconds(contour)) : "";
    Dice dice(1);
    for (int i = 0; i < points; ++i) {
      const graph::LinkId link(dice.below(map.roads().links.size()));
      std::vector<Coordinate> line;
      map.roads().append_shape(
          {{link, false}, 0_m, map.roads().length(link) * dice.between(0.05, 0.95)}, line);
      const auto [from, to] =
          arrive_by ? std::pair(line.back(), origin) : std::pair(origin, line.back());
      const RouteAnswer answer{
          map.get(fmt::format("/route/v1/car/{};{}?overview=false{}", BusyDay::text(from),
                              BusyDay::text(to), departure))};
      if (answer.status != 200) continue;
      // A route moves its end off a road that cannot be reached.
      const double moved =
          answer.json.at("waypoints").items()[arrive_by ? 0 : 1].at("distance").number();
      const double time =
          moved > 1 ? infinity : answer.route().at("reliability").at(p90 ? "p90" : "mean").number();
      if (std::abs(time - contour) <= margin) continue;
      ++(time < contour ? inside : outside);
      if (holds(area, line.back()) != (time < contour)) ++wrong;
    }
  }
};

}  // namespace

TEST_CASE("The outline of any cells is valid, and holds just their centres", "[isochrone]") {
  const routing::Raster raster({{50'000'000, 520'000'000}, {50'030'000, 520'020'000}}, 0_m, 10_m);
  for (const double share : {0.2, 0.5, 0.6, 0.85}) {
    Dice dice(7);
    std::vector<std::uint8_t> inside(raster.size());
    for (int y = 1; y + 1 < raster.height(); ++y) {
      for (int x = 1; x + 1 < raster.width(); ++x) {
        inside[y * raster.width() + x] = dice.chance(share) ? 1 : 0;
      }
    }
    const Area area = raster.outline(inside);
    CHECK(validity_of(area) == "valid");
    int wrong = 0;
    for (int y = 0; y < raster.height(); ++y) {
      for (int x = 0; x < raster.width(); ++x) {
        const bool held = holds(area, raster.unproject({x + 0.5, y + 0.5}));
        wrong += held == (inside[y * raster.width() + x] != 0) ? 0 : 1;
      }
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("An isochrone follows the roads, with holes and closures", "[isochrone]") {
  const auto map =
      Map::draw(R"(
      a-----1-----b-2-3-4-5-6-e
      |           |
      |     o     |
      |           |
      d-----------c
  )",
                {{"abcda", "highway=primary, maxspeed=90"}, {"be", "highway=primary, maxspeed=90"}},
                {.column = 250_m, .traffic = "none"});
  const auto reached = [&](const Area& area) {
    std::string names;
    for (const char name : std::string_view("abcdeo123456")) {
      if (holds(area, map.at(name))) names += name;
    }
    return names;
  };
  const auto seconds_to = [&](std::string_view name) { return map.route("a", name).duration(); };
  const Answer answer = ask_isochrone(
      map, map.at('a'), fmt::format("contours=3600,{},1", (seconds_to("2") + seconds_to("3")) / 2));
  CHECK(reached(area_in(answer, 0)) == "abcde123456");
  CHECK(area_in(answer, 0).at(0).size() == 2);
  CHECK(reached(area_in(answer, 1)) == "abd12");
  CHECK(reached(area_in(answer, 2)) == "a");
  for (const std::size_t i : {0, 1, 2}) CHECK(validity_of(area_in(answer, i)) == "valid");
  CHECK(answer.json.at("features").items()[0].at("properties").at("contour").number() == 3600);

  map.report({.on = "45", .speed = 0_kmh, .kind = "closure"});
  const std::string before_it = reached(area_in(ask_isochrone(map, map.at('a'), "contours=3600")));
  CHECK((before_it == "abcd123" || before_it == "abcd1234"));

  const auto code = [&](std::string_view options) {
    return ask_isochrone(map, map.at('a'), options).code();
  };
  CHECK(code("contours=0") == "InvalidValue");
  CHECK(code("contours=60,,120") == "InvalidQuery");
  CHECK(code("contours=1,2,3,4,5,6,7,8,9,10,11") == "TooBig");
  CHECK(code("confidence=90") == "InvalidValue");
  CHECK(ask_isochrone(map, {}, "").code() == "NoSegment");
}

TEST_CASE("An isochrone leaves out the roads that it has not reached", "[isochrone]") {
  // The far bank is 100 m away, and the bridge 7 km.
  const std::string gap(136, '-');
  const std::string picture = fmt::format("d-4-5-6{0}c\na-1-2-3{0}b", gap);
  std::vector<DrawnWay> ways{{"a123b", "highway=primary"}, {"c654d", "highway=residential"}};
  const bool has_bridge = GENERATE(true, false);
  if (has_bridge) ways.push_back({"bc", "highway=primary"});
  const Map map = Map::draw(picture, ways, {.column = 50_m});
  const std::string contours = GENERATE("240", "240,1800", "240,14400,900");
  const std::string direction = GENERATE("", "&arrive_by=2026-03-10T18:00:00Z");
  CAPTURE(has_bridge, contours, direction);
  CHECK(held_by(map, '2', "contours=" + contours + direction, "a123d456") == "a123");
}

TEST_CASE("A short contour keeps its detail beside a long one, and lies within it", "[isochrone]") {
  const Served map(project_file("examples/amsterdam-almere.osm"), {});
  const Coordinate origin = Coordinate::parse("4.987,52.335").value();
  const Answer both = ask_isochrone(map, origin, "contours=7200,120,1500");
  CHECK(area_in(both, 1) == area_in(ask_isochrone(map, origin, "contours=120")));
  for (const auto& [inner, outer] : {std::pair(1, 2), std::pair(2, 0)}) {
    const Area around = area_in(both, outer);
    CHECK(validity_of(around) == "valid");
    for (const routing::Polygon& polygon : area_in(both, inner))
      CHECK(std::ranges::all_of(polygon.front(), [&](Coordinate at) { return holds(around, at); }));
  }
}

TEST_CASE("An isochrone does not draw a tunnel on the places above it", "[isochrone]") {
  const Map map = Map::draw(R"(
      a---b-------x-------c---d
              e-------f
  )",
                            {{"ab", "highway=motorway"},
                             {"bc", "highway=motorway, tunnel=yes"},
                             {"cd", "highway=motorway"},
                             {"ef", "highway=residential"}},
                            {.column = 50_m});
  CHECK(held_by(map, 'a', "contours=600", "axdef") == "ad");
}

TEST_CASE("An isochrone towards a point", "[isochrone]") {
  // A kilometre from point to point, which takes 36 s.
  const Map map = Map::draw("a-1-2-3-4-5-6-7-8-b", {{"a12345678b", motorway_100}},
                            {.column = 500_m, .traffic = "none"});
  const auto within = [&](int seconds, std::string_view time, std::string_view more = "") {
    return held_by(map, '7',
                   fmt::format("contours={}&arrive_by=2026-03-10T{}Z{}", seconds, time, more),
                   "12345678");
  };
  CHECK(within(90, "13:00:00") == "567");
  CHECK(within(130, "13:00:00") == "4567");

  SECTION("No trip leaves before now") {
    CHECK(within(130, "12:00:50") == "67");
    const Answer answer =
        ask_isochrone(map, map.at('7'), "contours=20,130&arrive_by=2026-03-10T12:00:50Z");
    const auto features = answer.json.at("features").items();
    CHECK(features[0].at("properties").at("depart_at").string() == "2026-03-10T12:00:30Z");
    CHECK(features[1].at("properties").at("depart_at").string() == "2026-03-10T12:00:00Z");
  }
  SECTION("A closure counts at the time of the trip") {
    map.report({.on = "345", .speed = 0_kmh, .starts_in = 1h, .ends_in = 2h, .kind = "closure"});
    CHECK(within(300, "12:59:00") == "1234567");
    CHECK(within(300, "13:30:00").ends_with("67"));
    CHECK(within(300, "13:30:00").size() <= 3);
    CHECK(within(300, "13:30:00", "&algorithm=static") == "1234567");
    // To pass before it closes, a trip leaves the point 2 half an hour and 108 s before the end.
    CHECK(within(1800 + 125, "13:30:00") == "234567");
    CHECK(within(300, "14:03:00") == "1234567");
  }
  SECTION("A closure that clears at random is waited for once") {
    map.report({.on = "345", .speed = 0_kmh, .mean_remaining = 10min});
    const double needed = map.route("2", "7").duration();
    const std::string by = format_instant(noon + Seconds(std::round(needed + 10))).substr(11, 8);
    CHECK(within(3600, by) == "1234567");
    CHECK(within(3600, by, "&confidence=0.9").find('2') == std::string::npos);
  }
  SECTION("It takes no departure, and no time that has passed") {
    CHECK(ask_isochrone(map, map.at('7'), "arrive_by=2026-03-10T13:00Z&depart_at=2026-03-10T12:30Z")
              .code() == "InvalidOptions");
    CHECK(ask_isochrone(map, map.at('7'), "arrive_by=2026-03-10T11:00Z").code() == "InvalidValue");
  }
}

TEST_CASE("An isochrone towards a point keeps to turn restrictions and opening hours",
          "[isochrone]") {
  const Map map = Map::draw(
      R"(
      a-1-b---c-2-d
          |   |
          3   4
          |   |
          e   f
  )",
      {{"ab", "highway=primary, oneway=yes"},
       {"bc", "highway=primary, oneway=yes"},
       {"cd", "highway=primary, oneway=yes"},
       {"eb", "highway=primary, oneway=yes"},
       {"fc", "highway=primary, oneway=yes, motor_vehicle:conditional=no @ (13:00-16:00)"}},
      {.relations = {{"from=eb, via=bc, to=cd", "type=restriction, restriction=no_straight_on"}},
       .column = 100_m});
  CHECK(held_by(map, '2', "contours=600&arrive_by=2026-03-10T12:50Z", "134") == "14");
  CHECK(held_by(map, '2', "contours=600&arrive_by=2026-03-10T15:00Z", "134") == "1");
}

TEST_CASE("An isochrone towards a point agrees with routes on a busy day", "[isochrone]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  if (!extract) return;
  const Instant rush = noon + 5h;
  const Served map(
      *extract, {.vehicle = GENERATE("car", "truck"), .time_zone = "Europe/Lisbon", .now = rush});
  BusyDay day(map, rush, 5);
  REQUIRE(map.post_incidents(day.incidents(48)).status == 200);
  REQUIRE(map.send({"PUT", "/feeds/v1/loops", day.speeds(12)}).status == 200);
  REQUIRE(map.send({"PUT", "/conditions/v1", R"({"state": "rain", "end": "2026-03-10T17:25Z"})"})
              .status == 200);
  const Coordinate point = Coordinate::parse("-8.6110,41.1496").value();
  for (const bool p90 : {false, true}) {
    const Agreement found(map, point, 1500, p90, 45, 400, rush + 40min);
    CHECK(std::min(found.inside, found.outside) > 20);
    CHECK(found.wrong <= (found.inside + found.outside) / 50);
  }
}

TEST_CASE("An isochrone agrees with routes", "[isochrone]") {
  for (unsigned seed = 1; seed <= 3; ++seed) {
    Dice dice(seed);
    const RandomGrid grid(dice, {.column = 250_m, .traffic = "default"});
    const Map map = grid.draw();
    map.report({.on = grid.walk(dice, 3), .speed = 10_kmh, .mean_remaining = 10min});
    for (const bool p90 : {false, true}) {
      CAPTURE(seed, p90);
      const Agreement found(map, map.at(grid.nodes[17]), 400, p90, 20, 150);
      CHECK(found.inside + found.outside > 100);
      CHECK(found.wrong <= 3);
      const Agreement towards(map, map.at(grid.nodes[17]), 400, p90, 20, 150, noon + 10min);
      CHECK(towards.inside + towards.outside > 100);
      CHECK(towards.wrong <= 3);
    }
  }
}

TEST_CASE("An isochrone agrees with routes in Porto", "[isochrone]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  if (!extract) return;
  const Served map(*extract, {.traffic = "default", .time_zone = "Europe/Lisbon"});
  const Coordinate origin = Coordinate::parse("-8.6110,41.1496").value();
  for (const bool p90 : {false, true}) {
    const Agreement found(map, origin, 1500, p90, 45, 400);
    CHECK(std::min(found.inside, found.outside) > 20);
    CHECK(found.wrong <= (found.inside + found.outside) / 50);
  }
}

}  // namespace edsger::test
