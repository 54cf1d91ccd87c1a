#include <cmath>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/routing/router.hpp"
#include "test/support/random_map.hpp"
#include "test/support/simulated.hpp"

// The bounds of docs/reliability.md, against closed forms and the event simulator.

namespace edsger::test {
namespace {

using routing::Route;

/// At 100 km/h. Lengths in km: a is at 0, b at 4, c at 6, d at 8, e at 10, f at 12 and g at 14.
Map motorway(std::string traffic) {
  return Map::draw("a---b-c-d-e-f-g", {{"abcdefg", "highway=motorway"}},
                   {.column = 1_km, .traffic = std::move(traffic)});
}

/// For exact figures: the default profile with no typical speeds and no everyday variation.
constexpr auto only_queues = "format_version = 2\nbased_on = \"default\"\ntypical = false";

/// Queues that close the road, on a third of the sections, and mostly after rain.
constexpr auto stormy = R"(
    format_version = 1
    radius = 2
    spillback = { speed_factor = 0.6, length_m = 1500 }
    global = { states = ["dry", "rain"], rates_per_hour = [[0, 1], [2, 0]] }
    period = [{ name = "slow", hours = ["12:06-12:20"], speed_factor = 0.7, onset_factor = 2 }]
    [[chain]]
    classes = ["motorway"]
    state = [
      { name = "clear", speed_factor = { dry = 1, rain = 0.8 }, near_speed_kmh = 60 },
      { name = "queue", onset_per_km_hour = { dry = 0.05, rain = 0.6 }, mean_minutes = 15, scv = 0.5, speed_kmh = 30, then = "shut" },
      { name = "shut", mean_minutes = { dry = 1, rain = 3 }, speed_kmh = 0 }]
)";

/// Like a fitted profile: rates by place and half hour, queues of a set length, and busy days.
constexpr auto fitted = R"(
    format_version = 1
    radius = 0
    global = { states = ["quiet", "usual", "busy"], rates_per_hour = [[0, 0.3, 0], [0.2, 0, 0.2], [0, 0.3, 0]] }
    period = [{ name = "rush", hours = ["11:00-14:00"], pattern = "rush", onset_factor = [1, 2, 4, 1, 3, 0.5] }]
    [places]
    patterns = ["other", "rush"]
    elsewhere = { motorway = [0.3, 1] }
    listed = [[0.06, 0, 90, 2000, 1, 20]]
    [[chain]]
    classes = ["motorway"]
    state = [
      { name = "clear" },
      { name = "queue", onset_per_km_hour = { quiet = 0.003, usual = 0.01, busy = 0.03 }, mean_minutes = 20, scv = 2.2, speed_kmh = 20, queue_m = 2500 }]
)";

/// Property 5.
void check_distribution(const Served& map, const traffic::Snapshot& snapshot,
                        const routing::Query& query) {
  const traffic::Model& model = map.engine().model;
  const Route route = routing::Router().route(model, snapshot, query);
  if (query.algorithm == routing::Algorithm::edsger_star) {
    CHECK(route.duration().count() == Approx(route.outlook.mean.count()).epsilon(1e-9));
  }
  check_against_simulator(model, snapshot, query, route);
}

/// From a to f: 6 km of motorway through b, x, y and c, or a way round that is 8 km longer.
Map two_ways() {
  return Map::draw(R"(
      a-b-x-y-c-f
        |     |
        |     |
        d-----e
  )",
                   {{"abxycf", "highway=motorway"}, {"bdec", "highway=motorway"}},
                   {.column = 1_km, .traffic = "none"});
}

double figure(const RouteAnswer& answer, std::string_view name) {
  return answer.route().at("reliability").at(name).number();
}

std::string at(Seconds from_noon) {
  return format_instant(noon + from_noon);
}

}  // namespace

