#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "test/speeds/ladder.hpp"
#include "test/support/program.hpp"

// `edsger calibrate --traces` and `edsger backtest --traces`.

namespace edsger::test {

TEST_CASE("Calibration recovers speeds and variation from simulated traces",
          "[speeds][calibrate]") {
  const Map truth = true_ladder();
  const TemporaryFolder folder;
  const std::string profile = folder / "fitted.toml";
  const Outcome fitted =
      run_edsger({"calibrate", truth.dataset_path(), "--traces",
                  folder.write("traces.csv", simulated_traces(truth, 3000, 1)), "-o", profile});
  REQUIRE(fitted.status == 0);
  CHECK_THAT(read_bytes(folder / "fitted.html"), Catch::Contains("How sure"));

  // The profile fits another import of the map, with other ids and cuts.
  const Map other =
      Map::draw(ladder_picture, ladder_ways(true), {.column = 400_m, .traffic = profile});
  for (const auto& [trip, after_noon] :
       {std::pair("ae", 5h), std::pair("ae", 20h), std::pair("ea", 5h), std::pair("fj", 20h)}) {
    CAPTURE(trip, after_noon.count());
    for (const char* name : {"p50", "p90"}) {
      CHECK(figure_at(other, other, trip, after_noon, name) ==
            Approx(figure_at(truth, truth, trip, after_noon, name)).epsilon(0.08));
    }
    CHECK(figure_at(other, other, trip, after_noon, "fitted_share") > 0.9);
  }

  const Outcome scored =
      run_edsger({"backtest", truth.dataset_path(), "--traffic", profile, "--json", "--traces",
                  folder.write("later.csv", simulated_traces(truth, 1500, 2))});
  REQUIRE(scored.status == 0);
  const Value scores = Value::parse_json(scored.out, "scores");
  const Value& methods = scores.at("known_path").at("methods");
  CHECK(methods.at("edsger").at("coverage").at("p90").number() == Approx(0.9).margin(0.04));
  CHECK(methods.at("edsger").at("pinball_s").number() <
        0.9 * methods.at("factor_by_hour").at("pinball_s").number());

  // Nothing in the result is a time of any trip.
  CHECK_THAT(gunzip(read_bytes(folder / "fitted.roads.gz"), "roads", 1 << 24) + read_bytes(profile),
             !Catch::Contains("17731"));
}

TEST_CASE("Property 9: the usual queues in traces are not counted again",
          "[speeds][calibrate][model]") {
  // Queues add about a fifth to this road's mean time.
  const std::vector<DrawnWay> ways{{"abcde", "highway=trunk, maxspeed=60"},
                                   {"fghij", "highway=trunk, maxspeed=60"},
                                   {"af", "highway=primary"}};
  const Map truth =
      Map::draw(ladder_picture, ways,
                {.column = 400_m,
                 .traffic = "format_version = 2\nbased_on = \"default\"\ntypical = false",
                 .now = noon});
  const TemporaryFolder folder;
  const std::string traces = simulated_traces(truth, 2000, 3);
  const std::string profile = folder / "fitted.toml";
  REQUIRE(run_edsger({"calibrate", truth.dataset_path(), "--traces",
                      folder.write("traces.csv", traces), "-o", profile})
              .status == 0);
  const Map fitted = Map::draw(ladder_picture, ways, {.column = 400_m, .traffic = profile});
  for (const Seconds later : {Seconds(29h), Seconds(38h)}) {
    CHECK(figure_at(fitted, fitted, "ae", later, "mean") ==
          Approx(figure_at(truth, truth, "ae", later, "mean")).epsilon(0.04));
  }
}

TEST_CASE("Too few traces are an error, and nothing is written", "[speeds][calibrate]") {
  const Map truth = true_ladder();
  const TemporaryFolder folder;
  const Outcome outcome = run_edsger({"calibrate", truth.dataset_path(), "--traces",
                                      folder.write("few.csv", simulated_traces(truth, 12, 1)), "-o",
                                      folder / "fitted.toml"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("at least 50 usable trips, and the traces have 12"));
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
  CHECK(run_edsger({"calibrate", truth.dataset_path(), "-o", folder / "fitted.toml"}).status == 2);
}

TEST_CASE("A file of measured roads that is wrong is refused by name", "[speeds]") {
  const TemporaryFolder folder;
  const std::string profile =
      folder.write("p.toml", "format_version = 2\nmeasured.roads = \"p.roads.gz\"");
  CHECK_THROWS_WITH(traffic::Profile::load(profile), Catch::Contains("p.roads.gz is missing"));
  const auto [text, message] = GENERATE(table<std::string, std::string>(
      {{"edsger-roads 99\nend\n", "newer Edsger"},
       {"edsger-roads 1\ncurve 1 1\n", "cut short"},
       {"edsger-roads 1\ncurve 1 1\nroad primary 1 1\nend\n", ":3: expected a number from 0 to 0"},
       {"lon,lat\n", "not a file of measured roads"}}));
  folder.write("p.roads.gz", gzip(text));
  CHECK_THROWS_WITH(traffic::Profile::load(profile), Catch::Contains(message));
}

TEST_CASE("The default profile is honest about taxi trips in Porto", "[speeds][real]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  const auto trips = shared_file("data/trips/porto.csv.gz");
  if (!extract || !trips) return;
  const Served map(*extract, {.traffic = "none", .time_zone = "Europe/Lisbon"});
  const Outcome scored = run_edsger(
      {"backtest", map.dataset_path(), "--traffic", "default", "--json", "--traces", *trips});
  REQUIRE(scored.status == 0);
  const Value scores = Value::parse_json(scored.out, "scores");
  const Value& own = scores.at("known_ends").at("methods").at("edsger");
  CHECK(own.at("error_share").number() < 0.26);
  CHECK(own.at("coverage").at("p90").number() == Approx(0.905).margin(0.055));

  const Value& halfway = scores.at("under_way").at("half");
  CHECK(halfway.at("journey").at("error_s").number() <=
        0.92 * halfway.at("route_again").at("error_s").number());
  CHECK(halfway.at("journey").at("coverage").at("p50").number() == Approx(0.5).margin(0.05));
}

}  // namespace edsger::test
