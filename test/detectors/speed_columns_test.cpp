#include <catch2/catch.hpp>

#include "plugin/feeds/read.hpp"
#include "plugin/speeds/readers.hpp"
#include "test/detectors/motorway.hpp"
#include "test/support/program.hpp"

namespace edsger::test {

using Catch::Contains;

TEST_CASE("Old readings are old under any name for their time", "[detectors]") {
  const Motorway map;
  const std::string name = GENERATE("time", "Time (UTC)", "time_utc", "timestamp_utc",
                                    "recorded_at", "ts", "start", "Messzeitpunkt");
  CAPTURE(name);
  const auto send = [&](Seconds age) {
    return put(map, "s",
               fmt::format("site,lon,lat,bearing,{},speed_kmh,remark\na,{},90,{},10,Caf\xE9\n",
                           name, map.point(2500), format_instant(noon - age)));
  };
  CHECK_THAT(reason(send(24h)), Contains("too old"));
  CHECK(map.speed_now() == Approx(100).epsilon(0.01));
  CHECK(applied_by(send(1min)) == 1);
}

TEST_CASE("A source names its columns in its settings or in the request", "[detectors]") {
  const Motorway map;
  const std::string now = format_instant(noon);
  // The date on which a site was set up makes no reading of it.
  REQUIRE(applied_by(put(map, "sites?columns=site=Code",
                         "Code,date,lon,lat,Dir\n1001,2019-05-01," + map.point(2500) + ",E\n")) ==
          1);
  const auto speed_after = [&](const std::string& query, const std::string& body) {
    REQUIRE(applied_by(put(map, "s" + query, body)) == 1);
    const routing::Route route = map.plan("YZ", 0s, routing::Algorithm::live).value();
    map.send({"DELETE", "/feeds/v1/s"});
    return in_kmh(route.distance() / route.duration());
  };
  const std::string madrid = "idelem;fecha;vmed\n1001;" + now + ";25\n";
  CHECK(speed_after("?columns=site=idelem,speed_kmh=vmed", madrid) == Approx(25).epsilon(0.01));
  CHECK(speed_after("?columns=site=1,time=2,speed_mph=3", "1001," + now + ",25") ==
        Approx(40.23).epsilon(0.01));
  CHECK(speed_after("?columns=from_node=3,to_node=2,speed=1", "30,90,89\n") ==
        Approx(30).epsilon(0.01));
  CHECK_THAT(put(map, "s?columns=site=idelem,speed_kmh=v", madrid).message(),
             Contains("no column for 'v'"));
  CHECK_THAT(put(map, "s?columns=site=idelem,speed=vmed", madrid).message(),
             Contains("names their unit"));
  CHECK_THAT(put(map, "s?columns=sight=idelem", madrid).message(),
             Contains("unknown column 'sight'"));
  CHECK_THAT(put(map, "s", "site,a,b,speed_kmh\n1001," + now + "," + now + ",25\n").message(),
             Contains("both 'a' and 'b' may be the time"));

  const auto settings = plugin::feeds::SourceSettings::read(
      Value::parse_toml("columns = ['site=idelem', 'speed_kmh=vmed']", "config"), {});
  CHECK(plugin::feeds::read_publication(madrid, 1000, settings).speeds->records.at(0).site ==
        "1001");
}

TEST_CASE("A table of sites may give the direction in words", "[detectors]") {
  const TemporaryFolder folder;
  const auto bearing_in = [&](const std::string& name, const std::string& cell) {
    const std::string table =
        ",ID,Fwy," + name + ",District,Latitude,Longitude\n0,700001,10," + cell + ",7,50.0,8.0\n";
    return plugin::speeds::read_site_file(folder.write("sites.csv", table)).sites.at(0).bearing;
  };
  CHECK(bearing_in("Dir", "W") == 270_deg);
  CHECK(bearing_in("Direction of travel", "Southbound") == 180_deg);
  CHECK(bearing_in("azimuth", "135") == 135_deg);
  CHECK(!bearing_in("Dir", "2"));
}

TEST_CASE("One flag names the columns of every table of a command", "[detectors]") {
  const Motorway map;
  const TemporaryFolder folder;
  std::string rows = "\"idelem\";\"fecha\";\"intensidad\";\"vmed\"\n";
  for (int i = 0; i < 96; ++i)
    rows += fmt::format("1001;\"{}\";576;{}\n", format_instant(noon - 400 * 24h + i * 15min),
                        85 + i * 7 % 13);
  const auto calibrate = [&](const Words& columns) {
    Words words{"calibrate",   map.dataset_path(),
                "-o",          folder / "fit.toml",
                "--speeds",    folder.write("speeds.csv", rows),
                "--sites",     folder.write("sites.csv", "1001," + map.point(2500) + ",90\n"),
                "--column",    "sites.id=1",
                "sites.lon=2", "sites.lat=3",
                "bearing=4"};
    words.insert(words.end(), columns.begin(), columns.end());
    return run_edsger(words);
  };
  CHECK_THAT(calibrate({"site=idelem", "time=fecha", "speed=vmed"}).out,
             Contains("Read 96 speeds of 1 sites"));
  CHECK_THAT(calibrate({}).err, Contains("speeds.csv:1: there is no column for 'site'") &&
                                    Contains("--column site=1"));
  const Outcome unclear = calibrate({"time=fecha", "--traces", folder / "speeds.csv"});
  CHECK(unclear.status == 2);
  CHECK_THAT(unclear.err, Contains("traces.time=fecha or speeds.time=fecha"));
  CHECK_THAT(calibrate({"history.lon=X"}).err, Contains("no table is given as 'history'"));
}

}  // namespace edsger::test
