#include "src/traffic/pace/variation.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/routing/router.hpp"
#include "edsger/routing/simulate.hpp"
#include "test/support/random_map.hpp"
#include "test/support/simulated.hpp"

// Everyday variation and the default profile's typical speeds.

namespace edsger::test {
namespace {

/// A grid of streets with a junction every 100 m, which is the middle of a town.
Map small_town(std::string traffic, Instant now = noon) {
  constexpr std::string_view rows[]{"abcdefgh", "ijklmnop", "qrstuvwx",
                                    "ABCDEFGH", "IJKLMNOP", "QRSTUVWX"};
  std::string picture;
  std::vector<DrawnWay> ways(8, {"", "highway=residential"});
  for (const std::string_view row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      picture += fmt::format("{}   ", row[column]);
      ways[column].nodes += row[column];
    }
    picture += "\n\n";
    ways.push_back({std::string(row), "highway=residential"});
  }
  return Map::draw(picture, ways, {.traffic = std::move(traffic), .now = now});
}

double reliability_of(const RouteAnswer& answer, std::string_view name) {
  return answer.route().at("reliability").at(name).number();
}

/// Property 5, for a route that has everyday variation.
void check_variation_against_simulator(const Map& map, std::string_view points,
                                       Seconds departs_in = 0s) {
  const routing::Route route = *map.plan(points, departs_in);
  const auto snapshot = map.engine().state.snapshot();
  const auto outset =
      traffic::Outset::given(map.engine().model, map.options().now, snapshot->conditions);
  traffic::Simulator simulator(outset, snapshot->incidents);
  const routing::TravelTime& found = route.outlook.travel_time;
  // The simulator's own error is then a third of the bound on the mean.
  std::vector<double> times(static_cast<std::size_t>(
      std::max(2e4, std::pow(found.stddev() / route.outlook.mean / 0.0016, 2))));
  for (std::uint64_t seed = 0; double& time : times) {
    simulator.redraw(markov::Random(seed++));
    time = routing::drive_legs(simulator, route.legs, map.options().now + departs_in).count();
  }
  std::ranges::sort(times);
  const auto count = static_cast<double>(times.size());
  CHECK(route.duration().count() ==
        Approx(std::reduce(times.begin(), times.end()) / count).epsilon(0.005));
  CHECK(route.duration().count() == Approx(route.outlook.mean.count()).epsilon(1e-9));
  CHECK(largest_gap(found, times) < 0.02);
}

}  // namespace

TEST_CASE("Normal quantiles invert the distribution function", "[speeds]") {
  for (const double probability : {1e-6, 0.01, 0.3, 0.5, 0.9, 0.999}) {
    CHECK(std::erfc(-traffic::normal_quantile(probability) / std::sqrt(2)) / 2 ==
          Approx(probability));
  }
}

TEST_CASE("Property 7: with no traffic a trip is certain, and takes its free-flow time",
          "[speeds][model]") {
  const RouteAnswer answer = small_town("none").route("a", "X");
  CHECK(answer.duration() == reliability_of(answer, "free_flow"));
  CHECK(reliability_of(answer, "stddev") == 0);
}

TEST_CASE("By default a town is slow by day, and never certain", "[speeds]") {
  const RouteAnswer day = small_town("default").route("a", "X");
  const RouteAnswer night = small_town("default", noon - 9h).route("a", "X");
  CHECK(night.duration() > 1.1 * reliability_of(night, "free_flow"));
  CHECK(day.duration() > 1.1 * night.duration());
  CHECK(reliability_of(day, "p90") > 1.2 * reliability_of(day, "p50"));
  CHECK(reliability_of(day, "fitted_share") == 0);
}

TEST_CASE("By default an open motorway at night is near free flow", "[speeds]") {
  const Map map = Map::draw("a---b", {{"ab", motorway_100}},
                            {.column = 5_km, .traffic = "default", .now = noon - 9h});
  const RouteAnswer answer = map.route("a", "b");
  CHECK(answer.duration() == Approx(reliability_of(answer, "free_flow")).epsilon(0.02));
  CHECK(reliability_of(answer, "stddev") > 0.03 * answer.duration());
}