TEST_CASE("The wait at one closure has its exact law", "[distribution]") {
  const Map map = motorway("none");
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 600s});
  const RouteAnswer answer = map.route("a", "g", "distribution=true&budget=900");
  const double there = std::exp(-144.0 / 600);
  const auto exact = [&](double time) { return 1 - there * std::exp(-(time - 504) / 600); };
  CHECK(figure(answer, "mean") == Approx(504 + 600 * there).margin(0.1));
  CHECK(figure(answer, "stddev") == Approx(600 * std::sqrt(there * (2 - there))).epsilon(0.005));
  for (const int percent : {50, 80, 90, 95}) {
    CHECK(exact(figure(answer, fmt::format("p{}", percent))) ==
          Approx(percent / 100.0).margin(0.001));
  }
  CHECK(figure(answer, "on_time_probability") == Approx(exact(900)).margin(0.001));

  const auto curve = answer.route().at("reliability").at("distribution").items();
  REQUIRE(curve.size() > 90);
  CHECK(curve[0].items()[0].number() == 504);
  CHECK(curve[0].items()[1].number() == 0);
  CHECK(curve.back().items()[1].number() == 1);
  for (std::size_t i = 2; i < curve.size(); ++i) {
    const auto middle = [&](std::size_t axis) {
      return (curve[i - 1].items()[axis].number() + curve[i].items()[axis].number()) / 2;
    };
    CHECK(middle(1) == Approx(exact(middle(0))).margin(0.005));
  }
}

TEST_CASE("A trip with no randomness has no spread", "[distribution]") {
  const Map map = motorway("none");
  map.report({.on = "bc", .ends_in = 244s, .kind = "closure"});
  const RouteAnswer answer = map.route("a", "g", "budget=604");
  CHECK(figure(answer, "stddev") == 0);
  CHECK(figure(answer, "p95") == 604);
  CHECK(figure(answer, "on_time_probability") == 1);
  CHECK(figure(map.route("a", "g", "budget=603"), "on_time_probability") == 0);
}

TEST_CASE("Waits of any length have a law", "[distribution]") {
  const Map map = motorway(only_queues);
  SECTION("from a moment to years") {
    const double mean = GENERATE(1.0, 1e5, 3e7);
    map.report({.on = "ab", .speed = 0_kmh, .mean_remaining = Seconds(mean)});
    CHECK(figure(map.route("a", "g"), "p50") == Approx(504 + mean * std::log(2)).epsilon(0.005));
  }
  SECTION("and for ever, if the vehicle is late for a road that closes for good") {
    map.report({.on = "ab", .speed = 0_kmh, .mean_remaining = 10min});
    map.report({.on = "fg", .starts_in = 28min, .kind = "closure"});
    const RouteAnswer answer = map.route("a", "g", "budget=1000000");
    CHECK(answer.duration() == Approx(1104).epsilon(0.02));
    CHECK(figure(answer, "on_time_probability") ==
          Approx(1 - std::exp(-1176.0 / 600)).margin(0.01));
    CHECK(answer.route().at("reliability").find("p90") == nullptr);
  }
}

TEST_CASE("Property 5 holds for every kind of process", "[distribution]") {
  const std::string traffic =
      GENERATE(as<std::string>(), "none", only_queues, "default", stormy, fitted);
  const Map map = motorway(traffic);
  routing::Query query{{{map.at('a')}, {map.at('g')}}, {}, noon};
  traffic::Conditions conditions{map.engine().model.profile().global.size() - 1};
  SECTION("incidents in a row and on top of each other, past a via point") {
    map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 4min});
    map.report({.on = "cde", .speed = 30_kmh, .kind = "congestion"});
    map.report({.on = "de", .speed = 15_kmh, .mean_remaining = 8min, .ends_in = 15min});
    map.report({.on = "fg", .speed = 0_kmh, .mean_remaining = 5min});
    query.locations.insert(query.locations.begin() + 1, {map.at('d')});
  }
  SECTION("a closure that only a delayed vehicle meets") {
    map.report({.on = "bc", .speed = 20_kmh, .mean_remaining = 5min});
    map.report({.on = "ef", .starts_in = 10min, .ends_in = 18min, .kind = "closure"});
  }
  SECTION("measured speeds that fade on the way, under an incident and beside it") {
    map.report({.on = "cd", .speed = 40_kmh, .mean_remaining = 10min});
    const std::string speeds = "97,98,120\n98,99,35\n99,100,25\n101,102,60\n";  // from a to f
    REQUIRE(map.send({"PUT", "/feeds/v1/loops", speeds}).json.at("applied").integer() == 4);
    query.departs_in = GENERATE(0min, 25min);
  }
  SECTION("a section that is disrupted now") {
    conditions.section_states.resize(map.roads().sections.size());
    if (traffic != "none") conditions.section_states[graph::SectionId(1)] = 1;
  }
  SECTION("a departure after the first slots") {
    query.departs_in = traffic == stormy ? 5h : 24h;
  }
  CAPTURE(traffic);
  const auto live = map.engine().state.snapshot();
  check_distribution(
      map, {.incidents = live->incidents, .conditions = conditions, .measured = live->measured},
      query);
}

