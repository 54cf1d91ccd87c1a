#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/time.hpp"
#include "test/support/map.hpp"

// What news does to a trip along one road, under the default traffic profile.

namespace edsger::test {
namespace {

/// It is 3 km long, and the profile takes it for a street in a town.
Map high_street(Instant now) {
  const std::string side = "highway=residential";
  return Map::draw(R"(
      a----b----c----d----e----f----g
           1    2    3    4    5
  )",
                   {{"abcdefg", "highway=secondary, maxspeed=50"},
                    {"b1", side},
                    {"c2", side},
                    {"d3", side},
                    {"e4", side},
                    {"f5", side}},
                   {.column = 100_m,
                    .traffic = "format_version = 2\nbased_on = 'default'\n"
                               "typical.town_junctions_per_km2 = 1",
                    .now = now});
}

/// It is 30 km long, with b at 5 km and c at 15 km.
Map long_motorway() {
  return Map::draw("a----b---------c--------------d", {{"abcd", motorway_100}}, {.column = 1_km});
}

void measure_b_to_c(const Map& map, double speed_kmh) {
  const Answer answer =
      map.send({"PUT", "/feeds/v1/loops", fmt::format("{},{},{}\n", +'b', +'c', speed_kmh)});
  REQUIRE(answer.json.at("applied").integer() == 1);
}

void report_on(const Map& map, std::string_view points, std::string_view effect) {
  const Answer answer = map.post_incidents(
      fmt::format(R"({{"id": "x", "geometry": {}, "end": 2e9, {}}})", map.line(points), effect));
  REQUIRE(answer.json.at("applied").integer() == 1);
}

double reliability_of(const RouteAnswer& answer, std::string_view name) {
  return answer.route().at("reliability").at(name).number();
}

}  // namespace

TEST_CASE("A reported delay adds that delay, at any hour and in rain", "[agreement]") {
  const Seconds hour = GENERATE(as<Seconds>(), -9h, 0h, 5h + 30min);
  const Map map = high_street(noon + hour);
  if (GENERATE(false, true)) map.send({"PUT", "/conditions/v1", R"({"state": "rain"})"});
  const RouteAnswer usual = map.route("a", "g");
  if (hour > 0h) REQUIRE(usual.duration() > 1.4 * reliability_of(usual, "free_flow"));
  for (const double delay : {60, 120, 300}) {
    report_on(map, "cde", fmt::format(R"("delay_s": {})", delay));
    CHECK(map.route("a", "g").duration() - usual.duration() == Approx(delay).epsilon(0.02));
  }
}

TEST_CASE("A factor and its spillback slow a road that is slow already", "[agreement]") {
  const Map map = high_street(noon + 5h + 30min);
  const auto from_a_to = [&](std::string_view end) { return map.route("a", end).duration(); };
  const double upstream = from_a_to("c");
  const double stretch = from_a_to("e") - upstream;
  const double whole = from_a_to("g");
  report_on(map, "cde", R"("kind": "accident", "speed_factor": 0.5, "spillback": false)");
  CHECK(from_a_to("g") - whole == Approx(stretch).epsilon(0.02));
  CHECK(from_a_to("c") == upstream);
  report_on(map, "cde", R"("kind": "accident", "speed_factor": 0.5)");
  // It reaches back 200 m, a fifth of the stretch, and adds a quarter to the time there.
  CHECK(from_a_to("c") - upstream == Approx(stretch / 5 / 4).epsilon(0.15));
}

TEST_CASE("Each lower reading makes the trip a little longer", "[agreement][detectors]") {
  const Map map = long_motorway();
  double time = 0;
  for (int speed = 100; speed >= 5; --speed) {
    measure_b_to_c(map, speed);
    const double before = std::exchange(time, map.route("a", "d").duration());
    CAPTURE(speed);
    CHECK(time > before);
    // A reading fades, so a step costs less than it would if the speed held.
    if (speed < 100)
      CHECK(time - before < 1.1 * (10_km / kmh(speed) - 10_km / kmh(speed + 1)).count());
  }
}