TEST_CASE("Few junctions do not narrow the spread, unless an older profile meant that",
          "[speeds][released]") {
  const auto deviation_with = [](std::string traffic) {
    const Map map = Map::draw("a---b", {{"ab", "highway=primary"}},
                              {.column = 20_km, .traffic = std::move(traffic)});
    const RouteAnswer answer = map.route("a", "b");
    return reliability_of(answer, "stddev") / answer.duration();
  };
  const std::string narrow =
      "\nbased_on = 'everyday'\ntypical.variation.open_road = { trip = 0.1, local_s = 0 }";
  CHECK(deviation_with("everyday") > 0.35);
  CHECK(deviation_with("format_version = 3" + narrow) == deviation_with("everyday"));
  CHECK(deviation_with("format_version = 2" + narrow) == Approx(0.1).margin(0.01));
}

TEST_CASE("A profile of version 1 gains nothing from the one that it is based on",
          "[speeds][released]") {
  const RouteAnswer answer =
      small_town("format_version = 1\nbased_on = \"default\"").route("a", "X");
  CHECK(answer.duration() == reliability_of(answer, "free_flow"));
  CHECK_THROWS_WITH(small_town("format_version = 1\ntypical = false"),
                    Catch::Contains("needs format_version = 2"));
}

TEST_CASE("Property 8: variation does not depend on the cuts, and falls with the length",
          "[speeds][model]") {
  const std::string road = GENERATE("highway=primary", "highway=motorway");
  const auto draw = [&](std::vector<DrawnWay> ways) {
    return Map::draw("ab-cd-e---f-------g-------------------------------h", std::move(ways),
                     {.column = 500_m, .traffic = "default"});
  };
  const Map whole = draw({{"abcdefgh", road}});
  const Map cut = draw({{"ab", road},
                        {"bc", road},
                        {"cd", road},
                        {"de", road},
                        {"ef", road},
                        {"fg", road},
                        {"gh", road}});
  double before = infinity;
  for (const char* end : {"b", "e", "g", "h"}) {
    const RouteAnswer answer = whole.route("a", end);
    for (const char* name : {"mean", "p50", "p90"}) {
      CHECK(reliability_of(cut.route("a", end), name) ==
            Approx(reliability_of(answer, name)).epsilon(0.005));
    }
    const double spread = reliability_of(answer, "p80") / reliability_of(answer, "p50");
    CHECK(spread < std::exchange(before, spread));
    CHECK(spread > 1.04);
  }
}

TEST_CASE("Property 5 holds with everyday variation in a town", "[speeds][distribution]") {
  const Map map = small_town("default");
  SECTION("With no incident") {}
  SECTION("With a queue that cannot be avoided") {
    for (const char* road : {"WX", "PX"})
      map.report({.on = road, .speed = 3_kmh, .mean_remaining = 10min});
  }
  SECTION("With closures that end at about the time of arrival") {
    for (const char* road : {"WX", "PX"}) map.report({.on = road, .speed = 0_kmh, .ends_in = 280s});
  }
  check_variation_against_simulator(map, "aX");
}

TEST_CASE("Property 5 holds with everyday variation on a motorway", "[speeds][distribution]") {
  const Map map = Map::draw("a---b-c---d-e---f", {{"abcdef", motorway_100}},
                            {.column = 2_km, .traffic = "default", .now = noon + 4h + 50min});
  const bool incidents = GENERATE(false, true);
  if (incidents) {
    map.report({.on = "bc", .speed = 25_kmh, .mean_remaining = 1h});
    map.report({.on = "de", .speed = 0_kmh, .mean_remaining = 12min});
  }
  check_variation_against_simulator(map, "af");
}

TEST_CASE("Property 5 holds with everyday variation among many incidents",
          "[speeds][distribution]") {
  const unsigned seed = GENERATE(range(0U, 4U));
  const Metres column = GENERATE(40_m, 400_m);
  const int incidents = GENERATE(8, 30);
  CAPTURE(seed, column, incidents);
  Dice dice(seed);
  const RandomGrid grid(dice, {.column = column, .traffic = "default", .now = noon + 2h});
  const Map map = grid.draw();
  std::string points(1, grid.nodes[17]);
  for (int tries = 0; points.size() < 5 && tries < 100; ++tries) {
    const std::string more = points + dice.pick(grid.nodes);
    if (more.back() != points.back() && map.plan(more + points.front())) points = more;
  }
  REQUIRE(points.size() == 5);
  for (int i = 0; i < incidents; ++i) {
    map.report({.on = grid.walk(dice, 3),
                .speed = kmh(i % 8 == 0 ? 0 : dice.between(5, 30)),
                .mean_remaining = Seconds(dice.between(600, 3000)),
                .id = std::to_string(i)});
  }
  check_variation_against_simulator(map, points);
}