TEST_CASE("Property 5 holds on real routes", "[distribution][maps]") {
  using Trip = std::array<std::string, 3>;
  const auto [name, from, to] = GENERATE(Trip{"nl-motorways", "4.79,52.33", "5.07,52.10"},
                                         Trip{"porto", "-8.68,41.20", "-8.58,41.14"});
  const auto extract = shared_file("data/maps/" + name + ".osm.pbf");
  if (!extract) return;
  constexpr Instant rush = noon + 4h;
  const Served map(*extract, {.traffic = "default", .now = rush});
  const routing::Query query{
      {{graph::Coordinate::parse(from).value()}, {graph::Coordinate::parse(to).value()}},
      routing::Algorithm::free_flow,
      rush};
  const auto line = routing::Router().route(map.engine().model, {}, query).shape(map.roads());
  for (std::size_t fifth = 0; const std::string_view rest :
                              {R"("speed_kmh": 0, "mean_remaining_s": 300)", R"("speed_kmh": 20)",
                               R"("speed_kmh": 5, "mean_remaining_s": 900)"}) {
    const std::size_t first = line.size() * ++fifth / 5;
    std::string points;
    for (std::size_t i = first; i < first + 12; ++i) {
      JsonWriter json(points += i > first ? "," : "");
      traffic::write_coordinate(json, line.at(i));
    }
    REQUIRE(map.post_incidents(
                   fmt::format(R"({{"id": "{}", "kind": "accident", "geometry": [{}], {}}})", fifth,
                               points, rest))
                .json.at("skipped")
                .items()
                .empty());
  }
  CAPTURE(name);
  const traffic::Snapshot raining{map.engine().state.snapshot()->incidents, {.global_state = 1}};
  CHECK(routing::Router().route(map.engine().model, raining, query).outlook.encounters.size() == 3);
  check_distribution(map, raining, query);
}

TEST_CASE("Two closures in a row are priced together", "[distribution]") {
  const Map map = motorway("none");
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 1h});
  map.report({.on = "ef", .speed = 0_kmh, .mean_remaining = 1h});
  // The second is 216 s after the first, and a wait at the first halves its chance.
  const double first = std::exp(-144.0 / 3600);
  const double second = std::exp(-360.0 / 3600) * (1 - first / 2);
  const Route route = map.plan("adg").value();
  CHECK(route.legs[0].duration.count() == Approx(288 + 3600 * first).margin(0.1));
  CHECK(route.duration().count() == Approx(504 + 3600 * (first + second)).epsilon(0.002));
  CHECK(route.outlook.encounters.at(1).probability_on_arrival == Approx(second).margin(0.007));
  CHECK(route.outlook.encounters.at(1).expected_delay.count() ==
        Approx(3600 * second).epsilon(0.005));
}

TEST_CASE("Leaving later never arrives earlier where the estimate is off", "[distribution]") {
  const auto check = [](const Map& map, std::string_view trip, Seconds stride) {
    // With everyday variation, the grid's cells differ from one departure to the next.
    const double rounding = map.options().traffic == "none" ? 1e-10 : 5e-5;
    Seconds arrival(0);
    for (int step = 0; step < 150; ++step) {
      const Seconds before =
          std::exchange(arrival, step * stride + map.plan(trip, step * stride)->duration());
      CHECK(arrival.count() >= before.count() * (1 - rounding));
    }
  };
  SECTION("on one route") {
    const Map map = motorway(GENERATE("none", "default"));
    map.report({.on = "bc", .ends_in = 5min, .kind = "closure"});
    map.report({.on = "cd", .speed = 0_kmh, .mean_remaining = 1h});
    map.report({.on = "fg", .speed = 0_kmh, .mean_remaining = 2h});
    check(map, "ag", 3s);
  }
  SECTION("as the route changes") {
    const Map map = two_ways();
    map.report({.on = "bx", .speed = 0_kmh, .mean_remaining = 10min});
    map.report({.on = "yc", .speed = 0_kmh, .mean_remaining = 10min});
    CHECK(map.route("a", "f").via() == "abdecf");
    CHECK(map.route("a", "f", "depart_at=" + at(750s)).via() == "abxycf");
    check(map, "af", 5s);
  }
}

