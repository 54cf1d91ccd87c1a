#include <catch2/catch.hpp>

#include "plugin/feeds/read.hpp"
#include "plugin/speeds/readers.hpp"
#include "preprocess/calibrate/detectors/speed_history.hpp"
#include "test/detectors/two_way_road.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// Gives the same rows, all of one site and time, to a server and to a fit.
struct LaneRows : TwoWayRoad {
  /// In km/h, or 0 if no row counts.
  long speed_of(const std::string& columns, Words rows, const std::string& site = "point") {
    const TemporaryFolder folder;
    const std::string sites = fmt::format("id,lon,lat,bearing,geometry\npoint,{},90,\nline,,,,{}\n",
                                          coordinates("m"), wkt("cd"));
    put(*this, "sites", sites);
    std::vector<long> speeds;
    for (int order = 0; order < 2; ++order, std::ranges::reverse(rows)) {
      std::string table = "site,time," + columns + "\n";
      for (const std::string& row : rows)
        table += fmt::format("{},{},{}\n", site, format_instant(noon), row);
      const Answer answer = put(*this, "s?mode=snapshot", table);
      told = reason(answer);
      speeds.push_back(applied_by(answer) > 0 ? speed_on(site == "point" ? "ln" : "cd") : 0);
      try {
        const preprocess::SpeedHistory history(
            engine().dataset, plugin::speeds::read_site_file(folder.write("sites.csv", sites)),
            Words{folder.write("speeds.csv", table)}, {.unit = 1_kmh});
        speeds.push_back(
            std::lround(in_kmh(history.free_flow.at(0)) / history.paces.begin()->second.at(0)));
        summary = fmt::format("{}", fmt::join(history.summary(), "\n"));
      } catch (const Error& error) {
        speeds.push_back(0);
        summary = error.what();
      }
    }
    CAPTURE(columns, rows, told, summary);
    CHECK(speeds == std::vector(4, speeds.front()));
    return speeds.front();
  }

  std::string told;
  std::string summary;
};

}  // namespace

TEST_CASE("Rows of one site and time are combined in any order", "[detectors]") {
  LaneRows road;
  CHECK(road.speed_of("lane,speed_kmh", {"1,15", "2,20", "3,100"}) == 45);
  CHECK(road.speed_of("speed_kmh", {"20", "60"}) == 40);
  for (const std::string flow : {"flow", "Volume", "count", "Total Flow (veh/h)", "n_vehicles"})
    CHECK(road.speed_of("Lane No," + flow + ",speed_kmh", {"L1,30,80", "L2,10,40", "L3,0,120"}) ==
          70);
  CHECK(road.speed_of("lane,flow,speed_kmh", {"1,1200,80", "2,,40"}) == 60);
  CHECK(road.speed_of("lane,speed_kmh", {"left,60", "right,0"}) == 60);
  CHECK(road.speed_of("lane,speed_kmh", {"1,20", "2,60", "All lanes,50"}) == 50);
  CHECK(road.speed_of("lanes,speed_kmh", {"three,50"}) == 50);
}

TEST_CASE("A row of a bus lane, a fault or a test does not count", "[detectors]") {
  LaneRows road;
  const auto [column, good, bad] = GENERATE(table<std::string, std::string, Words>(
      {{"lane",
        "Lane 2",
        {"bus", "Bus lane 1", "hardShoulder", "HOV", "left turn", "Busspur", "xyz", "公車道"}},
       {"Lane Type", "ML", {"HV", "OR", "FR"}},
       {"status", "OK", {"faulty", "TEST", "offline", "-101", "no data"}},
       {"quality", "good", {"bad", "suspect"}},
       {"error", "N", {"E", "1", "true", "是"}},
       {"is_test", "false", {"TRUE", "yes"}},
       {"valid", "1", {"0", "false"}}}));
  for (const std::string& cell : bad) {
    CHECK(road.speed_of(column + ",speed_kmh", {good + ",60", cell + ",10"}) == 60);
    CHECK_THAT(road.told, Contains("'" + cell + "' marks"));
    CHECK_THAT(road.summary, Contains("Left out 1 rows that mark"));
  }
}

