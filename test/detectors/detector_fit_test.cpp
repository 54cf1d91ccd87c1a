#include <random>

#include <catch2/catch.hpp>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "edsger/routing/router.hpp"
#include "test/detectors/motorway.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// Six sites on the motorway, with a rush hour and a common excess that lasts 40 minutes.
struct MadeUpSpeeds {
  MadeUpSpeeds(const Motorway& map, int days) {
    std::mt19937 random(1);
    const auto noise = [&] { return (double(random()) / 0x1p32 - 0.5) * std::sqrt(12.0); };
    for (int site = 0; site < 6; ++site)
      sites += fmt::format("s{},{},90\n", site, map.point((site + 0.5) * 5000 / 6));
    double excess = 0;
    for (int step = 0; step < 288 * days; ++step) {
      const std::string time = format_instant(noon - 12h - 400 * 24h + step * 5min);
      const double kept = std::exp(-5.0 / 40);
      excess = kept * excess + 0.15 * std::sqrt(1 - kept * kept) * noise();
      wide_mph += time;
      for (int site = 0; site < 6; ++site) {
        const bool rush = site >= 3 && step % 288 >= 7 * 12 && step % 288 < 10 * 12;
        const double speed = (rush ? 40 : 95) * std::exp(-excess);
        rows += fmt::format("s{},{},{:.3f}\n", site, time, speed);
        wide_mph += fmt::format(",{:.3f}", speed / 1.609344);
      }
      wide_mph += '\n';
    }
  }

  std::string sites = "id,lon,lat,bearing\n";
  std::string rows = "site,time,speed_kmh\n";
  std::string wide_mph = "time,s0,s1,s2,s3,s4,s5\n";
};

}  // namespace

TEST_CASE("Calibration finds the typical speeds and the memory of made-up detectors",
          "[detectors]") {
  const Motorway map;
  const MadeUpSpeeds data(map, 14);
  const TemporaryFolder folder;
  const auto calibrate = [&](const std::string& table, const Words& more = {}) {
    Words words{"calibrate", map.dataset_path(),
                "--speeds",  folder.write("speeds.csv", table),
                "--sites",   folder.write("sites.csv", data.sites),
                "-o",        folder / "fit.toml"};
    words.insert(words.end(), more.begin(), more.end());
    return run_edsger(words);
  };
  CHECK_THAT(calibrate(data.wide_mph).err, Contains("probably mph"));
  const std::string time = format_instant(noon - 412 * 24h);
  const Outcome dirty = calibrate(
      data.rows +
      fmt::format("s0,{0},\ns0,{0},-1\ns0,{0},999\nx,{0},50\ns0,2199-01-01T00:00Z,50\ns0,soon,50\n",
                  time));
  for (const char* cause : {"1 blank", "1 negative", "1 impossible", "1 readings of unknown",
                            "in the future", "cannot be read"})
    CHECK_THAT(dirty.out, Contains(cause));

  for (const bool wide : {false, true}) {
    if (wide) REQUIRE(calibrate(data.wide_mph, {"--speed-unit", "mph"}).status == 0);
    plugin::Engine engine(map.dataset_path(), folder / "fit.toml", Clock(noon));
    const auto speed_of = [&](std::string_view ends, Instant at) {
      const routing::Route route = routing::Router().route(
          engine.model, {}, {.locations = {{map.at(ends[0])}, {map.at(ends[1])}}, .now = at});
      return in_kmh(route.distance() / route.duration());
    };
    CHECK(speed_of("Ft", noon + 2h) == Approx(94).epsilon(0.1));
    CHECK(speed_of("FY", noon - 210min) == Approx(94).epsilon(0.1));
    CHECK(speed_of("at", noon - 210min) == Approx(40).epsilon(0.1));
    // Of an excess on the whole road, about 1/e should be left after 40 minutes.
    const auto time_in = [&](Seconds departs_in) {
      return routing::Router()
          .route(
              engine.model, *engine.state.snapshot(),
              {.locations = {{map.at('F')}, {map.at('t')}}, .now = noon, .departs_in = departs_in})
          .duration();
    };
    const std::array usual{time_in(0s), time_in(40min)};
    auto slow = std::make_shared<std::vector<traffic::Measurement>>();
    for (const graph::Edge& edge : engine.model.roads().edges)
      slow->push_back({{edge.heading, 0_m, edge.length()}, noon, 75_kmh});
    engine.state.apply({.now = noon, .measurements = slow});
    CHECK((time_in(40min) - usual[1]) / (time_in(0s) - usual[0]) ==
          Approx(std::exp(-1)).margin(0.15));
  }
}

TEST_CASE("A table of speeds may write its sites in another letter case", "[detectors]") {
  const std::string example = project_file("examples/amsterdam-almere");
  const Served map(std::filesystem::path(example + ".osm"),
                   {.traffic = "none", .time_zone = "Europe/Amsterdam"});
  const TemporaryFolder folder;
  std::string table = read_bytes(example + "-speeds.csv");
  std::ranges::replace(table, 'A', 'a');
  const auto fitted =
      run_edsger({"calibrate", map.dataset_path(), "--sites", example + "-sites.csv", "--speeds",
                  folder.write("speeds.csv", table), "-o", folder / "fit.toml"});
  CHECK_THAT(fitted.out, Catch::StartsWith("Read 7436 speeds of 10 sites"));
}

TEST_CASE(
    "In Los Angeles, days that were not fitted are forecast better than by live or typical speeds",
    "[detectors]") {
  const auto all = shared_file("data/speeds/speeds-mph.csv.gz");
  if (!all) return;
  const Served map(*shared_file("data/speeds/los-angeles.osm.pbf"),
                   {.traffic = "none", .time_zone = "America/Los_Angeles"});
  const std::string text = gunzip(read_bytes(*all), "speeds", 1 << 26);
  const std::size_t cut = text.find("2012-03-06T00:00");
  const TemporaryFolder folder;
  const auto run = [&](Words words, const std::string& table) {
    words.insert(words.end(), {map.dataset_path(), "--speed-unit", "mph", "--sites",
                               *shared_file("data/speeds/sensors.csv"), "--speeds",
                               folder.write("speeds.csv", table)});
    return run_edsger(words);
  };
  REQUIRE(run({"calibrate", "-o", folder / "fit.toml"}, text.substr(0, cut)).status == 0);
  const Value scores =
      Value::parse_json(run({"backtest", "--json", "--traffic", folder / "fit.toml"},
                            text.substr(0, text.find('\n') + 1) + text.substr(cut))
                            .out,
                        "backtest");
  REQUIRE(scores.at("departures").items().size() == 3);
  for (const Value& departure : scores.at("departures").items()) {
    const Value& own = departure.at("methods").at("edsger-star");
    for (const char* rival : {"live", "typical"})
      CHECK(own.at("rmse_s").number() < departure.at("methods").at(rival).at("rmse_s").number());
    // Later departures only tie the fading rule, and their p80 is too wide: see docs/accuracy.md.
    const double of_fading = departure.at("minutes").number() == 0 ? 1 : 1.02;
    CHECK(own.at("rmse_s").number() <
          of_fading * departure.at("methods").at("fading").at("rmse_s").number());
    for (const int percentile : {90, 95})
      CHECK(own.at("coverage").at(fmt::format("p{}", percentile)).number() ==
            Approx(percentile / 100.0).margin(0.05));
  }
}

}  // namespace edsger::test