TEST_CASE("Leaving later never arrives earlier among many incidents", "[distribution]") {
  Dice dice(GENERATE(range(0U, 20U)));
  const RandomGrid grid(dice, {.column = 500_m, .traffic = "none"});
  const Map map = grid.draw();
  for (int i = 0; i < 20; ++i) {
    map.report({.on = grid.walk(dice, 2 + dice.below(3)),
                .speed = dice.chance(0.4) ? 0_kmh : kmh(dice.between(3, 50)),
                .mean_remaining = Seconds(dice.between(100, 3000)),
                .id = std::to_string(i)});
  }
  const std::string trip{grid.nodes.front(), grid.nodes.back()};
  Seconds arrival(0);
  for (Seconds departure = 0s; departure < 30min; departure += 13s) {
    const auto route = map.plan(trip, departure);
    const Seconds before = std::exchange(arrival, route ? departure + route->duration() : forever);
    CHECK(arrival.count() >= before.count());
  }
}

TEST_CASE("An objective picks the safer route", "[distribution][services]") {
  const Map map = two_ways();
  map.report({.on = "xy", .speed = 0_kmh, .mean_remaining = 5min});
  const auto via = [&](std::string_view options) { return map.route("a", "f", options).via(); };
  CHECK(via("objective=mean") == "abxycf");
  CHECK(via("objective=p90") == "abdecf");
  CHECK(via("objective=on_time&budget=500") == "abxycf");
  CHECK(via("objective=on_time&budget=900") == "abdecf");
  CHECK(via("objective=p95&depart_at=" + at(1h)) == "abxycf");
  CHECK(map.route("a", "cf", "objective=p90").via() == "abdecf");
  CHECK(map.route("a", "c", "objective=p90").via() == "abdec");
  CHECK(map.route("b", "f", "objective=p90").via() == "bdecf");
  CHECK(map.route("a", "f", "objective=p90").json.at("routes").items().size() == 1);
  CHECK(map.route("a", "f", "objective=p90&alternatives=true").json.at("routes").items().size() ==
        2);
}

TEST_CASE("arrive_by gives the latest departure that is sure enough", "[distribution][services]") {
  const Map map = motorway(only_queues);
  const auto ask = [&](Seconds deadline, double confidence) {
    return map.route("a", "g", fmt::format("arrive_by={}&confidence={}", at(deadline), confidence));
  };
  const auto departure = [](const RouteAnswer& answer) {
    return parse_instant(answer.route().at("depart_at").string()).value() - noon;
  };
  map.report({.on = "bc", .speed = 10_kmh, .mean_remaining = 1h});
  for (const double confidence : {0.5, 0.8, 0.99}) {
    const RouteAnswer answer = ask(90min, confidence);
    const auto chance = [&](Seconds leaving) {
      return figure(
          map.route("a", "g",
                    fmt::format("depart_at={}&budget={}", at(leaving), (90min - leaving).count())),
          "on_time_probability");
    };
    CHECK(answer.route().at("confidence_met").boolean());
    CHECK(figure(answer, "on_time_probability") == chance(departure(answer)));
    CHECK(chance(departure(answer)) >= confidence);
    CHECK(chance(departure(answer) + 10s) < confidence);
  }
  const RouteAnswer late = ask(10min, 0.9);
  CHECK(departure(late) == 0s);
  CHECK_FALSE(late.route().at("confidence_met").boolean());

  // The only way to be on time is to be through before the road closes.
  map.report({.on = "fg", .starts_in = 40min, .ends_in = 5h, .kind = "closure"});
  CHECK(departure(ask(4h, 0.9)).count() == Approx(2400 - 1170).margin(40));
}

TEST_CASE("Wrong options of reliability are refused by name", "[distribution][services]") {
  const Map map = motorway("none");
  const std::string deadline = "arrive_by=" + at(1h);
  for (const std::string& options : std::vector<std::string>{
           "budget=-1", "budget=soon", "budget=nan", "distribution=yes", "objective=p99",
           "objective=on_time", "objective=p90&algorithm=live", "confidence=0.9",
           "confidence=90&" + deadline, "budget=60&" + deadline,
           "depart_at=" + at(1min) + "&" + deadline, "arrive_by=9am", "arrive_by=" + at(-1h),
           "arrive_by=" + at(24h * 32)}) {
    const RouteAnswer answer = map.route("a", "g", options);
    CAPTURE(options);
    REQUIRE(answer.status == 400);
    CHECK_THAT(answer.message(), Catch::Contains(options.substr(0, options.find('='))));
  }
}

}  // namespace edsger::test
