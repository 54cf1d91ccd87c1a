#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/refit/trip_store.hpp"
#include "src/traffic/typical/typical_speeds.hpp"
#include "test/match/driving.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// The example's 300 trips of 2 to 6 March 2026, or the first so many, some weeks later and taking
/// `pace` times as long.
std::string example_week(int weeks, double pace = 1, int trips = 300) {
  const std::string example = read_bytes(project_file("examples/amsterdam-almere-traces.csv"));
  std::string text = "trip,time,lon,lat\n";
  std::map<double, double> starts;
  for (const std::string_view row : split(example, '\n')) {
    const auto cells = split(row, ',');
    const auto trip = parse_number(cells[0]);
    if (!trip || *trip > trips) continue;
    const double time = parse_number(cells[1]).value();
    const double start = starts.emplace(*trip, time).first->second;
    text += fmt::format("{},{:.0f},{},{}\n", cells[0],
                        start + weeks * 7 * 86400.0 + (time - start) * pace, cells[2], cells[3]);
  }
  return text;
}

/// A folder with the example's map and a folder of records.
struct Depot : TemporaryFolder {
  Depot() {
    create_directory(*this / "records");
    import(project_file("examples/amsterdam-almere.osm"));
  }

  void import(const std::string& extract) const {
    REQUIRE(run_edsger({"import", extract, "-o", map, "--timezone", "Europe/Amsterdam"}).status ==
            0);
  }
  Outcome run(std::vector<std::string> flags = {}, const std::string& name = "fitted.toml") const {
    flags.insert(flags.begin(), {"refit", map, "--traces", *this / "records", "--traffic",
                                 *this / name, "--status-if-kept", "3"});
    return run_edsger(flags);
  }
  /// With one more file of records.
  Outcome refit(const std::string& name, const std::string& records) const {
    write("records/" + name, records);
    return run();
  }
  std::string profile() const { return read_bytes(*this / "fitted.toml"); }
  std::ptrdiff_t count_files(std::string_view folder, std::string_view end) const {
    return std::ranges::count_if(
        std::filesystem::directory_iterator(*this / folder),
        [&](const auto& file) { return file.path().string().ends_with(end); });
  }
  double duration(const std::string& name) const {
    const Outcome route = run_edsger({"route", map, "--from=4.987,52.335", "--to=5.46,52.48",
                                      "--now", "2026-03-10T12:00:00Z", "--traffic", *this / name});
    return Value::parse_json(route.out, route.err).at("routes").items()[0].at("duration").number();
  }

  std::string map = *this / "map.edsger";
};

}  // namespace

TEST_CASE("A refit replaces the profile only by a better one", "[refit]") {
  const Depot depot;
  CHECK_THAT(depot.run().err, Contains("no trips for a first fit"));
  CHECK_THAT(depot.refit("a.csv", example_week(0)).out, Contains("it is the first fit"));
  const std::string first = depot.profile();
  const double first_duration = depot.duration("fitted.toml");

  const Outcome again = depot.run();
  CHECK(again.status == 3);
  CHECK_THAT(again.out,
             Contains("no new plain trip since 2026-03-06T19:00") && !Contains("Matched"));
  CHECK_THAT(depot.refit("b.csv", example_week(1, 1.1, 40)).out, Contains("there are 40 since"));
  CHECK(depot.profile() == first);

  SECTION("Roads have become slower") {
    const Outcome slower = depot.refit("c.csv", example_week(2, 1.3));
    CHECK(slower.status == 0);
    CHECK_THAT(slower.out, Contains(" trips from 2026-03-18") &&
                               Contains("640 of 640 trips are used") && Contains("% lower"));
    CHECK(depot.duration("fitted.toml") > 1.1 * first_duration);
    // A server that had just read the old profile still finds its roads.
    CHECK(read_bytes(depot / "fitted.previous.toml") == first);
    CHECK(depot.duration("fitted.previous.toml") == first_duration);
    CHECK(depot.count_files(".", ".roads.gz") == 2);

    depot.write("saved.toml", first);
    CHECK(depot.refit("d.csv", example_week(3, 1.4)).status == 0);
    CHECK(depot.duration("saved.toml") == first_duration);
    remove(depot / "saved.toml");
    CHECK(depot.run().status == 3);
    CHECK(depot.count_files(".", ".roads.gz") == 2);
  }
  SECTION("A week of snow has passed") {
    depot.write("records/snow.csv", example_week(2, 1.5));
    const Outcome kept = depot.refit("thaw.csv", example_week(3));
    CHECK(kept.status == 3);
    CHECK_THAT(kept.out, Contains("Kept ") && Contains("% higher"));
    CHECK(depot.profile() == first);
    CHECK(depot.count_files(".", ".roads.gz") == 1);
  }
  SECTION("The run fails halfway") {
    create_directory(depot / "fitted.previous.toml");
    CHECK(depot.refit("c.csv", example_week(2, 1.3)).status == 1);
    CHECK(depot.duration("fitted.toml") == first_duration);
    remove(depot / "fitted.previous.toml");
    CHECK(depot.run().status == 0);
  }
  SECTION("A vehicle's clock is years ahead") {
    depot.write("records/clock.csv", example_week(2000, 1, 2));
    CHECK_THAT(depot.refit("c.csv", example_week(2, 1.3)).out,
               Contains("2 trips that start in the future"));
    CHECK_THAT(depot.profile(), Contains("until = \"2026-03-20"));
  }
}

