#include <catch2/catch.hpp>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/backtest/speeds/margins.hpp"
#include "test/detectors/motorway.hpp"
#include "test/support/program.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

const Value& group_named(const Value& scores, std::string_view name) {
  const auto groups = scores.at("whole_trips").items();
  const auto found = std::ranges::find(groups, name, [](const Value& group) -> std::string_view {
    return group.at("group").string();
  });
  REQUIRE(found != groups.end());
  return *found;
}

double figure_of(const Value& scored, std::string_view method, std::string_view figure) {
  return scored.at("methods").at(method).at(figure).number();
}

double coverage_of(const Value& scored, int percentile) {
  return scored.at("methods")
      .at("edsger-star")
      .at("coverage")
      .at(fmt::format("p{}", percentile))
      .number();
}

/// A week or more of real speeds, fitted before a day and scored from it on.
class SplitSpeeds {
 public:
  SplitSpeeds(const std::filesystem::path& speeds, const std::string& map_name,
              const std::string& zone, const std::string& sites, std::string unit,
              std::string_view first_scored)
      : map_(*shared_file("data/speeds/" + map_name), {.traffic = "none", .time_zone = zone}),
        flags_{map_.dataset_path(),
               "--speed-unit",
               std::move(unit),
               "--sites",
               *shared_file("data/speeds/" + sites),
               "--speeds",
               folder_ / "speeds.csv"} {
    const std::string text = gunzip(read_bytes(speeds), "speeds", 1 << 26);
    const std::size_t cut = text.find(first_scored);
    folder_.write("speeds.csv", text.substr(0, cut));
    REQUIRE(run({"calibrate", "-o", folder_ / "fit.toml"}).status == 0);
    folder_.write("speeds.csv", text.substr(0, text.find('\n') + 1) + text.substr(cut));
  }

  Value score(const std::string& traffic, const std::string& trips) const {
    return Value::parse_json(
        run({"backtest", "--json", "--traffic", traffic, "--trips", trips}).out, "backtest");
  }
  Value score_fit(const std::string& trips) const { return score(folder_ / "fit.toml", trips); }

 private:
  Outcome run(Words words) const {
    words.insert(words.end(), flags_.begin(), flags_.end());
    return run_edsger(words);
  }

  Served map_;
  TemporaryFolder folder_;
  Words flags_;
};

void check_short_trips(const Value& scores) {
  REQUIRE(scores.at("departures").items().size() == 3);
  for (const Value& departure : scores.at("departures").items()) {
    for (const char* rival : {"live", "typical", "fading"})
      CHECK(figure_of(departure, "edsger-star", "rmse_s") < figure_of(departure, rival, "rmse_s"));
    for (const int percentile : {80, 90, 95})
      CHECK(coverage_of(departure, percentile) == Approx(percentile / 100.0).margin(0.05));
  }
}

}  // namespace

TEST_CASE("In Los Angeles, days that were not fitted are forecast better than by any rule",
          "[detectors]") {
  const auto speeds = shared_file("data/speeds/speeds-mph.csv.gz");
  if (!speeds) return;
  check_short_trips(SplitSpeeds(*speeds, "los-angeles.osm.pbf", "America/Los_Angeles",
                                "sensors.csv", "mph", "2012-03-06T00:00")
                        .score_fit("100"));
}

TEST_CASE("In Taiwan, the percentiles hold at every length and through jams", "[detectors]") {
  const auto speeds = shared_file("data/speeds/taiwan-kmh.csv.gz");
  if (!speeds) return;
  const SplitSpeeds taiwan(*speeds, "taiwan.osm.pbf", "Asia/Taipei", "taiwan-links.csv", "kmh",
                           "2024-05-20T00:00");
  const Value fitted = taiwan.score_fit("20000");
  check_short_trips(fitted);
  for (const char* band : {"15-50 km", "50-100 km", "100-200 km", "200-400 km"}) {
    CAPTURE(band);
    for (const int percentile : {80, 90})
      CHECK(coverage_of(group_named(fitted, band), percentile) ==
            Approx(percentile / 100.0).margin(0.04));
  }
  CHECK(coverage_of(group_named(fitted, "through a jam"), 90) >= 0.88);
  for (const Value& scores : {fitted, taiwan.score("default", "20000")}) {
    const Value& all = group_named(scores, "all");
    CHECK(figure_of(all, "live", "extra_regret_s") >
          figure_of(all, "live", "extra_regret_margin_s"));
  }
}