TEST_CASE("Properties 3 and 4 hold with typical speeds, and tables agree with routes",
          "[speeds][model]") {
  Dice dice(GENERATE(range(0U, 3U)));
  const RandomGrid grid(dice, {.column = 40_m, .traffic = "default", .now = noon - 5h - 10min});
  const Map map = grid.draw();
  map.report({.on = grid.walk(dice, 3), .speed = 5_kmh, .mean_remaining = 20min});
  map.engine().state.refresh(map.options().now);
  const std::string trip{grid.nodes.front(), grid.nodes.back()};
  Seconds earlier(0);
  for (Seconds departure = 0s; departure < 20min; departure += 7s) {
    const auto route = map.plan(trip, departure);
    if (!route) break;
    REQUIRE(departure + route->duration() >=
            std::exchange(earlier, departure + route->duration()) - 1ms);
  }

  // A small table is exact, and a large one has a tolerance.
  const std::size_t size = GENERATE(8, 24);
  routing::Query query{.now = map.options().now + 8min, .assessed = false};
  routing::TableOptions options;
  for (std::size_t i = 0; i < size; ++i) {
    const std::string road = dice.pick(grid.ways).nodes;
    query.locations.push_back(
        {interpolate(map.at(road[0]), map.at(road[1]), dice.between(0.1, 0.9))});
    options.sources.push_back(i);
  }
  options.destinations = options.sources;
  routing::Router router;
  const auto snapshot = map.engine().state.snapshot();
  const routing::Table table = router.table(map.engine().model, *snapshot, query, options);
  for (std::size_t i = 0; i < table.cells.size(); ++i) {
    if (i / size == i % size || table.cells[i].duration == forever) continue;
    routing::Query single = query;
    single.locations = {query.locations[i / size], query.locations[i % size]};
    REQUIRE(table.cells[i].duration.count() ==
            Approx(router.route(map.engine().model, *snapshot, single).duration().count())
                .epsilon(size > 20 ? 0.02 : 1e-4));
  }
}

TEST_CASE("arrive_by and the steps count everyday variation and typical speeds", "[speeds]") {
  const Map map = small_town("default");
  const RouteAnswer answer =
      map.route("a", "X", "steps=true&arrive_by=" + format_instant(noon + 50min));
  const Instant departure = *parse_instant(answer.route().at("depart_at").string());
  CHECK((noon + 50min - departure).count() == Approx(reliability_of(answer, "p90")).margin(2));
  double steps = 0;
  for (const Value& step : answer.route().at("legs").items()[0].at("steps").items())
    steps += step.at("duration").number();
  CHECK(steps == Approx(answer.duration()).margin(1));
}

TEST_CASE("A profile may give a road its speeds by the hour", "[speeds]") {
  const Drawing drawing("a---b---c", {{"abc", "highway=primary, maxspeed=80"}}, {.column = 1_km});
  const auto profile = [&](std::string_view speeds) {
    return fmt::format("format_version = 2\n[[road]]\ngeometry = {}\nspeed_kmh = {}",
                       drawing.line("abc"), speeds);
  };
  const auto draw = [&](std::string_view speeds) {
    return Map::draw(
        "a---b---c",
        {{"ab", "highway=primary, maxspeed=80"}, {"bc", "highway=primary, maxspeed=80"}},
        {.column = 1_km, .traffic = profile(speeds)});
  };
  const Map map = draw("[120, 40]");
  CHECK(map.route("a", "c").duration() == Approx(720).epsilon(0.002));
  CHECK(reliability_of(map.route("a", "c"), "fitted_share") == 1);
  CHECK(map.route("a", "c", "depart_at=" + format_instant(noon + 13h)).duration() ==
        Approx(240).epsilon(0.002));
  CHECK(map.route("c", "a").duration() == map.route("c", "a", "algorithm=static").duration());
  CHECK_THROWS_WITH(draw("[1, 2, 3, 4, 5]"),
                    Catch::Contains("speed_kmh") && Catch::Contains("one number for each hour"));
}

}  // namespace edsger::test
