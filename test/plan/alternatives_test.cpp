#include <catch2/catch.hpp>

#include "test/agreement/busy_day.hpp"

// The same roads get the same departure and the same odds, however they are asked for.

namespace edsger::test {
namespace {

constexpr const char* with_roads = "&overview=full&geometries=geojson&distribution=true";

std::vector<graph::Coordinate> points_of(const Value& route) {
  std::vector<graph::Coordinate> points;
  for (const Value& point : route.at("geometry").at("coordinates").items())
    points.push_back(traffic::read_coordinate(point));
  return points;
}

RouteAnswer evaluate_roads_of(const Served& map, const Value& route, const std::string& when) {
  std::vector<std::string> pairs;
  for (const graph::Coordinate point : points_of(route))
    pairs.push_back("[" + BusyDay::text(point) + "]");
  return {map.send({"POST", "/evaluate/v1/driving?path=planned&" + when + with_roads,
                    fmt::format(R"({{"geometry": [{}]}})", fmt::join(pairs, ","))})};
}

/// The route of `algorithm=static` through the middles of a route's segments, which face its way.
RouteAnswer retrace(const Served& map, const Value& route, const std::string& when) {
  const std::vector<graph::Coordinate> line = points_of(route);
  std::string points = BusyDay::text(line.front()) + ";";
  std::string bearings = ";";
  std::size_t count = 1;
  for (std::size_t i = 1; i < line.size(); ++i) {
    if (distance(line[i - 1], line[i]) < 60_m) continue;
    points += BusyDay::text(interpolate(line[i - 1], line[i], 0.5)) + ";";
    bearings += fmt::format("{},20;", std::lround(bearing(line[i - 1], line[i]).count()) % 360);
    ++count;
  }
  return {map.get(
      fmt::format("/route/v1/driving/"
                  "{}{}?algorithm=static&continue_straight=true&waypoints=0;{}&bearings={}&{}{}",
                  points, BusyDay::text(line.back()), count, bearings, when, with_roads))};
}

/// A figure may be rounded the other way, since a line is traced to the centimetre.
void check_same_odds(const Value& one, const Value& other) {
  REQUIRE((one.find("depart_at") == nullptr) == (other.find("depart_at") == nullptr));
  if (one.find("depart_at") != nullptr) {
    CHECK(one.at("depart_at").string() == other.at("depart_at").string());
    CHECK(one.at("confidence_met").boolean() == other.at("confidence_met").boolean());
  }
  for (const Value& figure : one.at("reliability").members()) {
    CAPTURE(figure.key());
    const Value& same = other.at("reliability").at(figure.key());
    if (figure.is_list()) {
      CHECK(figure.items().back().items()[0].number() ==
            Approx(same.items().back().items()[0].number()).epsilon(0.001));
    } else {
      CHECK(figure.number() == Approx(same.number()).margin(figure.number() > 1 ? 0.11 : 2e-4));
    }
  }
  REQUIRE(one.at("incidents").size() == other.at("incidents").size());
  for (std::size_t i = 0; const Value& met : one.at("incidents").items()) {
    CHECK(met.at("probability_on_arrival").number() ==
          Approx(other.at("incidents").items()[i++].at("probability_on_arrival").number())
              .margin(2e-4));
  }
}

/// A motorway, and a slower road round its middle.
Map two_ways(const std::string& more_tags = "", const std::string& vehicle = "car") {
  return Map::draw(R"(
      a---b-----1-----c---f
          |           |
          d---g---h---e
  )",
                   {{"ab", "highway=trunk"},
                    {"b1c", "highway=trunk"},
                    {"cf", "highway=trunk"},
                    {"bdg", "highway=trunk"},
                    {"gh", "highway=trunk" + more_tags},
                    {"hec", "highway=trunk"}},
                   {.column = 500_m, .vehicle = vehicle});
}

}  // namespace

TEST_CASE("Each alternative leaves as late as its own roads allow", "[plan]") {
  const Map map = two_ways("", GENERATE("car", "truck"));
  map.report({.on = "1c", .speed = 10_kmh, .mean_remaining = 2h});
  map.report({.on = "gh", .speed = 40_kmh, .mean_remaining = 1h});
  // The second is in the evening rush.
  const std::string when = GENERATE("arrive_by=2026-03-10T13:00Z&confidence=0.9",
                                    "arrive_by=2026-03-10T17:20Z&confidence=0.9");
  const RouteAnswer answer = map.route("a", "f", "alternatives=2&" + when + with_roads);
  const auto routes = answer.json.at("routes").items();
  REQUIRE(routes.size() == 2);
  CHECK(routes[0].at("depart_at").string() != routes[1].at("depart_at").string());
  check_same_odds(routes[0], map.route("a", "f", when + with_roads).route());
  for (const Value& route : routes) {
    CHECK(route.at("confidence_met").boolean());
    CHECK(route.at("reliability").at("on_time_probability").number() == Approx(0.9).margin(0.005));
    CHECK(route.at("legs").items()[0].at("duration").number() == route.at("duration").number());
  }
  const RouteAnswer evaluated = evaluate_roads_of(map, routes[1], when);
  check_same_odds(routes[1], evaluated.route());
  CHECK(routes[1].at("duration").number() == Approx(evaluated.duration()).margin(0.11));
}

