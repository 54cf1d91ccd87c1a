#include "test/dry_run/closure.hpp"

// Incidents and departures at any date, and what a dry run says when they miss each other.

namespace edsger::test {
namespace {

using Catch::Contains;

std::string cifs_closure(const Map& map, std::string_view times) {
  return fmt::format(
      R"({{"incidents": [{{"id": "nights", "type": "ROAD_CLOSED", "polyline": "{} {} {} {}", {}}}]}})",
      map.at('p').lat(), map.at('p').lon(), map.at('q').lat(), map.at('q').lon(), times);
}

}  // namespace

TEST_CASE("A closure that recurs holds on any night of a dry run", "[dry-run]") {
  const Map map = ring_road({.time_zone = "Europe/Amsterdam"});
  const int year = GENERATE(2019, 2090);
  const DryRunFiles files(map,
                          cifs_closure(map, fmt::format(R"("starttime": "{0}-01-01T12:00:00Z",
      "endtime": "{0}-12-01T00:00:00Z", "schedule": {{"everyday": "22:00-05:00"}})",
                                                        year)),
                          trips_between(map, {"af"}));
  Words flags{"--depart-at"};
  for (const char* time : {"01-01 03:00", "01-02 03:00", "01-20 23:00", "07-15 21:00",
                           "07-15 22:30", "11-30 03:00", "12-02 03:00"})
    flags.push_back(fmt::format("{}-{}", year, time));
  CHECK(of_trips(files.json(flags)) == Words{"unaffected", "diverted", "diverted", "unaffected",
                                             "diverted", "diverted", "unaffected"});

  const Value by_default = files.json({});
  CHECK(of_trips(by_default, "depart_at") == Words{fmt::format("{}-01-01T21:00:00Z", year)});
  CHECK(of_trips(by_default) == Words{"diverted"});
  CHECK_THAT(warnings_in(by_default), Contains("they leave when the first incident begins"));
}

TEST_CASE("A dry run outlasts the windows that one publication lays out", "[dry-run]") {
  const Map map = ring_road();
  Words hours;
  for (int hour = 0; hour < 24; ++hour) hours.push_back(fmt::format("{0:02}:00-{0:02}:45", hour));
  const DryRunFiles files(
      map,
      cifs_closure(map, fmt::format(R"("schedule": {{"everyday": "{}"}})", fmt::join(hours, ","))),
      trips_between(map, {"af"}));
  Words flags{"--depart-at"};
  for (int day = 0; day < 7; ++day) flags.push_back(format_instant(noon + day * 24h));
  CHECK(of_trips(files.json(flags)) == Words(7, "diverted"));
}

TEST_CASE("A dry run warns if no trip meets the incidents", "[dry-run]") {
  const Map map = ring_road();
  const DryRunFiles files(map, cifs_closure(map, R"("starttime": "2026-06-01T06:00:00Z",
                                                    "endtime": "2026-06-01T18:00:00Z")"),
                          trips_between(map, {"af"}));
  CHECK(warnings_in(files.json({"--depart-at", "2026-06-01T12:00"})).empty());
  CHECK_THAT(warnings_in(files.json()), Contains("No trip meets the incidents in time: 1 trip"));
  CHECK_THAT(files.run({"--depart-at", "2026-06-02T12:00"}).out,
             Contains("Warning: No trip meets the incidents: no record applies") &&
                 Contains("nights  skipped: it ended at 2026-06-01T18:00:00Z"));
  files.folder.write("trips.csv", trips_between(map, {"fa"}));
  CHECK_THAT(files.run({"--depart-at", "2026-06-01T12:00", "--json"}).err,
             Contains("Warning: No trip meets the incidents in place"));
}

TEST_CASE("A dry run takes several files, and tells what it skips of each", "[dry-run]") {
  const Map map = ring_road();
  const DryRunFiles files(map,
                          list({incident(map, "1", "qp"), R"({"id": "far", "location": [2, 48]})",
                                R"({"id": "odd", "kind": "party", "location": [2, 48]})"}),
                          trips_between(map, {"af", "fa"}));
  const std::string datex =
      files.folder.write("feed.xml", datex_feed("snapshot", record(map, "1", 1, "cf")));
  const Value report = files.json({"--incidents", datex, "--depart-at", "2031-01-01T12:00"});
  CHECK(texts_of(report.at("trips").items()[0].at("incidents")) == Words{"feed.xml:1"});
  CHECK(texts_of(report.at("trips").items()[1].at("incidents")) == Words{"incidents.txt:1"});
  CHECK_THAT(report.at("incidents").items()[1].at("reason").string(), Contains("no road within"));
  CHECK_THAT(report.at("incidents").items()[2].at("reason").string(), Contains("party"));
  CHECK_THAT(warnings_in(report), Contains("still there when each trip leaves: 'feed.xml:1'"));

  files.folder.write("feed.xml", "<d2LogicalModel>");
  const Outcome broken = files.run({"--incidents", datex});
  CHECK(broken.status == 1);
  CHECK_THAT(broken.err, Contains(datex));
}

TEST_CASE("A dry run says how to make a closure certain that is only planned", "[dry-run]") {
  const Map map = ring_road();
  const std::string planned = fmt::format(
      R"({{"feed_info": {{"version": "3.1"}}, "type": "FeatureCollection", "features": [
        {{"type": "Feature", "geometry": {{"type": "LineString", "coordinates": {}}},
         "properties": {{"road_event_id": "deck", "event_type": "work-zone", "direction": "eastbound",
           "event_status": "planned", "vehicle_impact": "all-lanes-closed",
           "start_date": "2026-03-01T00:00:00Z", "end_date": "2026-04-01T00:00:00Z"}}}}]}})",
      map.line("fg"));
  const DryRunFiles files(map, planned, trips_between(map, {"ag"}));
  const Value doubted = files.json();
  CHECK(of_trips(doubted) == Words{"delayed"});
  CHECK_THAT(warnings_in(doubted), Contains("'deck'") && Contains("--trust none"));
  const Value certain = files.json({"--depart-at", format_instant(noon), "--trust", "none"});
  CHECK(of_trips(certain) == Words{"cut_off"});
  CHECK(warnings_in(certain).empty());
}

TEST_CASE("With --now an accident fades over the departures of a dry run", "[dry-run]") {
  const Map map = ring_road();
  const DryRunFiles files(
      map, list({incident(map, "crash", "cf", R"("speed_kmh": 5, "mean_remaining_s": 1800)")}),
      trips_between(map, {"af"}));
  Words flags{"--depart-at", "2026-03-09T12:00", "2026-03-10T12:00", "2026-03-11T12:00"};
  CHECK(of_trips(files.json(flags)) == Words(3, "delayed"));
  flags.insert(flags.end(), {"--now", "2026-03-10T12:00Z"});
  const Value report = files.json(flags);
  CHECK(of_trips(report) == Words{"delayed", "unaffected"});
  CHECK_THAT(report.at("skipped_trips").items()[0].at("reason").string(),
             Contains("trips.csv:2: it leaves at 2026-03-09T12:00:00Z, which is not within"));
}

}  // namespace edsger::test
