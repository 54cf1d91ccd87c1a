#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/routing/router.hpp"
#include "test/support/map.hpp"
#include "test/support/simulated.hpp"

// A global state with a start or an end holds for just that time, in every service.

namespace edsger::test {
namespace {

using Catch::Contains;

/// Rain alone, which takes a fifth of the speed. It comes once a day and lasts two hours.
constexpr const char* only_weather = R"(
format_version = 2
based_on = "none"
[global]
states = ["dry", "rain"]
rates_per_hour = [[0, 0.04], [0.5, 0]]
[[chain]]
classes = ["motorway"]
[[chain.state]]
name = "clear"
speed_factor = { dry = 1, rain = 0.8 }
)";

/// 50 km, which take half an hour when it is dry.
Map draw_long_motorway(const std::string& traffic) {
  return Map::draw("a-1-2-3-4-b", {{"a1234b", motorway_100}}, {.column = 5_km, .traffic = traffic});
}

Answer announce(const Map& map, std::optional<Seconds> start, std::optional<Seconds> end) {
  const auto field = [](std::string_view name, std::optional<Seconds> time) {
    return time ? fmt::format(R"(, "{}": "{}")", name, format_instant(noon + *time)) : "";
  };
  return map.send({"PUT", "/conditions/v1",
                   R"({"state": "rain")" + field("start", start) + field("end", end) + "}"});
}

std::string leaving_in(Seconds time) {
  return "depart_at=" + format_instant(noon + time);
}

}  // namespace

TEST_CASE("Rain lasts until its end, and begins at its start", "[conditions]") {
  const Map map = draw_long_motorway(only_weather);
  const auto seconds = [&](Seconds departs_in) {
    return map.route("a", "b", leaving_in(departs_in)).duration();
  };
  constexpr double dry = 1800;
  constexpr double wet = dry / 0.8;

  REQUIRE(announce(map, {}, 24h).status == 200);
  CHECK(seconds(0h) == Approx(wet).epsilon(0.001));
  CHECK(seconds(20h) == Approx(wet).epsilon(0.001));
  // A quarter of an hour in the rain covers 20 km, and the other 30 take 18 minutes.
  CHECK(seconds(24h - 15min) == Approx(900 + 1080).epsilon(0.003));
  CHECK(seconds(24h) == Approx(dry).epsilon(0.003));

  REQUIRE(announce(map, 5 * 24h, 5 * 24h + 3h).status == 200);
  CHECK(seconds(0h) == Approx(dry).epsilon(0.003));
  CHECK(seconds(20h) == Approx(dry).epsilon(0.02));
  CHECK(seconds(5 * 24h + 1h) == Approx(wet).epsilon(0.001));

  // A trip that waits for hours meets the weather of afterwards.
  map.report({.on = "12", .speed = 0_kmh, .ends_in = 5 * 24h + 1h, .kind = "closure"});
  CHECK(seconds(5 * 24h - 3h) == Approx(4 * 3600 + 0.8 * wet).margin(10));
  REQUIRE(map.send({"DELETE", "/incidents/v1/12"}).status == 200);

  // With no end, it stops by the profile's rates.
  REQUIRE(announce(map, {}, {}).status == 200);
  const double an_hour_after_now = seconds(1h);
  REQUIRE(announce(map, 10h, {}).status == 200);
  CHECK(seconds(11h) == Approx(an_hour_after_now).epsilon(0.001));
  CHECK(an_hour_after_now == Approx(dry + (wet - dry) * 0.55).epsilon(0.01));
}

TEST_CASE("Every service meets announced rain alike, and as the simulator does", "[conditions]") {
  const Map map = draw_long_motorway("default");
  map.report({.on = "23", .speed = 40_kmh, .ends_in = 40h, .kind = "roadworks"});
  REQUIRE(announce(map, 19h + 30min, 21h).status == 200);  // in the morning rush
  const Seconds departs_in =
      GENERATE(18h + 0min, 19h + 10min, 19h + 45min, 20h + 40min, 21h + 5min, 30h + 0min);
  CAPTURE(departs_in.count());

  const auto snapshot = map.engine().state.snapshot();
  const routing::Query query{
      .locations = {{map.at('a')}, {map.at('b')}}, .now = noon, .departs_in = departs_in};
  const routing::Route route = routing::Router().route(map.engine().model, *snapshot, query);
  check_against_simulator(map.engine().model, *snapshot, query, route);

  const double mean = route.outlook.mean.count();
  routing::Query searched = query;
  searched.assessed = false;
  CHECK(routing::Router().route(map.engine().model, *snapshot, searched).duration().count() ==
        Approx(mean).epsilon(0.01));
  std::string many = "ab";
  for (int i = 0; i < 6; ++i) many += "1234";
  const Answer table =
      map.get(fmt::format("/table/v1/car/{}?{}", map.coordinates(many), leaving_in(departs_in)));
  CHECK(table.json.at("durations").items()[0].items()[1].number() == Approx(mean).epsilon(0.018));
  const Answer policy =
      map.get(fmt::format("/policy/v1/car/{}?{}", map.coordinates("ab"), leaving_in(departs_in)));
  CHECK(policy.json.at("routes").items()[0].at("duration").number() == Approx(mean).epsilon(0.001));
}

TEST_CASE("Leaving later never arrives earlier as the rain ends", "[conditions]") {
  const Map map = draw_long_motorway(only_weather);
  REQUIRE(announce(map, {}, 1h).status == 200);
  double before = 0;
  for (Seconds departs_in = 20min; departs_in < 62min; departs_in += 7s) {
    const double arrival = (departs_in + map.plan("ab", departs_in)->duration()).count();
    CHECK(std::exchange(before, arrival) < arrival);
  }
}

TEST_CASE("The conditions say what is announced, and take that answer back", "[conditions]") {
  const Map map = draw_long_motorway(only_weather);
  const Answer answer = announce(map, 2h, 4h);
  CHECK(answer.json.at("state").string() == "dry");
  CHECK(answer.json.at("next_state").string() == "rain");
  CHECK(answer.json.at("start").string() == "2026-03-10T14:00:00Z");
  const double wet = map.route("a", "b", leaving_in(3h)).duration();
  CHECK(map.route("a", "b", "algorithm=live&" + leaving_in(3h)).duration() ==
        Approx(1800).epsilon(0.001));

  REQUIRE(map.send({"PUT", "/conditions/v1", R"({"state": "dry"})"}).status == 200);
  CHECK(map.route("a", "b", leaving_in(3h)).duration() < 0.9 * wet);
  REQUIRE(map.send({"PUT", "/conditions/v1",
                    R"({"code": "Ok", "state": "dry", "inferred": false, "next_state": "rain",
                        "start": "2026-03-10T14:00:00Z", "end": "2026-03-10T16:00:00Z"})"})
              .status == 200);
  CHECK(map.route("a", "b", leaving_in(3h)).duration() == wet);

  CHECK(announce(map, -1h, 1h).json.at("state").string() == "rain");
  CHECK_THAT(announce(map, 2h, 1h).message(), Contains("must come after 'start'"));
}

}  // namespace edsger::test
