#include <cstdlib>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "preprocess/import/import.hpp"
#include "test/support/map.hpp"

// Extracts, datasets and profiles as files: their forms, and what is wrong with them.

namespace edsger::test {
namespace {

using Catch::Contains;
using preprocess::import_extract;

const Drawing& drawing() {
  static const Drawing fork("a---b---c\n    |\n    d",
                            {{"abc", "highway=primary"}, {"bd", "highway=service"}});
  return fork;
}

}  // namespace

TEST_CASE("Every form of an extract gives the same roads", "[import]") {
  const TemporaryFolder folder;
  const std::string xml = drawing().xml();
  const std::size_t nodes = xml.find("<node");
  const std::size_t ways = xml.find("<way");
  const std::size_t end = xml.find("</osm>");
  std::string negative = xml;
  for (const std::string_view key : {" id='", " ref='"}) {
    for (std::size_t at = 0; (at = negative.find(key, at)) != std::string::npos;) {
      negative.insert(at += key.size(), "-");
    }
  }
  const auto compressed = [&](std::string_view tool) {
    const auto path = folder / tool;
    REQUIRE(std::system(fmt::format("{} < '{}' > '{}'", tool, folder.write("plain", xml).string(),
                                    path.string())
                            .c_str()) == 0);
    return read_bytes(path);
  };
  const std::string trip = "/route/v1/car/" + drawing().coordinates("ad");
  for (const std::string& form :
       {xml, "\xEF\xBB\xBF" + xml, negative, compressed("gzip"), compressed("bzip2"),
        xml.substr(0, nodes) + xml.substr(ways, end - ways) + xml.substr(nodes)}) {
    const Served map(folder.write("Map.OSM", form), {});
    CHECK(map.roads().edges.size() == 6);
    CHECK(RouteAnswer{map.get(trip)}.distance() == Approx(200));
  }
}

TEST_CASE("Extracts as osmium writes them give the same roads", "[import]") {
  const TemporaryFolder folder;
  const auto plain = folder.write("plain.osm", drawing().xml());
  const std::string command =
      GENERATE("cat -f pbf,pbf_compression=lz4", "add-locations-to-ways -f pbf",
               "add-locations-to-ways -f osm");
  REQUIRE(std::system(fmt::format("osmium {} -o '{}' '{}'", command, (folder / "made").string(),
                                  plain.string())
                          .c_str()) == 0);
  CHECK(Served(folder / "made", {}).roads().edges.size() == 6);
}

TEST_CASE("Of several versions of an object, the newest counts", "[import]") {
  const auto way = [](const std::string& attributes, const std::string& tag) {
    return fmt::format("<way id='2' {}><nd ref='98'/><nd ref='100'/><tag k={}/></way>", attributes,
                       tag);
  };
  const std::string road = way("version='2'", "'highway' v='service'");
  const auto [first, second, edges] = GENERATE_COPY(table<std::string, std::string, std::size_t>({
      {road, way("version='3'", "'highway' v='motorway'"), 5},
      {road, way("version='1'", "'highway' v='motorway'"), 6},
      {road, way("version='3'", "'waterway' v='canal'"), 2},
      {road, "<way id='2' version='3' visible='false'/>", 2},
      {road, "<node id='100' version='9' visible='false'/>", 4},
  }));
  const TemporaryFolder folder;
  std::string xml = drawing().xml();
  xml.resize(xml.find("<way id='2'"));
  for (const std::string& rest : {first + second, second + first}) {
    const Served map(folder.write("joined.osm", xml + rest + "</osm>"), {});
    CHECK(map.roads().edges.size() == edges);
  }
}

TEST_CASE("A bad extract is named, and leaves the old dataset alone", "[import]") {
  const std::string xml = drawing().xml();
  const auto [bytes, cause] = GENERATE_COPY(table<std::string, std::string>({
      {"", "the file is empty"},
      {"lon,lat\n1,2\n", "not OpenStreetMap data"},
      {"<html><body>Not found</body></html>", "html"},
      {xml.substr(0, xml.size() - 30), "damaged or truncated"},
      {"\x1f\x8b\x08garbage", "damaged or truncated"},
      {"<osm version='0.6'/>", "no roads for the vehicle profile 'car'"},
      {"<osm version='0.6'>" + xml.substr(xml.find("<way")), "the nodes of its ways are missing"},
  }));
  const TemporaryFolder folder;
  const auto output = folder.write("old.edsger", "old");
  CHECK_THROWS_WITH(import_extract(folder.write("in.osm", bytes), output),
                    Contains("in.osm: ") && Contains(cause));
  CHECK(read_bytes(output) == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 2);
}

TEST_CASE("Paths and zones that cannot work are refused", "[import]") {
  const TemporaryFolder folder;
  const auto input = folder.write("in.osm", drawing().xml());
  CHECK_THROWS_WITH(import_extract(folder / "absent.pbf", folder / "out"),
                    Contains("absent.pbf: cannot read: No such file"));
  CHECK_THROWS_WITH(import_extract(folder.path(), folder / "out"), Contains("Is a directory"));
  CHECK_THROWS_WITH(import_extract(input, folder / "no/out"), Contains("no/out: cannot write"));
  CHECK_THROWS_WITH(import_extract(input, input), Contains("would replace the extract"));
  CHECK_THROWS_WITH(import_extract(input, folder / "out", {.time_zone = "Lisbon"}),
                    Contains("unknown time zone 'Lisbon'"));
}

TEST_CASE("A damaged or newer dataset is refused", "[import]") {
  const TemporaryFolder folder;
  import_extract(folder.write("in.osm", drawing().xml()), folder / "good");
  const std::string good = read_bytes(folder / "good");
  const auto open = [&](std::string_view bytes) { graph::Dataset(folder.write("bad", bytes)); };

  CHECK_NOTHROW(open(good));
  CHECK_THROWS_WITH(open(""), Contains("bad: not an Edsger dataset"));
  CHECK_THROWS_WITH(open(drawing().xml()), Contains("bad: not an Edsger dataset"));
  CHECK_THROWS_WITH(open(good.substr(0, 20)), Contains("damaged"));
  CHECK_THROWS_WITH(open(good.substr(0, good.size() / 2)), Contains("damaged"));
  CHECK_THROWS_WITH(open(std::string(good).replace(8, 1, "\x7f")),
                    Contains("version 127 is newer"));
  for (std::size_t at = 12; at < good.size(); at += 7) {
    std::string flipped = good;
    flipped[at] ^= 1;
    REQUIRE_THROWS_WITH(open(flipped), Contains("damaged"));
  }

  import_extract(folder / "in.osm", folder / "again");
  CHECK(read_bytes(folder / "again") == good);
}

TEST_CASE("A wrong vehicle profile is named with its line", "[import]") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"[roads]\nmotorwya = {speed_kmh = 90}",
       ":4: roads.motorwya: unknown key; did you mean 'motorway'?"},
      {"[roads.trunk]\nspeed_kmh = -3", ":4: roads.trunk.speed_kmh: must be between 1 and 400"},
      {"[turns]\nu_turn_s = 'slow'", ":4: turns.u_turn_s: expected a number, found text"},
      {"colour = 'red'", ":3: colour: unknown key"},
      {"[roads", ":3:7: not valid TOML"},
  }));
  const TemporaryFolder folder;
  const auto path = folder.write("v.toml", "format_version = 1\nbased_on = 'car'\n" + text);
  CHECK_THROWS_WITH(preprocess::VehicleProfile::load(path), Contains("v.toml" + message));
}

