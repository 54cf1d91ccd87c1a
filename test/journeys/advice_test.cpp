#include "test/fleet/fleet_server.hpp"
#include "test/journeys/dispatch.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// A van on its way from d to t, at p.
struct UnderWayVan : Dispatch {
  explicit UnderWayVan(const Map& drawn, std::string_view more = "") : Dispatch(drawn) {
    plan("dt", more);
    stand(10s);
    drive("p", 10s, 52_kmh);
    look_after();
    REQUIRE(news() == "planned, departed");
  }

  double distance() const { return journey().at("route").at("distance").number(); }
  bool has_advice() const { return journey().find("better_route") != nullptr; }
  void delay(double seconds) const {
    map.post_incidents(fmt::format(
        R"({{"id": "works", "kind": "roadworks", "geometry": {}, "delay_s": {}, "spillback": false, "end": {}}})",
        map.line("1c"), seconds, unix_seconds(noon + 5h)));
  }
};

}  // namespace

TEST_CASE("An accident ahead brings advice, which the driver may take or not", "[journeys]") {
  const Map map = round_map();
  UnderWayVan van(map, R"(, "time_windows": [null, [null, 1200]])");
  map.report({.on = "1c", .speed = 2_kmh, .mean_remaining = 2h});
  CHECK(van.news() == "incident, window_at_risk 0, better_route");
  const Value before = van.journey();
  const Value& better = before.at("better_route");
  CHECK(before.at("route").at("distance").number() == Approx(6000).epsilon(0.005));
  CHECK(better.at("distance").number() == Approx(8000).epsilon(0.005));
  CHECK(better.at("saving").number() ==
        Approx(before.at("route").at("duration").number() - better.at("duration").number())
            .margin(0.2));
  CHECK(better.at("fork").at("instruction").string() == "Turn left onto Hill Road");
  CHECK(better.at("fork").at("distance").number() == Approx(1000).epsilon(0.005));

  SECTION("By driving it") {
    van.drive("bm");
    CHECK(van.news() == "route_changed, window_safe 0");
    CHECK(van.distance() == Approx(6000).epsilon(0.005));
  }
  SECTION("By accepting it") {
    CHECK(van.send({"POST", "/journeys/v1/van/accept?offer=2"}).status == 409);
    CHECK(van.send({"POST", "/journeys/v1/van/accept?offer=1"}).status == 200);
    CHECK(van.mean(0) == better.at("duration").number());
    CHECK(van.news() == "route_changed, window_safe 0");
    CHECK(van.send({"POST", "/journeys/v1/van/accept"}).code() == "NoAdvice");
    map.send({"DELETE", "/incidents/v1/1c"});
    CHECK(van.news() == "better_route");
    CHECK(van.journey().at("better_route").at("fork").at("instruction").string() ==
          "Continue straight to stay on High Road");
    return;
  }
  SECTION("Not at all, which a wild fix does not show") {
    van.drive("b");
    van.apply(Dispatch::row(interpolate(map.at('b'), map.at('p'), 0.3), van.time += 30s));
    CHECK(van.news().empty());
    van.stand(10s);
    CHECK(van.journey().at("better_route").at("offer").integer() == 1);
    van.drive("1");
    CHECK(van.news() == "better_route_withdrawn");
  }
  SECTION("Not if it clears") {
    map.send({"DELETE", "/incidents/v1/1c"});
    CHECK(van.news() == "incident_cleared, window_safe 0, better_route_withdrawn");
  }
  CHECK_FALSE(van.has_advice());
}

TEST_CASE("Advice waits for a saving that is worth attention, and does not flap", "[journeys]") {
  const Map map = round_map();
  UnderWayVan van(map);
  van.delay(1000);
  const auto saving_now = [&] { return van.journey().at("better_route").at("saving").number(); };
  const double roughly = 1000 - saving_now();
  van.delay(roughly + 60);
  const double even = roughly + 60 - saving_now();
  van.delay(even);
  CHECK_THAT(van.news(), Contains("better_route_withdrawn"));
  van.delay(even + 25);
  CHECK_FALSE(van.has_advice());
  for (const double saving : {35, 25, 35, 15, 35}) {
    van.delay(even + saving);
    CHECK(saving_now() == Approx(saving).margin(2));
  }
  CHECK(van.news() == "better_route");
}

