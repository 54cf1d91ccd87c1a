#include <catch2/catch.hpp>

#include "plugin/directions/wording.hpp"
#include "preprocess/import/vehicle_profile.hpp"
#include "src/traffic/typical/typical_speeds.hpp"
#include "test/support/program.hpp"

// Profiles that are based on files.

namespace edsger::test {
namespace {

std::string based_on(const std::string& base, int version = 3) {
  return "format_version = " + std::to_string(version) + "\nbased_on = '" + base + "'\n";
}

}  // namespace

TEST_CASE("Corrections hold over a fit in another folder", "[traffic][based_on]") {
  const TemporaryFolder folder;
  create_directory(folder / "fits");
  for (const std::string name : {"traffic.toml", "traffic.roads.gz"})
    folder.write("fits/" + name, read_bytes(project_file("test/released/traffic-2/" + name)));
  const auto duration = [](const std::string& profile) {
    const Outcome route =
        run_edsger({"route", project_file("test/released/2/dataset.bin"), "--from=4.37,52.06",
                    "--to=4.843,52.339", "--traffic", profile, "--now", "2026-03-10T16:00:00Z"});
    return Value::parse_json(route.out, route.err).at("routes").items()[0].at("duration").number();
  };
  const double fitted = duration(folder / "fits/traffic.toml");
  folder.write("fits/region.toml", based_on("traffic.toml") + "radius = 7");
  const std::string own = folder.write("own.toml", based_on("fits/region.toml") + "measured = {}");
  CHECK(duration(own) == fitted);
  CHECK(traffic::Profile::load(own).radius == 7);

  // Every fitted road is written down as slow.
  const auto fit = traffic::Profile::load(own).typical;
  std::string roads = based_on("own.toml");
  for (const auto& road : traffic::MeasuredRoads::read(fit->roads_file, "").roads) {
    roads += "[[road]]\nspeed_kmh = 30\ngeometry = [";
    for (const graph::Coordinate point : road.line)
      roads += "[" + std::to_string(point.lon()) + "," + std::to_string(point.lat()) + "],";
    roads += "]\n";
  }
  CHECK(duration(folder.write("slow.toml", roads)) > 2 * fitted);
}

TEST_CASE("A base of version 1 keeps its meaning", "[traffic][based_on]") {
  const TemporaryFolder folder;
  folder.write("old.toml", based_on("default", 1));
  const auto load = [&](const std::string& text) {
    return traffic::Profile::load(folder.write("new.toml", text));
  };
  const traffic::Profile plain = load(based_on("old.toml"));
  CHECK_FALSE(plain.typical);
  CHECK_FALSE(plain.chains.empty());
  const auto typical =
      load(based_on("old.toml") + "road = [{geometry = [[5, 52], [5.1, 52]], speed_kmh = 9}]")
          .typical;
  CHECK(typical->measured.roads.size() == 1);
  CHECK_FALSE(typical->assumed);

  folder.write("slow.toml", based_on("default") + "typical.slowdown = 1");
  CHECK_THROWS_WITH(
      load(based_on("slow.toml", 1)),
      Catch::Contains("new.toml:1: format_version: version 1 would ignore `typical`"));
}

TEST_CASE("An error in a base names the file that has it", "[traffic][based_on]") {
  const auto [base, message] = GENERATE(table<std::string, std::string>({
      {based_on("gone.toml"), "b.toml:2: based_on: /.*/gone.toml: no such file"},
      {based_on("./a.toml"),
       "b.toml:2: based_on: .* itself: /.*/a.toml -> /.*/b.toml -> /.*/a.toml"},
      {based_on("b.toml"), "b.toml:2: based_on: .* itself: [^ ]*/b.toml -> [^ ]*/b.toml"},
      {based_on("."), "b.toml:2: based_on: /"},
      {based_on("default", 99), "b.toml:1: format_version: written for a newer"},
      {based_on("default") + "raduis = 1", "b.toml:3: raduis: unknown key"},
      {based_on("default") + "typical.slowdown = -1", "b.toml:3: typical.slowdown: must be"},
      {based_on("default") + "measured.roads = 'x.gz'", "b.toml:3: measured.roads: .* is missing"},
      {based_on("default", 1) + "typical = false", "b.toml:3: typical: needs format_version = 2"},
      {"radius = ", "b.toml:1:.* not valid TOML"},
  }));
  const TemporaryFolder folder;
  folder.write("b.toml", base);
  CHECK_THROWS_WITH(traffic::Profile::load(folder.write("a.toml", based_on("b.toml"))),
                    Catch::Matches("/[^ ]*/" + message + ".*"));
}

TEST_CASE("Vehicles and wordings may be based on files too", "[based_on]") {
  const TemporaryFolder folder;
  folder.write("lorry.toml", based_on("truck", 2) + "sections.longest_m = 1234");
  CHECK(preprocess::VehicleProfile::load(folder.write("own.toml", based_on("lorry.toml", 2)))
            .longest_section == 1234_m);
  folder.write("nl.toml", based_on("en", 1) + "language = 'nl'\nphrases.depart = 'Vertrek'");
  const auto flemish = plugin::directions::Wording::load(
      folder.write("be.toml", based_on("nl.toml", 1) + "language = 'nl-BE'"));
  CHECK(*flemish.find("phrases.depart") == "Vertrek");
}

}  // namespace edsger::test
