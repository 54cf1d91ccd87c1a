#include <cmath>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/markov/dense.hpp"
#include "edsger/routing/router.hpp"
#include "test/support/random_map.hpp"

// The properties of docs/model.md, against closed forms and the paper's Theorem 1.

namespace edsger::test {
namespace {

constexpr double v = 100 / 3.6;  // on a motorway, in m/s

/// Lengths in km: a is at 0, b at 20, c at 28 and d at 30.
Map long_road(MapOptions options = {.traffic = "none"}) {
  options.column = 1_km;
  return Map::draw("a---------p---------b---q---c-d", {{"abcd", "highway=motorway"}}, options);
}

double delay(const Map& map, std::string_view trip, Seconds departure = 0s) {
  const routing::Route route = map.plan(trip, departure).value();
  CHECK(route.outlook.mean.count() == Approx(route.duration().count()));
  return (route.duration() - route.outlook.free_flow).count();
}

/// Property 2.
double closed_form(double reached_after, double length, double w, double mean) {
  return std::exp(-reached_after / mean) * (1 - w / v) * (1 - std::exp(-length / w / mean)) * mean;
}

/// The expected time over 8 km of motorway that OSM has cut into `pieces` ways.
double cut_road(int pieces, const std::string& traffic, const std::string& incidents) {
  const double lon_per_piece = 8000 / 111'319.49 / pieces;
  std::string xml = "<osm version='0.6'>";
  for (int i = 0; i <= pieces; ++i) {
    xml += fmt::format("<node id='{}' lat='0' lon='{:.7f}'/>", i + 1, i * lon_per_piece);
  }
  for (int i = 1; i <= pieces; ++i) {
    xml += fmt::format(
        "<way id='{0}'><nd ref='{0}'/><nd ref='{1}'/><tag k='highway' v='motorway'/></way>", i,
        i + 1);
  }
  const TemporaryFolder folder;
  const Served map(folder.write("road.osm", xml + "</osm>"), {.traffic = traffic});
  REQUIRE(map.post_incidents(incidents).json.at("skipped").items().empty());
  return RouteAnswer{map.get("/route/v1/car/0,0;0.0718652,0")}.duration();
}

std::string incident(std::string_view id, double from_km, double to_km, std::string_view rest) {
  return fmt::format(R"({{"id": "{}", "kind": "accident", "geometry": [[{}, 0], [{}, 0]], {}}})",
                     id, from_km / 111.31949, to_km / 111.31949, rest);
}

/// Disruptions on a third of the sections, to make any error in their pricing show.
constexpr auto stormy_section = R"(
    format_version = 1
    radius = 1
    [global]
    states = ["dry", "rain"]
    rates_per_hour = [[0, 3], [2, 0]]
    [[chain]]
    classes = ["motorway"]
    [[chain.state]]
    name = "clear"
    speed_factor = { dry = 1, rain = 0.8 }
    near_speed_kmh = { dry = 80, rain = 60 }
    [[chain.state]]
    name = "blocked"
    onset_per_km_hour = { dry = 0.3, rain = 0.4 }
    mean_minutes = 20
    speed_kmh = 15
    near_speed_kmh = 10
    then = "recovering"
    [[chain.state]]
    name = "recovering"
    mean_minutes = 10
    speed_factor = 0.6
)";

}  // namespace

TEST_CASE("Property 1: one edge or two hundred, the exact time", "[model]") {
  const auto [speed, minutes] = GENERATE(table<double, double>({{20, 19.2}, {5, 39.4}, {0, 44.8}}));
  const int pieces = GENERATE(1, 10, 200);
  CAPTURE(speed, pieces);
  const auto whole =
      incident("x", 0, 8, fmt::format(R"("speed_kmh": {}, "mean_remaining_s": 2400)", speed));
  CHECK(cut_road(pieces, "none", whole) / 60 == Approx(minutes).epsilon(0.005));
}