TEST_CASE("A wrong traffic profile is named with its line", "[traffic]") {
  const std::string chain =
      "[[chain]]\nclasses = ['trunk']\nstate = [{name = 'clear'}, {name = 'jam', ";
  const auto [text, message] = GENERATE_COPY(table<std::string, std::string>({
      {"raduis = 1", ":2: raduis: unknown key; did you mean 'radius'?"},
      {"based_on = 'defualt'", ":2: based_on: unknown value 'defualt'; did you mean 'default'?"},
      {"incident.acident.speed_kmh = 1", ":2: incident.acident: unknown key"},
      {"global = {states = ['a', 'b'], rates_per_hour = [[0, 1], [1]]}",
       "rates_per_hour[1]: expected 2"},
      {"global = {states = ['a', 'b'], rates_per_hour = [[0, -1], [1, 0]]}",
       "rates_per_hour[0][1]: must be"},
      {"[[period]]\nname = 'x'\nhours = ['7am']", ":4: period[0].hours[0]: expected a range"},
      {chain + "speed_kmh = 5}]", ":4: chain[0].state[1]: 'mean_minutes' is missing"},
      {chain + "mean_minutes = {snow = 1}}]", "mean_minutes.snow: unknown key"},
      {chain + "mean_minutes = 1, then = 'jam'}]", "'jam' may never lead back to 'clear'"},
      {chain + "mean_minutes = 1, then = {clear = 0.5}}]", "adds up to 0.5 instead of 1"},
  }));
  const TemporaryFolder folder;
  CHECK_THROWS_WITH(traffic::Profile::load(folder.write("t.toml", "format_version = 1\n" + text)),
                    Contains("t.toml") && Contains(message));
  CHECK_THROWS_WITH(traffic::Profile::load(folder.write("t.toml", "format_version = 99")),
                    Contains("written for a newer Edsger"));
  CHECK_THROWS_WITH(traffic::Profile::load("heavy"),
                    Contains("built-in profile (default, everyday, none)"));
}

