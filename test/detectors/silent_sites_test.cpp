#include <catch2/catch.hpp>

#include "edsger/base/gzip.hpp"
#include "plugin/speeds/source_speeds.hpp"
#include "src/traffic/typical/typical_speeds.hpp"
#include "test/detectors/two_way_road.hpp"
#include "test/support/program.hpp"

namespace edsger::test {

using Catch::Contains;

TEST_CASE("A site that was silent in a fit stays a site of the profile", "[detectors]") {
  const Motorway map;
  const TemporaryFolder folder;
  const auto rows_of = [](const Words& sites) {
    std::string rows = "site,time,speed_kmh\n";
    for (int i = 0; i < 288; ++i) {
      for (const std::string& site : sites)
        rows += fmt::format("{},{},{}\n", site, format_instant(noon - 400 * 24h + i * 5min),
                            79 + i % 3);
    }
    return rows;
  };
  const std::string sites =
      fmt::format("id,lon,lat,bearing\na,{},90\nquiet,{},90\nc,{},90\nfar,9,9,90\n",
                  map.point(1500), map.point(2500), map.point(3500));
  const Outcome fit = run_edsger({"calibrate", map.dataset_path(), "--speeds",
                                  folder.write("a.csv", rows_of({"a", "c"})), "--sites",
                                  folder.write("sites.csv", sites), "-o", folder / "fit.toml"});
  CHECK_THAT(fit.out, Contains("1 sites have no usable reading; the first: 'quiet'"));
  CHECK_THAT(run_edsger({"backtest", map.dataset_path(), "--traffic", folder / "fit.toml",
                         "--speeds", folder.write("b.csv", rows_of({"a", "quiet", "c"}))})
                 .err,
             Contains("of 3 sites") && !Contains("unknown"));

  const Motorway fitted(fmt::format("format_version = 2\n[measured]\nroads = '{}'\n",
                                    std::string(folder / "fit.roads.gz")));
  const auto at_the_site = [&] {
    const routing::Route route = fitted.plan("Xb", 0s, routing::Algorithm::live).value();
    return in_kmh(route.distance() / route.duration());
  };
  CHECK(at_the_site() == Approx(80).epsilon(0.02));
  put(fitted, "s", "site,speed_kmh\na,40\nc,40\n");
  CHECK(at_the_site() == Approx(40).epsilon(0.01));
  CHECK(applied_by(put(fitted, "s", "site,speed_kmh\na,41\nquiet,20\nc,41\n")) == 3);
  CHECK(at_the_site() == Approx(20).epsilon(0.01));
  CHECK_THAT(reason(put(fitted, "s", "site,speed_kmh\nfar,20\n")), Contains("unknown"));
}

TEST_CASE("Version 2 of the file of measured roads", "[detectors][released]") {
  const std::string text = read_bytes(project_file("test/released/roads-2/roads.txt"));
  traffic::MeasuredRoads roads = traffic::MeasuredRoads::read(text, "roads.txt");
  CHECK(roads.sites.at(0).site.signposted);
  CHECK(roads.sites.at(1).site.end_offset == Metres(40.5));
  CHECK(roads.site_list().at(2).id == "A6 km 43");
  CHECK(roads.site_list().at(2).silent);
  const auto written = [&] { return gunzip(roads.write(), "roads", 1 << 20); };
  CHECK_THAT(written(), Catch::StartsWith("edsger-roads 2\n") &&
                            Catch::EndsWith(text.substr(text.find("site"))));
  roads.sites.clear();
  roads.silent_sites.clear();
  CHECK_THAT(written(), Catch::StartsWith("edsger-roads 1\n"));
}

TEST_CASE("The remarks on sites in version 2 of the stored speeds", "[detectors][released]") {
  const std::string text = read_bytes(project_file("test/released/speeds-2/sites.txt"));
  const auto speeds = plugin::speeds::SourceSpeeds::parse(text);
  CHECK(speeds.table->at(0).signposted);
  CHECK(speeds.table->at(0).version == 12);
  CHECK(speeds.table->at(0).channels == std::vector{-1, 0});
  CHECK(speeds.places->at(0).start_offset == 200_m);
  CHECK(speeds.text() == text);
}

}  // namespace edsger::test