TEST_CASE("Property 1 holds with chains, spillback and incidents that overlap", "[model]") {
  const std::string traffic = GENERATE(as<std::string>(), "none", "default", stormy_section);
  const std::string incidents =
      GENERATE(std::string(), incident("x", 3.1, 5.9, R"("speed_kmh": 5)"),
               incident("x", 2.5, 6, R"("speed_kmh": 4, "mean_remaining_s": 900)") + "," +
                   incident("y", 1.3, 7.7, R"("speed_kmh": 15, "mean_remaining_s": 1500)") + "," +
                   incident("z", 4.44, 5, R"("speed_kmh": 0, "mean_remaining_s": 600)"));
  CAPTURE(traffic, incidents);
  const double uncut = cut_road(1, traffic, incidents);
  CHECK(cut_road(7, traffic, incidents) == Approx(uncut).epsilon(0.005));
  CHECK(cut_road(200, traffic, incidents) == Approx(uncut).epsilon(0.005));
}

TEST_CASE("Property 2: one incident has a closed form, closures included", "[model]") {
  const double w = GENERATE(0.0, 1.0, 20.0, 70.0) / 3.6;
  const double mean = GENERATE(30.0, 1800.0, 1e6);
  CAPTURE(w, mean);
  const Map map = long_road();
  map.report({.on = "bc", .speed = Speed(w), .mean_remaining = Seconds(mean)});
  const auto expected = [&](double after, double length) {
    return Approx(closed_form(after, length, w, mean)).epsilon(1e-5).margin(1e-3);
  };
  CHECK(delay(map, "ad") == expected(720, 8000));
  CHECK(delay(map, "bd") == expected(0, 8000));
  CHECK(delay(map, "pq", 5min) == expected(300 + 360, 4000));
  CHECK(delay(map, "aqd") == expected(720, 8000));  // a via point does not draw the state afresh
  CHECK(delay(map, "ab") == Approx(0).margin(1e-6));
  CHECK(delay(map, "cd") == Approx(0).margin(1e-6));

  const routing::Encounter met = map.plan("ad")->outlook.encounters.at(0);
  CHECK(met.probability_on_arrival == Approx(std::exp(-720 / mean)).margin(1e-5));
  CHECK(met.expected_delay.count() == expected(720, 8000));
}

TEST_CASE("A known start and end are kept as such", "[model]") {
  const Map map = long_road();
  SECTION("a slowdown ends under the vehicle") {
    map.report({.on = "bc", .speed = 20_kmh, .ends_in = 1020s});
    CHECK(delay(map, "ad") == Approx(300 * 0.8).margin(0.01));
    CHECK(delay(map, "ad", 301s) == Approx(0).margin(0.01));
  }
  SECTION("a closure starts under the vehicle") {
    map.report({.on = "bc", .starts_in = 800s, .ends_in = 2000s, .kind = "closure"});
    CHECK(delay(map, "ad") == Approx(1200).margin(0.01));
    CHECK(delay(map, "pd") == Approx(0).margin(0.01));
  }
  SECTION("an end cuts a random clearance short") {
    map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 1000s, .ends_in = 1500s});
    CHECK(delay(map, "ad") == Approx(1000 * (std::exp(-0.72) - std::exp(-1.5))).margin(0.01));
  }
}

TEST_CASE("An incident's age says how long it will last", "[model]") {
  const auto wait = [](const std::string& kind, Seconds age) {
    const Map map = long_road();
    map.report({.on = "bc", .speed = 0_kmh, .starts_in = -age, .kind = kind});
    return delay(map, "bd") / 60;
  };
  CHECK(wait("accident", 0s) == Approx(53));
  CHECK(wait("congestion", 0s) == Approx(18));
  CHECK(wait("accident", 1h) < 45);    // less variable than exponential: an old one ends sooner
  CHECK(wait("congestion", 1h) > 35);  // more variable: an old one is of the stubborn sort
}

