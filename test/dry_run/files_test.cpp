#include "edsger/base/table.hpp"
#include "test/dry_run/closure.hpp"

// The table of trips that a dry run reads, and the files that it writes.

namespace edsger::test {
namespace {

using Catch::Contains;

/// The trip from a to f, with the cells of further columns.
std::string trips_with(const Map& map, std::string_view header, const Words& cells) {
  std::string table = fmt::format("{},{}\n", trip_header, header);
  for (const std::string& more : cells)
    table += fmt::format("{},{}\n", trip_cells(map, "af"), more);
  return table;
}

}  // namespace

TEST_CASE("Trips of a dry run leave at their own times, by the dataset's clock", "[dry-run]") {
  const Map map = ring_road({.time_zone = "Europe/Amsterdam"});
  const auto files_with = [&](std::string_view header, const Words& cells) {
    return DryRunFiles(map, list({incident(map, "bridge", "pq")}), trips_with(map, header, cells));
  };
  const auto departures = [&](std::string_view header, const Words& cells, const Words& flags) {
    return of_trips(files_with(header, cells).json(flags), "depart_at");
  };
  const Words summer{"2026-07-13T06:30:00Z"};
  CHECK(departures("depart_at", {"2026-07-13 08:30"}, {}) == summer);
  CHECK(departures("Departure Time", {"7/13/2026 8:30 AM"}, {}) == summer);
  CHECK(departures("date,time", {"13.07.2026,08:30"}, {}) == summer);
  CHECK(departures("Vertrek", {"1783924200"}, {"--column", "start=Vertrek"}) == summer);
  CHECK(departures("start", {"2026-07-13 07:30"}, {"--timezone", "Europe/London"}) == summer);
  CHECK(
      departures("start", {"8:30", ""}, {"--depart-at", "2026-07-13T12:00", "2026-07-14T12:00"}) ==
      Words{summer[0], "2026-07-14T06:30:00Z", "2026-07-13T10:00:00Z", "2026-07-14T10:00:00Z"});

  CHECK_THAT(files_with("start", {"8:30"}).run({}).err,
             Contains("trips.csv:2: start: '8:30' has no date; give one with --depart-at"));
  CHECK_THAT(files_with("start", {"01/02/2026 08:30"}).run({}).err, Contains("--date-order"));
  CHECK(departures("start", {"01/02/2026 08:30"}, {"--date-order", "mdy"}) ==
        Words{"2026-01-02T07:30:00Z"});
  CHECK(files_with("x", {"1"}).run({"--depart-at", "01/02/2026 08:30"}).status == 2);
  CHECK(files_with("x", {"1"}).run({"--depart-at", "2026-07-13", "08:30"}).status == 2);
  CHECK_THAT(warnings_in(files_with("date", {"2026-07-13"}).json({})), Contains("at midnight"));
  CHECK_THAT(warnings_in(files_with("start", {"2026-07-13 08:30"}).json()),
             Contains("--depart-at is not used"));
  CHECK_THAT(warnings_in(files_with("Aantal", {"5"}).json()),
             Contains("--column vehicles=NAME") && Contains("'Aantal'"));
}

TEST_CASE("A bad row of a dry run is told by its line, and loses no other", "[dry-run]") {
  const Map map = ring_road();
  const DryRunFiles files(
      map, list({incident(map, "bridge", "pq")}),
      trips_with(map, "start,count", {"soon,1", ",many", ",-2", "15,1", ",2.5"}) +
          "broken,east,0,0,0,,1\nabroad,2,48,2,49,,1\n");
  const Value report = files.json();
  CHECK(of_trips(report) == Words{"diverted"});
  CHECK(report.at("summary").at("vehicles").number() == 2.5);
  const Words places{":2: start: 'soon'", ":3: count: 'many'", ":4: count: -2",
                     ":5: start: '15'",   ":7: from_lon",      ":8: "};
  const auto skipped = report.at("skipped_trips").items();
  REQUIRE(skipped.size() == places.size());
  for (std::size_t i = 0; i < places.size(); ++i)
    CHECK_THAT(skipped[i].at("reason").string(), Contains("trips.csv" + places[i]));
  CHECK_THAT(files.run({"--depart-at", "2026-03-10"}).out,
             Contains("Skipped: 6 trips.") && Contains("trips.csv:7: from_lon"));
}

TEST_CASE("A dry run refuses more trips than its limit, and a table with none", "[dry-run]") {
  const Map map = ring_road();
  const DryRunFiles files(map, list({}), trips_between(map, Words(2501, "af")));
  Words flags{"--depart-at"};
  for (int minute = 0; minute < 100; ++minute)
    flags.push_back(format_instant(noon + minute * 1min));
  CHECK_THAT(files.run(flags).err, Contains("this makes 250100 trips, and the limit is 250000"));
  files.folder.write("trips.csv", trips_between(map, {}));
  const Outcome empty = files.run({});
  CHECK(empty.status == 1);
  CHECK_THAT(empty.err, Contains("trips.csv: it has no trips"));
}

TEST_CASE("A dry run's reports have the caveat, and keep users' text as text", "[dry-run]") {
  const Map map = ring_road();
  const std::string name = "=1+1,<img src=x>&\x1b[2J";
  const DryRunFiles files(map, list({incident(map, "</text><script>", "pq")}),
                          fmt::format("{},vehicles\n\"{}\"{},7\nbroken,east,0,0,0,1\n", trip_header,
                                      name, trip_cells(map, "af").substr(2)));
  const Outcome outcome =
      files.run({"--csv", files.folder / "out.csv", "--map", files.folder / "out.html", "--geojson",
                 files.folder / "out.json"});
  CHECK_THAT(outcome.out, Contains("Displaced traffic is not modelled") && !Contains("\x1b") &&
                              Contains("diverted via Mill Lane, Bank Street"));
  CHECK_THAT(files.json().at("caveat").string(), Contains("Displaced traffic is not modelled"));

  const std::string page = read_bytes(files.folder / "out.html");
  CHECK_THAT(page, Contains("Displaced traffic is not modelled") && Contains("too hopeful"));
  CHECK_THAT(page, Contains("&lt;img src=x>&amp;") && Contains("&lt;script></text>"));
  CHECK_THAT(page, !Contains("<img") && !Contains("<script") && !Contains("http"));
  const std::string drawing = page.substr(0, page.find("<figcaption>"));
  for (const char* style : {"closure", "usual", "diversion", "scale"})
    CHECK_THAT(drawing, Contains(fmt::format("<path class=\"{}\"", style)));

  const Table table = Table::read(files.folder / "out.csv", {"id", "status"});
  const auto cell = [&](std::size_t row, std::string_view column) {
    return std::string(table.rows().at(row).text(table.column(column)));
  };
  CHECK(cell(0, "id") == "'" + name);
  CHECK(cell(0, "via") == "Mill Lane | Bank Street");
  CHECK(std::stod(cell(0, "extra_distance_m")) == Approx(2000).epsilon(0.01));
  CHECK(cell(1, "status") == "skipped");
  CHECK_THAT(cell(1, "reason"), Contains("trips.csv:3: from_lon"));

  Words roles;
  const Value shapes = Value::parse_json(read_bytes(files.folder / "out.json"), "the GeoJSON");
  for (const Value& feature : shapes.at("features").items()) {
    roles.push_back(feature.at("properties").at("role").string());
    CHECK(feature.at("properties").at("vehicles").number() == 7);
    CHECK(feature.at("geometry").at("coordinates").size() > 0);
  }
  CHECK(roles == Words{"usual", "diversion", "diversion", "incident"});
}

TEST_CASE("A dry run overwrites no input, and no output if it fails", "[dry-run]") {
  const Map map = ring_road();
  const DryRunFiles files(map, list({incident(map, "bridge", "pq")}), trips_between(map, {"af"}));
  const std::string flag = GENERATE("--csv", "--geojson", "--map");
  for (const std::string& input : {files.trips, files.incidents, map.dataset_path().string()}) {
    const std::string before = read_bytes(input);
    CHECK(files.run({flag, input}).status == 2);
    CHECK(read_bytes(input) == before);
  }
  const std::string old = files.folder.write("old", "last week's");
  CHECK(files.run({flag, old, flag == "--csv" ? "--map" : "--csv", old}).status == 2);
  files.folder.write("trips.csv", "no table");
  CHECK(files.run({flag, old}).status == 1);
  CHECK(read_bytes(old) == "last week's");
}

}  // namespace edsger::test