TEST_CASE("Whole trips lose to hindsight what a jam on the way costs", "[detectors]") {
  // From a to f is 50 km by b-c, and 52.5 km round by d-e. Only that trip has a choice worth
  // making.
  const auto map = Map::draw(
      R"(
      a-------------------b-------------------------c---f
                           d-----------------------e
  )",
      {{"ab", motorway_100}, {"bc", motorway_100}, {"bdec", motorway_100}, {"cf", motorway_100}},
      {.column = 1_km, .traffic = "none"});
  std::string sites = "id,geometry\n";
  for (const std::string_view way : {"ab", "bc", "bdec", "cf"}) {
    Words points;
    for (const char node : way)
      points.push_back(fmt::format("{} {}", map.at(node).lon(), map.at(node).lat()));
    sites += fmt::format("{},\"LINESTRING ({})\"\n", way, fmt::join(points, ","));
  }
  // The direct road jams from 10:05 to 12:00, so at 10:00 nobody knows.
  std::string speeds = "time,ab,bc,bdec,cf\n";
  for (Seconds time = 5h; time < 23h; time += 5min) {
    speeds += fmt::format("{},100,{},100,100\n", format_instant(noon - 12h - 400 * 24h + time),
                          time > 10h && time < 12h ? 50 : 100);
  }
  const TemporaryFolder folder;
  const Words words{"backtest",          map.dataset_path(),
                    "--traffic",         "none",
                    "--trips",           "1500",
                    "--sites",           folder.write("sites.csv", sites),
                    "--speeds",          folder.write("speeds.csv", speeds),
                    "--whole-trips-csv", folder / "whole.csv"};
  const Outcome table = run_edsger(words);
  CHECK_THAT(table.out, Catch::Contains("through a jam: "));

  const std::string csv = read_bytes(folder / "whole.csv");
  const auto lines = split(trim(csv), '\n');
  const auto names = split(lines[0], ',');
  REQUIRE(lines.size() == 1501);
  const double avoidable = 3600 * (26.0 / 50 - (24 + 2 * std::hypot(1, 2)) / 100);
  std::size_t surprised = 0;
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const auto cells = split(line, ',');
    const auto cell = [&](const std::string& name) {
      return parse_number(cells.at(std::size_t(std::ranges::find(names, name) - names.begin())))
          .value();
    };
    const bool is_before = cells[0].find("T08:") != std::string_view::npos;
    const bool is_surprised = cells[0].ends_with("T10:00:00Z") && cell("length_m") > 49'000;
    surprised += is_surprised ? 1 : 0;
    CAPTURE(line);
    for (const std::string method : {"live", "typical", "fading", "edsger-star"}) {
      const double once = cell(method + "_s") - cell("hindsight_s");
      const double again = cell(method + "_replanned_s") - cell("hindsight_s");
      CHECK(std::min(once, again) > -0.2);
      if (is_before) CHECK(once + again == Approx(0).margin(0.2));
      if (is_before) CHECK(cell(method + "_eta_s") == Approx(cell(method + "_s")).margin(0.5));
      if (!is_surprised) continue;
      CHECK(once == Approx(avoidable).margin(30));
      CHECK(again == Approx(method == "typical" ? once : 0).margin(0.2));
    }
  }
  CHECK(surprised > 0);
}

TEST_CASE("A margin of error holds the true mean 19 times in 20, though trips share their jams",
          "[detectors]") {
  Dice dice(1);
  int held = 0;
  int held_ratio = 0;
  constexpr int runs = 1000;
  for (int run = 0; run < runs; ++run) {
    preprocess::TripMean own;
    preprocess::TripMean other;
    for (int hours = 0; hours < 45; hours += 3) {
      const double shared = dice.between(-1, 1);
      const double of_own = dice.between(-1, 1);
      for (int trip = 0; trip < 20; ++trip) {
        const Instant departure = noon + hours * 1h + trip * 1min;
        own.add(departure, 8 + 2 * shared + of_own + dice.between(-1, 1));
        other.add(departure, 2 + 0.5 * shared);
      }
    }
    held += std::abs(own.mean().value - 8) <= own.mean().margin ? 1 : 0;
    const preprocess::Uncertain above = own.root_against(other);
    held_ratio += std::abs(above.value - 1) <= above.margin ? 1 : 0;
  }
  CHECK(held == Approx(0.95 * runs).margin(20));
  CHECK(held_ratio == Approx(0.95 * runs).margin(20));
}

}  // namespace edsger::test