TEST_CASE("A refit matches each file of records once, and keeps its trips", "[refit]") {
  const Depot depot;
  REQUIRE(depot.refit("week.csv", example_week(0, 1, 200)).status == 0);
  const auto stored = [&] { return depot.count_files("fitted.store", ".matched"); };

  CHECK_THAT(depot.refit("week.csv", example_week(0)).out, Contains("replaces its earlier self"));
  CHECK(stored() == 1);
  CHECK_THAT(depot.refit("old.csv.gz", gzip(example_week(0))).out, !Contains("Matched"));
  CHECK_THAT(depot.run({"--stop-time", "100"}).out, Contains("Matched 1 new file"));
  CHECK(stored() == 1);
  remove(depot / "records/old.csv.gz");

  // A file that stops a run leaves nothing behind.
  depot.write("records/other.csv", example_week(-1));
  const Outcome wrong = depot.refit("wrong.csv", "nothing,known\n1,2\n");
  CHECK(wrong.status == 1);
  CHECK_THAT(wrong.err, Contains("wrong.csv"));
  remove(depot / "records/wrong.csv");
  remove(depot / "records/other.csv");

  // The same name with other trips is another week, and a new map needs no traces.
  depot.import(depot.write("later.osm", later_example_map()));
  const Outcome next = depot.refit("week.csv", example_week(1, 1.4));
  CHECK_THAT(next.out, Contains("The map has changed") && Contains("600 of 600 trips are used"));
  CHECK(stored() == 2);
  CHECK(depot.count_files("fitted.store", ".pending") == 0);
  CHECK_THAT(depot.run().out, !Contains("The map has changed"));

  const graph::Dataset dataset(depot.map);
  const preprocess::TripStore busy(dataset, depot / "fitted.store");
  CHECK_THAT(depot.run().err, Contains("another refit is using it"));
}

TEST_CASE("A refit keeps what else an earlier release's profile has", "[refit]") {
  const Depot depot;
  const std::string by_hand = "\n# The ring is slow.\n[incident.accident]\nmean_minutes = 40\n";
  depot.write("fitted.toml",
              read_bytes(project_file("test/released/traffic-2/traffic.toml")) + by_hand);
  depot.write("traffic.roads.gz",
              read_bytes(project_file("test/released/traffic-2/traffic.roads.gz")));
  const auto typical = [&] { return traffic::Profile::load(depot / "fitted.toml").typical; };
  const traffic::MeasuredRoads before = typical()->measured;

  CHECK_THAT(depot.refit("a.csv", example_week(1, 1.15)).out,
             Contains("does not say where its records end") &&
                 Contains("`detectors`, `incident`, the speeds of 10 sites") && Contains("Wrote"));
  const auto lines = std::ranges::count(depot.profile(), '\n');
  CHECK(depot.refit("b.csv", example_week(2, 1.35)).status == 0);
  CHECK(std::ranges::count(depot.profile(), '\n') == lines);
  CHECK_THAT(depot.profile(), Contains("format_version = 3\nbased_on = \"everyday\"") &&
                                  Contains("own_minutes = 56") && Contains(by_hand));
  const traffic::MeasuredRoads after = typical()->measured;
  REQUIRE(after.sites.size() == before.sites.size());
  for (std::size_t i = 0; i < before.sites.size(); ++i) {
    CHECK(after.sites[i].speed == before.sites[i].speed);
    CHECK(after.curves[after.sites[i].curve] == before.curves[before.sites[i].curve]);
  }
  CHECK(exists(depot / "traffic.roads.gz"));
}

TEST_CASE("A refit refuses a file that a fit cannot go into", "[refit]") {
  const Depot depot;
  REQUIRE(depot.refit("a.csv", example_week(0)).status == 0);
  depot.write("roads.gz", read_bytes(project_file("test/released/traffic-2/traffic.roads.gz")));
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {"format_version = 3\nbased_on = 'fitted.toml'",
            ":2: based_on: this file corrects a fit"},
           {"format_version = 1\nbased_on = 'default'",
            ":1: format_version: version 1 cannot hold"},
           {"format_version = 3\nbased_on = 'none'", ": it has no typical speeds"},
           {"format_version = 3\nmeasured.roads = 'roads.gz'",
            ":2: measured: a refit replaces this"}}) {
    depot.write("own.toml", text);
    CHECK_THAT(depot.run({}, "own.toml").err, Contains("own.toml" + cause));
    CHECK(read_bytes(depot / "own.toml") == text);
  }
  CHECK(depot.run({}, "default").status == 2);
  CHECK(depot.run({}, "records/fitted.toml").status == 2);
}

}  // namespace edsger::test