TEST_CASE("The share that rests on a measurement fades with it", "[agreement][detectors]") {
  const Map map = long_motorway();
  measure_b_to_c(map, 50);
  const auto share_after = [&](Seconds wait) {
    return reliability_of(map.route("b", "c", "depart_at=" + format_instant(noon + wait)),
                          "fitted_share");
  };
  CHECK(share_after(0h) > 0.8);
  CHECK(share_after(1h) < 0.7 * share_after(0h));
  CHECK(share_after(1h) > 0.1);
  CHECK(share_after(7h) < 0.05);
}

TEST_CASE("A route's own geometry is evaluated on its roads, however close another runs",
          "[agreement]") {
  const Map map = Map::draw(R"(
      s-------a-b
              | |
              c-d-------t
  )",
                            {{"sa", "highway=primary"},
                             {"abd", "highway=primary"},
                             {"acd", "highway=service"},
                             {"dt", "highway=primary"}},
                            {.column = 5_m});
  const auto seconds = [&](std::string_view way) {
    return RouteAnswer{
        map.send({"POST", "/evaluate/v1/car", R"({"geometry": )" + map.line(way) + "}"})}
        .duration();
  };
  REQUIRE(map.route("s", "t").via() == "sabdt");
  CHECK(seconds("sabdt") == map.route("s", "t").duration());
  CHECK(seconds("sacdt") > seconds("sabdt") + 1);
}

TEST_CASE("Every service sees a closure that begins as the vehicle passes", "[agreement]") {
  // With a narrow spread the open road's p90 is near its mean, and so a tighter bound.
  const bool is_narrow = GENERATE(false, true);
  const Map map = Map::draw(
      "a" + std::string(48, '-') + "bc---------d", {{"abcd", "highway=primary"}},
      {.column = 500_m,
       .traffic = is_narrow ? "format_version = 3\nbased_on = 'default'\n"
                              "typical.variation.few_junctions = { trip = 0.07, local_s = 2 }"
                            : "default"});
  const Seconds late = GENERATE(-60s, 15s, 240s);
  const Instant start = noon + Seconds(std::round(map.route("a", "c").duration())) + late;
  const double open_mean = map.route("a", "d").duration();
  const double open_p90 = reliability_of(map.route("a", "d"), "p90");
  map.post_incidents(fmt::format(
      R"({{"id": "x", "kind": "closure", "geometry": {}, "start": "{}", "end": "{}", "spillback": false}})",
      map.line("bc"), format_instant(start), format_instant(start + 2h)));
  const RouteAnswer route = map.route("a", "d");
  const double p90 = reliability_of(route, "p90");
  CAPTURE(is_narrow, late.count());
  CHECK(route.duration() > open_mean * (late < 1min ? 2 : 1));
  if (is_narrow) CHECK(route.duration() > open_p90 * (late < 1min ? 2 : 0.9));

  for (const std::size_t size : {2, 26}) {
    const auto cell = [&](std::string_view options) {
      const std::string points = map.coordinates("ad" + std::string(size - 2, 'b'));
      const Answer table = map.get(fmt::format("/table/v1/car/{}?{}", points, options));
      return table.json.at("durations").items()[0].items()[1].number();
    };
    CHECK(cell("") == Approx(route.duration()).epsilon(0.02));
    CHECK(cell("confidence=0.9") == Approx(p90).epsilon(0.05));
  }

  const Answer area = map.get(fmt::format("/isochrone/v1/car/{}?contours={:.0f}&confidence=0.9",
                                          map.coordinates("a"), 1.2 * open_p90));
  const std::function<double(const Value&)> furthest_east = [&](const Value& list) {
    if (list.items()[0].is_number()) return list.items()[0].number();
    double east = 0;
    for (const Value& each : list.items()) east = std::max(east, furthest_east(each));
    return east;
  };
  const Value& outline = area.json.at("features").items()[0].at("geometry").at("coordinates");
  CHECK((furthest_east(outline) >= map.at('d').lon()) == (p90 < 1.2 * open_p90));
}

}  // namespace edsger::test