TEST_CASE("A truncated PBF is refused", "[import][maps]") {
  const auto path = shared_file("data/maps/nl-motorways.osm.pbf");
  if (!path) return;
  const TemporaryFolder folder;
  const std::string bytes = read_bytes(*path);
  for (const std::size_t size : {std::size_t{20}, bytes.size() / 2, bytes.size() - 1}) {
    CHECK_THROWS_WITH(
        import_extract(folder.write("cut.pbf", bytes.substr(0, size)), folder / "out"),
        Contains("cut.pbf: damaged or truncated"));
  }
  CHECK_FALSE(std::filesystem::exists(folder / "out"));
}

TEST_CASE("Real maps give routes like OSRM's", "[import][maps]") {
  const std::string name = GENERATE(as<std::string>(), "porto", "rhein-neckar", "milan", "malta",
                                    "newport", "nl-motorways");
  const auto extract = shared_file("data/maps/" + name + ".osm.pbf");
  const auto trips = shared_file("data/osrm/" + name + ".csv");
  if (!extract || !trips) return;
  const Served map(*extract, {.traffic = "none"});  // as OSRM's roads are

  double count = 0;
  double near_in_distance = 0;
  std::vector<double> duration_ratios;
  const std::string table = read_bytes(*trips);
  for (const std::string_view line : split(table, '\n')) {
    const auto row = split(trim(line), ',');
    if (!parse_number(row[0])) continue;
    ++count;
    const RouteAnswer answer{map.get(
        fmt::format("/route/v1/car/{},{};{},{}?overview=false", row[0], row[1], row[2], row[3]))};
    if (answer.status != 200) continue;
    near_in_distance += std::abs(answer.distance() / *parse_number(row[4]) - 1) <= 0.1 ? 1 : 0;
    duration_ratios.push_back(answer.duration() / *parse_number(row[5]));
  }
  std::ranges::sort(duration_ratios);
  CAPTURE(name);
  REQUIRE(count == 500);
  REQUIRE(static_cast<double>(duration_ratios.size()) >= 0.99 * count);
  CHECK(near_in_distance >= 0.85 * count);
  CHECK(duration_ratios[duration_ratios.size() / 2] >= 0.8);
  CHECK(duration_ratios[duration_ratios.size() / 2] <= 1.25);
}

}  // namespace edsger::test
