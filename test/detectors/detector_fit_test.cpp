#include <catch2/catch.hpp>

#include "edsger/base/text.hpp"
#include "edsger/routing/router.hpp"
#include "test/detectors/made_up_speeds.hpp"
#include "test/support/program.hpp"

namespace edsger::test {

using Catch::Contains;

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

}  // namespace edsger::test