TEST_CASE("A road that will not open has no time, and the stops get the way round", "[journeys]") {
  const Map map = round_map();
  UnderWayVan van(map);
  map.report({.on = "1c", .kind = "closure"});
  const Value journey = van.journey();
  CHECK(journey.at("route").find("duration") == nullptr);
  CHECK(van.mean(0) == journey.at("better_route").at("duration").number());
  map.report({.on = "mn", .kind = "closure"});
  CHECK(van.stop(0).at("arrival").find("mean") == nullptr);
  CHECK_FALSE(van.has_advice());
}

TEST_CASE("A vehicle that is late meets the opening hours of that time", "[journeys]") {
  const Map map =
      Map::draw(R"(
          m-------n
          |       |
      d---b---1---c---t
  )",
                {{"db", "highway=primary"},
                 {"b1c", "highway=primary, motor_vehicle:conditional=no @ (12:30-22:00)"},
                 {"ct", "highway=primary"},
                 {"bmnc", "highway=primary"}},
                {.column = 250_m});
  Dispatch van(map);
  van.plan("dt");
  van.stand(10min);
  CHECK(van.journey().find("better_route") == nullptr);
  van.stand(30min);
  CHECK(van.journey().at("better_route").at("distance").number() == Approx(6000).epsilon(0.005));
}

TEST_CASE("Traffic outside a journey's corridor costs it nothing", "[journeys]") {
  const Map map = round_map();
  UnderWayVan van(map);
  const auto& tally = van.host.journeys->registry.tally;
  const auto work = [&] {
    van.look_after();
    return tally.pricings + tally.searches + tally.corridors;
  };
  const auto before = work();
  map.report({.on = "ax", .speed = 2_kmh, .mean_remaining = 2h});
  map.send({"DELETE", "/incidents/v1/ax"});
  map.report({.on = "te", .speed = 2_kmh, .mean_remaining = 2h});
  CHECK(work() == before);
  map.report({.on = "et", .speed = 2_kmh, .mean_remaining = 2h});
  CHECK(work() > before);
  CHECK(van.news() == "incident");
}

TEST_CASE("Measured speeds and the weather reach every vehicle's journeys", "[journeys][fleet]") {
  const Map map = round_map({.now = noon + 5h});
  const Map lorries = round_map({.vehicle = "truck", .now = noon + 5h});
  Dispatch office(map);
  office.host.add(lorries.dataset_path(), map.traffic_profile());
  office.plan("dt", R"(, "profile": "car")", "van");
  office.plan("dt", R"(, "profile": "truck", "height": 4)", "lorry");
  office.look_after();
  const std::string queue = fmt::format("from,to,speed_kmh\n{},{},4\n", int{'1'}, int{'c'});
  REQUIRE(office.send({"PUT", "/feeds/v1/loops", queue}).status == 200);
  REQUIRE(office.send({"PUT", "/conditions/v1", R"({"state": "rain"})"}).status == 200);
  CHECK(office.news() == "planned, planned, better_route, better_route");
  for (const auto& [id, profile] : {std::pair("van", "car"), {"lorry", "truck"}}) {
    const RouteAnswer route{
        office.send({.target = fmt::format("/route/v1/{}/{}", profile, map.coordinates("dt"))})};
    CHECK(office.journey(id).at("better_route").at("duration").number() == route.duration());
  }
  CHECK_THAT(office.plan("dt", R"(, "profile": "bus")").message(), Contains("car, truck"));
}

TEST_CASE("The policy gives the next decision in a driver's words", "[journeys][policy]") {
  const Map map = Map::draw(R"(
                          m-------n
                         /         \
      d---------------b-------1-------c---t
  )",
                            {{"db1ct", "highway=motorway, maxspeed=100, ref=A1"},
                             {"bm", "highway=motorway_link, destination=Hilltown"},
                             {"mn", "highway=primary, oneway=yes, maxspeed=50"},
                             {"nc", "highway=motorway_link"}},
                            {.column = 1_km});
  Dispatch van(map);
  van.plan("dt");
  CHECK(van.journey().find("decision") == nullptr);
  map.report({.on = "1c", .speed = 5_kmh, .mean_remaining = 30min});
  const Value decision = van.journey().at("decision");
  CHECK_THAT(decision.at("instruction").string(),
             Contains("If the accident on A1 heading east has") &&
                 Contains("take the exit on the left toward Hilltown") && Contains("straight"));
  CHECK(decision.at("location").items()[0].number() == Approx(map.at('b').lon()).margin(1e-5));
}

}  // namespace edsger::test
