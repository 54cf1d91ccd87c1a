#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "test/support/map.hpp"

namespace edsger::test {
namespace {

/// A kilometre from point to point, which takes 36 s. Its last part opens at 15:00.
Map draw_only_road(const std::string& traffic) {
  return Map::draw("a-1-2-3-4-5-b-c",
                   {{"a12", std::string(motorway_100) + ", ref=A7"},
                    {"2345b", std::string(motorway_100) + ", ref=A7"},
                    {"bc", std::string(motorway_100) +
                               ", name=Dike, motor_vehicle:conditional=no @ (06:00-15:00)"}},
                   {.column = 500_m, .traffic = traffic});
}

}  // namespace

TEST_CASE("A route lists its wait for a closure to end", "[plan][waits]") {
  const Map map = draw_only_road("default");
  const double open = map.route("a", "b").duration();
  CHECK(map.route("a", "b").route().find("waits") == nullptr);
  map.report({.on = "123", .speed = 0_kmh, .ends_in = 14 * 24h, .kind = "closure"});

  const std::string points = map.coordinates("ab");
  const Answer evaluated =
      map.send({"POST", "/evaluate/v1/car", R"({"geometry": )" + map.line("a12345b") + "}"});
  const Answer routed = map.get("/route/v1/car/" + points);
  const Answer tour =
      map.get("/trip/v1/car/" + points + "?roundtrip=false&source=first&destination=last");
  for (const Value* route :
       {&routed.json.at("routes").items()[0], &evaluated.json.at("routes").items()[0],
        &tour.json.at("trips").items()[0]}) {
    REQUIRE(route->at("waits").items().size() == 1);
    const Value& wait = route->at("waits").items()[0];
    CHECK(wait.at("incident").string() == "123");
    CHECK(wait.at("road").string() == "A7");
    CHECK(wait.at("end").string() == "2026-03-24T12:00:00Z");
    CHECK(distance(traffic::read_coordinate(wait.at("location")), map.at('1')) < 5_m);
    CHECK(wait.at("duration").number() == Approx(route->at("duration").number() - open).margin(60));
  }
}

TEST_CASE("A trip meets the closure that begins while it waits for another", "[plan][waits]") {
  const Map map = draw_only_road("default");
  map.report({.on = "12", .speed = 0_kmh, .ends_in = 72h, .kind = "closure"});
  for (int night = 0; night < 30; ++night) {
    map.report({.on = "45",
                .speed = 0_kmh,
                .starts_in = night * 24h + 20h,
                .ends_in = night * 24h + 29h,
                .kind = "closure",
                .id = fmt::format("night-{}", night)});
  }
  const RouteAnswer answer = map.route("a", "b");
  CHECK(answer.route().at("incidents").items().size() == 31);
  const auto waits = answer.route().at("waits").items();
  REQUIRE(waits.size() == 2);
  CHECK(waits[1].at("incident").string() == "night-2");
  CHECK(answer.duration() == Approx(77 * 3600).margin(150));
}

TEST_CASE("Waits are in driving order, and hold only the time spent standing", "[plan][waits]") {
  const Map map = draw_only_road("none");
  map.report({.on = "a1", .speed = 20_kmh, .ends_in = 1h, .kind = "roadworks"});
  map.report({.on = "12", .speed = 0_kmh, .ends_in = 10min, .kind = "closure"});
  map.report({.on = "23", .speed = 0_kmh, .ends_in = 5min, .kind = "closure"});  // over by then
  map.report({.on = "45", .speed = 0_kmh, .mean_remaining = 30min});
  const RouteAnswer answer = map.route("a", "c");
  const auto waits = answer.route().at("waits").items();
  REQUIRE(waits.size() == 3);
  CHECK(waits[0].at("incident").string() == "12");
  CHECK(waits[0].at("duration").number() == Approx(600 - 180).margin(1));
  CHECK(waits[1].at("incident").string() == "45");
  CHECK(waits[1].at("duration").number() ==
        Approx(1800 * std::exp(-(600 + 3 * 36) / 1800.0)).epsilon(0.01));
  CHECK(waits[1].find("end") == nullptr);
  CHECK(waits[2].at("road").string() == "Dike");
  CHECK(waits[2].find("incident") == nullptr);
}

}  // namespace edsger::test