TEST_CASE("A status that is not understood counts, and is named", "[detectors]") {
  LaneRows road;
  CHECK(road.speed_of("status,speed_kmh", {"congested,20"}) == 20);
  CHECK_THAT(road.summary, Contains("such as 'congested'"));
  CHECK_THAT(
      plugin::feeds::read_publication("site,time,status,speed_kmh\na,1773144000,7,20\n", 1000)
          .notes.at(0),
      Contains("such as '7'"));
}

TEST_CASE("Rows of two directions are not mixed", "[detectors]") {
  LaneRows road;
  CHECK(road.speed_of("direction,speed_kmh", {"EB,60", "E,40", "WB,10"}) == 50);
  CHECK_THAT(road.told, Contains("another direction"));
  CHECK(road.speed_of("direction,speed_kmh", {"W,10"}) == 0);
  CHECK(road.speed_of("direction,speed_kmh", {"1,60", "2,10"}) == 0);
  CHECK_THAT(road.summary, Contains("several directions"));
  CHECK(road.speed_of("direction,speed_kmh", {"2,60", "2,40"}) == 50);
  const Answer own = put(
      road, "own",
      fmt::format("site,lon,lat,dir,speed_kmh\nx,{0},E,60\nx,{0},W,10\n", road.coordinates("b")));
  CHECK(applied_by(own) == 0);
  CHECK_THAT(reason(own), Contains("both sides"));
}

TEST_CASE("A table may give the travel times of lines", "[detectors]") {
  LaneRows road;
  const auto timed = [&](const std::string& columns, const Words& rows) {
    return road.speed_of(columns, rows, "line");
  };
  for (const auto& [column, cell] :
       std::map<std::string, std::string>{{"travel_time_s", "360"},
                                          {"Travel Time (min)", "6"},
                                          {"journeyTimeSeconds", "360"},
                                          {"tt_ms", "360000"},
                                          {"duration_h", "0.1"},
                                          {"Reisezeit [s]", "360"},
                                          {"travel_time", "0:06:00"},
                                          {"traveltime", "6 min"}})
    CHECK(timed(column, {cell}) == 20);
  CHECK(timed("speed_kmh,travel_time_s", {"50,360"}) == 50);
  CHECK(timed("speed_kmh,travel_time_s", {",360"}) == 20);
  CHECK(timed("speed_kmh,duration_s", {",360"}) == 0);
  for (const auto& [cell, why] : std::map<std::string, std::string>{
           {"0", "above 0"}, {"-1", "above 0"}, {"6:00", "above 0"}, {"2", "impossible"}}) {
    CHECK(timed("travel_time_s", {cell}) == 0);
    CHECK_THAT(road.told, Contains(why));
    CHECK_THAT(road.summary, Contains(why));
  }
  CHECK(timed("travel_time", {"360"}) == 0);
  CHECK_THAT(road.told, Contains("no unit"));
  CHECK_THAT(road.summary, Contains("no unit"));
  CHECK(road.speed_of("travel_time_s", {"360"}) == 0);
  CHECK_THAT(road.told, Contains("a site that is a point"));
  CHECK_THAT(road.summary, Contains("a site that is a point"));

  put(road, "s?mode=snapshot&columns=site=1,travel_time_min=2", "line,3\n");
  CHECK(road.speed_on("cd") == 40);
  put(road, "s?mode=snapshot", "id,geometry,travel_time_s\nusual," + road.wkt("cd") + ",360\n");
  CHECK(road.speed_on("cd") == road.free);
  put(road, "s?mode=snapshot", "geometry,travel_time_s\n" + road.wkt("cd") + ",360\n");
  CHECK(road.speed_on("cd") == 20);
}

}  // namespace edsger::test