TEST_CASE("An alternative that cannot be in time says so", "[plan]") {
  const bool shut_now = GENERATE(false, true);
  const Map map = two_ways(shut_now ? ", access:conditional=no @ (Mo-We)" : "");
  map.report({.on = "1c", .speed = shut_now ? 40_kmh : 60_kmh, .ends_in = 48h});
  const double best = map.route("a", "f").route().at("reliability").at("p90").number();
  const Instant deadline = shut_now ? noon + 36h + 5min : noon + Seconds(best + 5);
  const RouteAnswer answer =
      map.route("a", "f", "alternatives=1&arrive_by=" + format_instant(deadline));
  const auto routes = answer.json.at("routes").items();
  REQUIRE(routes.size() == 2);
  CHECK(routes[0].at("confidence_met").boolean());
  CHECK_FALSE(routes[1].at("confidence_met").boolean());
  CHECK(routes[1].at("depart_at").string() ==
        (shut_now ? routes[0].at("depart_at").string() : format_instant(noon)));
}

TEST_CASE("Alternatives on a real map agree with their roads given as a line or by points",
          "[plan][real]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  if (!extract) return;
  const Served map(*extract, {.vehicle = GENERATE("car", "truck"), .now = noon + 4h});
  BusyDay day(map, noon + 4h, 1);
  map.post_incidents(day.incidents(11));
  std::size_t alternatives = 0;
  std::size_t compared = 0;
  for (int trip = 0; trip < 24; ++trip) {
    const std::string when =
        trip % 3 > 0 ? "arrive_by=2026-03-10T17:15Z" : "depart_at=2026-03-10T16:50Z";
    const std::string ends = BusyDay::text(day.point()) + ";" + BusyDay::text(day.point());
    CAPTURE(ends, when);
    const Answer answer =
        map.get("/route/v1/driving/" + ends + "?alternatives=2&" + when + with_roads);
    for (const Value& route : answer.json.at("routes").items().subspan(1)) {
      ++alternatives;
      for (const RouteAnswer& same :
           {evaluate_roads_of(map, route, when), retrace(map, route, when)}) {
        // Between two of the points, other roads may be quicker at free flow.
        if (same.status != 200 || std::abs(same.distance() - route.at("distance").number()) > 0.2)
          continue;
        ++compared;
        check_same_odds(route, same.route());
      }
    }
  }
  CHECK(alternatives >= 20);
  CHECK(compared >= alternatives * 3 / 2);
}

TEST_CASE("Points that only shape a route have no say in its figures", "[plan]") {
  const Map map = two_ways();
  map.report({.on = "1c", .speed = 10_kmh, .mean_remaining = 5h});
  map.report({.on = "ge", .speed = 40_kmh, .mean_remaining = 3h});
  const std::string when = GENERATE("arrive_by=2026-03-10T16:05Z", "depart_at=2026-03-10T15:55Z");
  const RouteAnswer answer = map.route("a", "f", "alternatives=1&" + when + with_roads);
  REQUIRE(answer.json.at("routes").size() == 2);
  for (const Value& route : answer.json.at("routes").items()) {
    const RouteAnswer again = retrace(map, route, when);
    CHECK(again.route().at("legs").size() == 1);
    check_same_odds(route, again.route());
  }
  const RouteAnswer shaped = map.route("a", "dghf", "waypoints=0;4&" + when + with_roads);
  REQUIRE(answer.via() == shaped.via());
  check_same_odds(answer.route(), shaped.route());
  CHECK(shaped.duration() == answer.duration());
}

TEST_CASE("A static route meets opening hours when the model expects it to", "[plan]") {
  const std::string when = GENERATE("depart_at=2026-03-10T12:00Z", "arrive_by=2026-03-10T12:22Z");
  const Map map = two_ways(", access:conditional=no @ (00:00-12:12)");
  map.report({.on = "ab", .speed = 20_kmh, .ends_in = 2h, .kind = "roadworks"});
  map.report({.on = "1c", .speed = 0_kmh, .kind = "closure"});
  const RouteAnswer best = map.route("a", "f", when + with_roads);
  REQUIRE(best.via() == "abdghecf");
  check_same_odds(best.route(), retrace(map, best.route(), when).route());
  check_same_odds(best.route(), map.route("a", "f", "algorithm=live&" + when + with_roads).route());

  // At free flow it would pass before the road shuts for longer than anyone waits.
  const Map shutting = two_ways(", access:conditional=no @ (12:05-24:00); no @ (We)");
  shutting.report({.on = "ab", .speed = 20_kmh, .ends_in = 2h, .kind = "roadworks"});
  const RouteAnswer late = shutting.route("a", "def", "algorithm=static");
  REQUIRE(late.via() == "abdghecf");
  CHECK(late.route().at("reliability").find("mean") == nullptr);
}

}  // namespace edsger::test
