#include <catch2/catch.hpp>

#include "edsger/routing/router.hpp"
#include "plugin/feeds/read.hpp"
#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/repository.hpp"
#include "src/traffic/measured/fading.hpp"
#include "test/detectors/made_up_speeds.hpp"
#include "test/support/program.hpp"
#include "test/support/random_map.hpp"
#include "test/support/simulated.hpp"

// What a measured speed says of the hours to come: its chain, its trend and its spread.

namespace edsger::test {
namespace {

using traffic::Fading;

/// The text of a profile with the made-up sites, whose last three have a rush hour from 07:00.
std::string fitted_to_made_up_sites(std::string_view detectors = "") {
  static const TemporaryFolder folder;
  static const std::string roads = [] {
    const Motorway map;
    const MadeUpSpeeds data(map, 7);
    REQUIRE(run_edsger({"calibrate", map.dataset_path(), "--speeds",
                        folder.write("speeds.csv", data.rows), "--sites",
                        folder.write("sites.csv", data.sites), "-o", folder / "fit.toml"})
                .status == 0);
    return folder / "fit.roads.gz";
  }();
  return fmt::format(
      "format_version = 3\nbased_on = 'default'\nmeasured.roads = '{}'\n[detectors]\n{}", roads,
      detectors);
}

/// The same speed at each of the made-up sites.
std::string readings_of_sites(double speed_kmh, Instant time) {
  std::string rows = "site,time,speed_kmh\n";
  for (int site = 0; site < 6; ++site)
    rows += fmt::format("s{},{},{}\n", site, format_instant(time), speed_kmh);
  return rows;
}

traffic::Surroundings any_surroundings(Dice& dice) {
  return {float(dice.between(-2, 2)), float(dice.between(0, 2)), float(dice.between(-1, 1))};
}

}  // namespace

TEST_CASE("The forecast is the mean of a chain of three states", "[detectors]") {
  Dice dice(GENERATE(range(0U, 10U)));
  const Fading fading{.own_memory = Seconds(dice.between(600, 2400)),
                      .neighbours_memory = Seconds(dice.between(3000, 12'000))};
  const auto [near, queue, region, trend] = fading.weights;
  const traffic::Surroundings around{float(dice.between(0, 1)), float(dice.between(0, 1)),
                                     float(dice.between(0, 0.3))};
  const double measured = dice.between(1.5, 5);
  const double typical = dice.between(1, 3);
  const double fastest = 0.9;
  const std::array paces{typical + (measured - 1.2),
                         typical * (1 + near * around.neighbours + region * around.slow_region +
                                    trend * around.trend) +
                             (typical - fastest) * queue * around.neighbours,
                         typical};
  // The reading is 10 minutes old when it is laid.
  const auto excess = traffic::Excess::of(measured, 1.2, around, fading, fading.after(10min));
  std::array chances{1.0, 0.0, 0.0};
  for (int second = 1; second <= 4 * 3600; ++second) {
    const double first = chances[0] / fading.own_memory.count();
    const double next = chances[1] / fading.neighbours_memory.count();
    chances = {chances[0] - first, chances[1] + first - next, chances[2] + next};
    if (second % 600 != 0) continue;
    CHECK(
        excess.pace(typical, fastest, fading.after(Seconds(second) - 10min)) ==
        Approx(std::inner_product(paces.begin(), paces.end(), chances.begin(), 0.0)).epsilon(1e-3));
  }
}

TEST_CASE("The forecast never falls as the typical pace rises, so the bounds hold", "[detectors]") {
  Dice dice(GENERATE(range(0U, 200U)));
  Fading fading;
  for (double& weight : fading.weights) weight = dice.between(0, Fading::highest_weight);
  const auto excess = traffic::Excess::of(dice.between(0.5, 8), dice.between(0.8, 4),
                                          any_surroundings(dice), fading, {1, 1});
  const Fading::Decay decay = fading.after(Seconds(dice.between(0, 10'000)));
  double last = 0;
  for (int tenths = 5; tenths < 60; ++tenths) {
    const double pace = excess.pace(tenths / 10.0, 0.9, decay);
    REQUIRE(pace >= last);
    REQUIRE(pace >= std::min<double>(tenths / 10.0, excess.lowest_pace));
    last = pace;
  }
}

TEST_CASE("A slow morning scales the coming rush hour's queue", "[detectors]") {
  const Instant now = noon - 330min;
  const auto added_in_the_rush = [&](std::string_view weights) {
    const Motorway map(fitted_to_made_up_sites(weights), now);
    const double usual = map.mean(60min);
    REQUIRE(reason(put(map, "s", readings_of_sites(60, now))).empty());
    return map.mean(60min) - usual;
  };
  const double of_whole_pace = added_in_the_rush("weights.queue = 0");
  CHECK(of_whole_pace > 30);
  CHECK(added_in_the_rush("weights.queue = 1") > of_whole_pace + 15);
}

TEST_CASE("A queue that is growing is expected to last, in whatever form it comes", "[detectors]") {
  const Motorway map(GENERATE("none", "default"));
  const auto form = [&](int kind, double speed) {
    if (kind == 0) return map.detectors(speed);
    return kind == 1 ? Motorway::segments(speed) : map.jam(speed);
  };
  const auto mean_after = [&](int kind, std::optional<double> before) {
    map.send({"DELETE", "/feeds/v1/s"});
    if (before) {
      const std::string earlier = kind == 0 ? map.detectors(*before, 10min) : form(kind, *before);
      map.engine().repository->take("s", plugin::feeds::read_publication(earlier), noon - 10min);
    }
    REQUIRE(reason(put(map, "s", form(kind, 40))).empty());
    CHECK(map.speed_now() == Approx(40).epsilon(0.01));
    return map.mean(30min);
  };
  const double growing = mean_after(0, 90);
  for (const int kind : {0, 1, 2}) {
    CAPTURE(kind);
    const double steady = mean_after(kind, 40);
    CHECK(steady == Approx(mean_after(kind, {})).epsilon(0.002));
    CHECK(mean_after(kind, 90) == Approx(growing).epsilon(0.01));
    CHECK(growing > 1.01 * steady);
    CHECK(mean_after(kind, 15) < 0.99 * steady);
  }
}

TEST_CASE("A reading of the same time is a correction, and starts no trend", "[detectors]") {
  const Motorway map;
  put(map, "s", map.detectors(40));
  const double alone = map.mean(30min);
  for (const Seconds age : {0s, 1s, 5s}) {
    map.send({"DELETE", "/feeds/v1/s"});
    put(map, "s", map.detectors(90, age));
    put(map, "s", map.detectors(40));
    CHECK(map.mean(30min) == Approx(alone).epsilon(age.count() * 5e-4));
  }
}

TEST_CASE("The earlier speeds are stored, where a reader of version 1 passes over them",
          "[detectors][released]") {
  const std::string text = read_bytes(project_file("test/released/speeds-2/earlier.txt"));
  const auto speeds = plugin::speeds::SourceSpeeds::parse(text);
  CHECK(speeds.segments.at(0).earlier == traffic::EarlierSpeeds{25, 600, 0.25});
  CHECK(speeds.segments.at(1).earlier.weight == 0);
  CHECK(speeds.readings.at("a").earlier == traffic::EarlierSpeeds{20, 450, 0.5});
  CHECK(speeds.readings.at("b").earlier.weight == 0);
  CHECK(speeds.is_restricted);
  CHECK(speeds.text() == text);
}

TEST_CASE("A slower reading never gives a quicker trip, whatever came before it", "[detectors]") {
  Dice dice(GENERATE(range(0U, 12U)));
  const Instant now = noon - Seconds(dice.pick(std::vector{0, 200 * 60, 320 * 60}));
  const Motorway map(fitted_to_made_up_sites(), now);
  if (dice.chance(0.5))
    map.report({.on = "Ka", .speed = 50_kmh, .mean_remaining = 20min, .starts_in = 15min});
  for (const Seconds age : {10min, 5min, 0min}) {
    for (int site = 0; site < 6; ++site) {
      put(map, "s",
          fmt::format("site,time,speed_kmh\ns{},{},{:.1f}\n", site, format_instant(now - age),
                      dice.between(15, 120)));
    }
  }
  const std::size_t site = dice.below(6);
  const Seconds departs_in = dice.pick(std::vector<Seconds>{0s, 20min, 60min, 150min});
  double last = 0;
  for (int step = 0; step < 40; ++step) {
    const double speed = 130 * std::pow(0.94, step);
    put(map, "s",
        fmt::format("site,time,speed_kmh\ns{},{},{}\n", site, format_instant(now), speed));
    const double mean = map.mean(departs_in);
    CAPTURE(speed);
    CHECK(mean >= last * (1 - 1e-4));
    if (step > 0) CHECK(mean < 1.05 * last);
    last = mean;
  }
}

TEST_CASE("The spread grows with the forecast excess, and agrees with the simulator",
          "[detectors]") {
  const Instant now = noon - 310min;
  const Motorway map(fitted_to_made_up_sites(), now);
  routing::Query query{.locations = {{map.at('G')}, {map.at('s')}},
                       .now = now,
                       .departs_in = GENERATE(Seconds(10min), Seconds(45min))};
  SECTION("alone") {}
  SECTION("under an incident") {
    map.report({.on = "Fa", .speed = 30_kmh, .mean_remaining = 30min});
  }
  SECTION("with a stop that has a window") {
    query.locations.insert(query.locations.begin() + 1, {map.at('a')});
    query.stops = {{}, {.service = 2min, .opens = now + query.departs_in + 200s}, {}};
  }
  double margin = 0;
  for (const double speed : {95, 50, 20}) {
    put(map, "s", readings_of_sites(100, now - 5min));
    put(map, "s", readings_of_sites(speed, now));
    const auto snapshot = map.engine().state.snapshot();
    const routing::Route route = routing::Router().route(map.engine().model, *snapshot, query);
    CAPTURE(speed);
    // The typical speed halves under the vehicle, so the bounds are half as wide again as usual.
    const SimulatedTrips trips(map.engine().model, *snapshot, query, route, 40'000);
    CHECK(route.outlook.mean.count() == Approx(trips.mean(route.legs.size() - 1)).epsilon(0.0075));
    CHECK(largest_gap(route.outlook.travel_time, trips.arrivals.back()) < 0.03);
    const double next = (route.outlook.travel_time.quantile(0.9) - route.outlook.mean).count();
    if (speed == 20) CHECK(next > 1.3 * margin);
    margin = next;
    map.send({"DELETE", "/feeds/v1/s"});
  }
}

TEST_CASE("Under a trend at fitted sites, every service gives the same time", "[detectors]") {
  const Instant now = noon - 310min;
  const Motorway map(fitted_to_made_up_sites(), now);
  put(map, "s", readings_of_sites(80, now - 5min));
  put(map, "s", readings_of_sites(35, now));
  const std::string when = fmt::format(
      "depart_at={}", (now + GENERATE(Seconds(0s), Seconds(40min))).time_since_epoch().count());
  const std::string ends = map.coordinates("Az");
  const Answer route = map.get(fmt::format("/route/v1/car/{}?{}", ends, when));
  const Value& figures = route.json.at("routes").items()[0].at("reliability");
  const auto cell = [&](std::string_view more) {
    const Answer table = map.get(fmt::format("/table/v1/car/{}?{}{}", ends, when, more));
    return table.json.at("durations").items()[0].items()[1].number();
  };
  CHECK(cell("") == Approx(figures.at("mean").number()).margin(0.15));
  CHECK(cell("&confidence=0.9") == Approx(figures.at("p90").number()).margin(0.15));
  const Answer given = map.send({"POST", "/evaluate/v1/car?path=planned&" + when,
                                 fmt::format(R"({{"geometry": {}}})", map.line(Motorway::nodes))});
  for (const char* figure : {"mean", "p50", "p95"}) {
    CHECK(given.json.at("routes").items()[0].at("reliability").at(figure).number() ==
          Approx(figures.at(figure).number()).margin(0.15));
  }
}

TEST_CASE("The keys of release 0.2 keep their meaning", "[detectors][released]") {
  const Fading fading = Fading::read(Value::parse_toml(
      "neighbours_share = 0.5\nqueue_spread = 0.6\nusual_queue_spread = 0.1", "old.toml"));
  const double own = std::exp(-30.0 / 20);
  const double as_neighbours = 0.5 * 120 / (120 - 20) * (std::exp(-30.0 / 120) - own);
  CHECK(traffic::Excess::of(3, 1.5, {0.4F, 0.7F, 0.2F}, fading, {1, 1})
            .pace(2, 1, fading.after(30min)) == Approx(2 * (1 + 0.4 * as_neighbours) + 1.5 * own));
  const auto shares = Fading::Shares::of(4, 2, 1);
  const traffic::Spread spread = fading.spread(shares, shares);
  CHECK(spread.trip == Approx(0.04 + 0.6 * 0.75 + 0.1 * 0.5));
  CHECK(spread.local_s + spread.tail == 0);
  CHECK(Fading::read(Value::parse_toml("neighbours_minutes = 25", "old.toml")).own_memory < 25min);
}

TEST_CASE("What a fit writes of the fading reads back, and a wrong weight is refused",
          "[detectors]") {
  const Fading fading{.own_memory = 17min, .weights = {0.1, 0.2, 0.3, 0.4}, .excess_spread = 0.9};
  const Fading read = Fading::read(Value::parse_toml(fading.table(), "fit.toml"));
  CHECK(read.weights == fading.weights);
  CHECK(read.table() == fading.table());
  for (const char* line : {"weights.trend = -1", "weights.tend = 1", "spread_tail = 0.9"})
    CHECK_THROWS_WITH(Fading::read(Value::parse_toml(line, "fit.toml")),
                      Catch::StartsWith("fit.toml"));
}

}  // namespace edsger::test
