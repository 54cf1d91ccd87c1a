#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes one itself
#include <boost/geometry/algorithms/is_valid.hpp>
#include <boost/geometry/geometries/multi_polygon.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/polygon.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "src/routing/reach/raster.hpp"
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

struct Agreement {
  int inside = 0;
  int outside = 0;
  int wrong = 0;

  /// With routes to random points on the roads, but for those within `margin` of the contour.
  Agreement(const Served& map, Coordinate origin, double contour, bool p90, double margin,
            int points) {
    const Area area = area_in(ask_isochrone(
        map, origin, fmt::format("contours={}{}", contour, p90 ? "&confidence=0.9" : "")));
    Dice dice(1);
    for (int i = 0; i < points; ++i) {
      const graph::LinkId link(dice.below(map.roads().links.size()));
      std::vector<Coordinate> line;
      map.roads().append_shape(
          {{link, false}, 0_m, map.roads().length(link) * dice.between(0.05, 0.95)}, line);
      const RouteAnswer answer{
          map.get(fmt::format("/route/v1/car/{},{};{},{}?overview=false", origin.lon(),
                              origin.lat(), line.back().lon(), line.back().lat()))};
      if (answer.status != 200) continue;
      const double time = answer.route().at("reliability").at(p90 ? "p90" : "mean").number();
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