TEST_CASE("Spillback and the incident behind it are one process", "[model]") {
  const Map map = long_road(
      {.traffic = "format_version = 1\nspillback = {speed_factor = 0.5, length_m = 10000}"});
  map.report({.on = "bc", .speed = 20_kmh, .mean_remaining = 1800s});
  // While it lasts, the vehicle enters the spillback after 360 s and the incident after 1,080 s.
  CHECK(delay(map, "ad") ==
        Approx(closed_form(360, 10'000, v / 2, 1800) + closed_form(1080, 8000, v / 5, 1800))
            .epsilon(1e-5));
  CHECK(delay(map, "ap") == Approx(0).margin(0.01));
}

TEST_CASE("Overlapping incidents agree with sampled clearance times", "[model]") {
  const auto [slow, fast] = GENERATE(table<double, double>({{20, 20}, {10, 40}}));
  const Map map = long_road();
  map.report({.on = "bc", .speed = kmh(slow), .mean_remaining = 1800s, .id = "slow"});
  map.report({.on = "bc", .speed = kmh(fast), .mean_remaining = 3600s, .id = "fast"});
  Dice dice(1);
  constexpr int samples = 200'000;
  double total = 0;
  for (int i = 0; i < samples; ++i) {
    double time = 720;
    double left = 8000;
    for (const auto& [speed, mean] : {std::pair(slow / 3.6, 1800), std::pair(fast / 3.6, 3600)}) {
      const double spell =
          std::clamp(-mean * std::log(1 - dice.between(0, 1)) - time, 0.0, left / speed);
      time += spell;
      left -= spell * speed;
    }
    total += time + left / v;
  }
  CHECK(map.plan("ac")->duration().count() == Approx(total / samples).epsilon(0.02));
}

TEST_CASE("A section is priced as Theorem 1 prices its full neighbourhood", "[model]") {
  // One section of 2.4 km that forks into two of 1.6 km.
  const Map map = Map::draw("a-----b---c\n      |\n      d",
                            {{"abc", "highway=motorway"}, {"bd", "highway=motorway"}},
                            {.column = 400_m, .traffic = stormy_section});
  const traffic::Model& model = map.engine().model;
  const traffic::SectionChain& chain = model.profile().chains.at(0);
  const graph::SectionId first = map.roads().edges[map.plan("ab")->legs[0].drives[0].edge].section;
  const auto neighbours = model.sections().neighbours(first);
  REQUIRE(neighbours.size() == 2);

  std::vector<markov::Chain> given;
  std::vector<double> speeds;
  for (std::size_t global = 0; global < 2; ++global) {
    given.push_back(markov::kronecker_sum(
        chain.given(global, 2400_m),
        markov::kronecker_sum(chain.given(global, 1600_m), chain.given(global, 1600_m))));
    for (std::size_t state = 0; state < 27; ++state) {
      const auto& rule = chain.regimes[global].speeds[state / 9][state % 9 > 0 ? 1 : 0];
      speeds.push_back(std::min(100_kmh * rule.factor, rule.cap).count());
    }
  }
  const markov::Chain joint = markov::modulated(model.profile().global, given);
  const std::vector<double> times = markov::crossing_times(joint, speeds, 2400, 1);

  const auto [global, own, ahead] = GENERATE(
      table<std::size_t, std::uint8_t, std::uint8_t>({{0, 0, 0}, {1, 0, 1}, {0, 1, 0}, {1, 2, 2}}));
  const double departure = GENERATE(0.0, 100.0, 1500.0, 40'000.0);
  CAPTURE(global, own, ahead, departure);
  const std::vector<double> law = markov::transition_matrix(joint, departure);
  const std::size_t start = global * 27 + own * 9U + ahead;
  double expected = 0;
  for (std::size_t state = 0; state < 54; ++state)
    expected += law[start * 54 + state] * times[54 + state];

  traffic::Snapshot snapshot{.conditions = {.global_state = global}};
  snapshot.conditions.section_states.resize(map.roads().sections.size());
  snapshot.conditions.section_states[first] = own;
  snapshot.conditions.section_states[neighbours[1]] = ahead;
  const routing::Query query{{{map.at('a')}, {map.at('b')}}, {}, noon, Seconds(departure)};
  CHECK(routing::Router().route(model, snapshot, query).duration().count() ==
        Approx(expected).epsilon(0.01));
}

TEST_CASE("Periods follow the local clock, through a change to summer time", "[model]") {
  const auto minutes = [](std::string_view time) {
    const Map map = long_road({.traffic = "format_version = 1\n[[period]]\nname = 'slow'\n"
                                          "days = ['Sat', 'sunday']\nhours = ['23:00-04:00']\n"
                                          "speed_factor = 0.5",
                               .time_zone = "Europe/Amsterdam",
                               .now = parse_instant(time).value()});
    return Approx(map.plan("ab")->duration() / 1min).epsilon(1e-5);
  };
  CHECK(minutes("2026-03-27T23:30:00+01:00") == 12);  // Friday
  CHECK(minutes("2026-03-28T22:54:00+01:00") == 6 + 12);
  CHECK(minutes("2026-03-29T01:50:00+01:00") == 24);  // the clocks go forward on the way
  CHECK(minutes("2026-03-29T03:50:00+02:00") == 10 + 7);
  CHECK(minutes("2026-03-30T03:00:00+02:00") == 24);  // Sunday's night runs into Monday
}

TEST_CASE("Queues are likelier in the rush hour, and build up into it", "[model]") {
  const Map map = long_road({.traffic = "default"});
  const double midday = delay(map, "ad", 2h);
  const double start_of_rush = delay(map, "ad", 3h);
  const double rush = delay(map, "ad", 6h);
  CHECK(midday > 0);
  CHECK(start_of_rush > midday);
  CHECK(rush > start_of_rush + 10);
  CHECK(delay(map, "ad", 6h + std::chrono::weeks(3)) >
        delay(map, "ad", 2h + std::chrono::weeks(3)) + 10);
}

TEST_CASE("A near incident changes the route and a far one does not", "[model]") {
  const Map map = Map::draw(R"(
      a---------------------------------------n-b---c
                                                |   |
                                                d---e
  )",
                            {{"anbc", "highway=motorway"}, {"bdec", "highway=motorway"}},
                            {.column = 1_km, .traffic = "none"});
  map.report({.on = "bc", .speed = 10_kmh, .mean_remaining = 15min});
  CHECK(map.route("n", "c").via() == "nbdec");
  CHECK(map.route("a", "c").via() == "anbc");
  CHECK(map.route("a", "c", "algorithm=live").via() == "anbdec");
  CHECK(map.route("n", "c", "algorithm=static").via() == "nbc");
}

TEST_CASE("Closures", "[model]") {
  const Map map =
      Map::draw(R"(
      a---b-p-q-c---f
          |     |
          d-----e
  )",
                {{"abcf", "highway=primary"}, {"bdec", "highway=secondary"}}, {.traffic = "none"});
  SECTION("are driven round, in the closed direction only") {
    map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 2h});
    CHECK(map.route("a", "f").via() == "abdecf");
    CHECK(map.route("b", "f").via() == "bdecf");
    CHECK(map.route("f", "a").via() == "fcba");
  }
  SECTION("are waited for if that is quicker") {
    map.report({.on = "bc", .kind = "closure", .id = "x"});
    map.report({.on = "bc", .ends_in = 10s, .kind = "closure", .id = "x"});
    CHECK(map.route("a", "f").via() == "abcf");
  }
  SECTION("with no way round give no route") {
    map.report({.on = "cf", .kind = "closure"});
    CHECK(map.route("a", "f").via() == "NoRoute");
    CHECK(map.route("a", "f", "algorithm=live").via() == "NoRoute");
    CHECK(map.route("a", "f", "algorithm=static").route().at("reliability").find("mean") ==
          nullptr);
  }
  SECTION("leave the open road next door reachable") {
    map.report({.on = "qc", .kind = "closure"});
    CHECK(map.route("a", "p").distance() == Approx(150).margin(0.1));
    CHECK(map.route("a", "q").distance() == Approx(200).margin(0.1));
  }
  SECTION("let out a trip that starts inside") {
    map.report({.on = "pc", .kind = "closure"});
    map.report({.on = "cf", .kind = "closure"});
    const std::string options = GENERATE("algorithm=edsger-star", "algorithm=live");
    if (GENERATE(false, true)) map.engine().state.refresh(noon);
    CHECK(map.route("q", "f", options).distance() == Approx(150).margin(0.1));
    CHECK(map.route("a", "f", options).via() == "NoRoute");
  }
}

}  // namespace edsger::test
