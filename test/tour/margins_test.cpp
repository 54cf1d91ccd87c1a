#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "test/journeys/dispatch.hpp"
#include "test/support/simulated.hpp"

// The margins of a round: what its legs share, the spread of its service times, and when to leave.

namespace edsger::test {
namespace {

/// Each leg takes 100 s on average, and varies by its trip factor alone.
Map equal_legs(double shared_by_legs, double trip = 0.2) {
  return Map::draw("a-b-c-d-e", {{"abcde", "highway=motorway, maxspeed=72, oneway=no"}},
                   {.column = 1_km,
                    .traffic = fmt::format(R"(
      format_version = 3
      based_on = "everyday"
      [typical]
      slowdown = 0
      terminal_delay_s = 0
      variation.open_road = {{ trip = {}, local_s = 0 }}
      variation.shared_by_legs = {}
  )",
                                           trip, shared_by_legs)});
}

double reliability_of(const Value& route, std::string_view name) {
  return route.at("reliability").at(name).number();
}

}  // namespace

TEST_CASE("The legs of a round share the stated part of their variation", "[trip][distribution]") {
  const double shared = GENERATE(0.0, 0.3, 1.0);
  const Map map = equal_legs(shared);
  const double leg = map.route("a", "b").duration();
  const double of_four =
      leg * std::sqrt(4 * std::expm1(0.2 * 0.2) + 12 * std::expm1(shared * 0.2 * 0.2));
  // A window that cannot be missed changes the method, and must not change the figures.
  const std::string window = GENERATE("", "&time_windows=;;;;,90000");
  CAPTURE(shared, window);
  const RouteAnswer round = map.route("a", "bcde", "service_times=0;60;60;60;0" + window);
  CHECK(reliability_of(round.route(), "stddev") == Approx(of_four).epsilon(0.02));
  CHECK(round.duration() == Approx(4 * leg + 180).epsilon(0.002));

  // A point that is only passed begins no new trip.
  const RouteAnswer passing = map.route("a", "bcde", "service_times=0;0;0;0;0" + window);
  CHECK(reliability_of(passing.route(), "stddev") ==
        Approx(4 * leg * std::sqrt(std::expm1(0.2 * 0.2))).epsilon(0.02));
}

TEST_CASE("A round with shared variation and random stays agrees with the simulator",
          "[trip][distribution]") {
  const Map map = equal_legs(GENERATE(0.0, 0.3, 0.8), GENERATE(0.0, 0.3));
  routing::Query query{.now = noon};
  for (const char point : std::string_view("aceba")) {
    query.locations.push_back({map.at(point)});
    query.stops.push_back({.service = 2min, .service_stddev = 40s});
  }
  if (GENERATE(false, true)) {
    query.stops[2].opens = noon + 600s;
    query.stops[3].closes = noon + 1150s;
  }
  const auto snapshot = map.engine().state.snapshot();
  check_against_simulator(map.engine().model, *snapshot, query,
                          routing::Router().route(map.engine().model, *snapshot, query));
}

TEST_CASE("The spreads of service times add up by their squares, in a journey too",
          "[trip][journeys]") {
  const Map map = round_map({.traffic = "none"});
  const RouteAnswer round =
      map.route("d", "pqt", "service_times=0;600;600;600&service_stddevs=;90;120;500");
  CHECK(reliability_of(round.route(), "stddev") == Approx(150).epsilon(0.01));
  CHECK(round.duration() == Approx(map.route("d", "pqt").duration() + 1200).margin(0.5));

  Dispatch van(map);
  van.plan("dpqt", R"(, "service_times": [0, 600, 600, 0], "service_stddevs": [0, 90, 120, 0])");
  const auto stddev = [&] { return reliability_of(van.journey().at("route"), "stddev"); };
  CHECK(stddev() == Approx(150).epsilon(0.01));
  van.stand(10s);
  van.drive("p");
  van.stand(100s);
  CHECK(stddev() == Approx(150).epsilon(0.01));  // the service at p is still uncertain
  van.stand(500s);
  van.drive("b");
  CHECK(stddev() == Approx(120).epsilon(0.01));
  CHECK_THAT(van.plan("dpt", R"(, "service_stddevs": [0, 10, 0])").message(),
             Catch::Contains("service_stddevs") && Catch::Contains("service time"));
}

TEST_CASE("With arrive_by, a round leaves in time for its windows", "[trip][plan]") {
  const Map map = equal_legs(0.5);
  const Instant morning = noon + 20h;
  const auto at = [&](Seconds time) { return format_instant(morning + time); };
  const auto leave = [&](const std::string& windows) {
    const std::string stops = "service_times=0;300;300;0&time_windows=" + windows;
    const RouteAnswer answer = map.route("a", "cde", stops + "&arrive_by=" + at(4h));
    const Instant departure = traffic::read_instant(answer.route().at("depart_at"));
    const auto chance_at = [&](Instant time) {
      return reliability_of(
          map.route("a", "cde", stops + "&depart_at=" + format_instant(time)).route(),
          "all_on_time_probability");
    };
    CHECK(answer.route().at("confidence_met").boolean() == (chance_at(departure) >= 0.9));
    return std::tuple(departure, chance_at(departure), chance_at(departure + 5s));
  };

  SECTION("Of which the tightest decides, or several together") {
    const std::string second = GENERATE_COPY(at(2h), at(420s));
    const auto [departure, chance, later] = leave(fmt::format(";,{};,{};", at(0s), second));
    CHECK(departure > morning - 10min);
    CHECK(chance >= 0.9);
    CHECK(later < 0.9);
  }
  SECTION("And for the deadline, where that is tighter") {
    const auto [departure, chance, later] = leave(fmt::format(";,{};;", at(5h)));
    CHECK(departure > morning + 4h - 1200s);
    CHECK(departure < morning + 4h - 1000s);
  }
  SECTION("And not hours early, where no departure is sure enough") {
    const auto [departure, chance, later] =
        leave(fmt::format(";{},{};,{};", at(0s), at(1h), at(400s)));
    CHECK(departure > morning - 10min);
    CHECK(chance == Approx(0.54).margin(0.03));
  }
}

}  // namespace edsger::test
