#include <random>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "preprocess/import/law/area.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

// How the import finds the country of each road, and what it says of that.

namespace edsger::test {
namespace {

/// Two lands side by side, with a hole in the left one, a road in each and one beyond them.
constexpr std::string_view two_lands = R"(
    A-----------B-------C
    | a-b  G---H|  c-d  |  e-f
    |      |g-h||       |
    |      J---I|       |
    F-----------E-------D
)";

class CountryImport {
 public:
  explicit CountryImport(MapOptions map, std::vector<std::string> flags = {},
                         const std::string& first_road = "") {
    const std::string road = "highway=trunk, maxspeed=100";
    const Drawing drawing(two_lands,
                          {{"ab", road + first_road},
                           {"cd", road},
                           {"ef", road},
                           {"gh", road},
                           {"BE", "waterway=river"},
                           {"BAFE", "note=west"},
                           {"BCDE", "note=east"},
                           {"GHIJG", "note=hole"}},
                          std::move(map));
    flags.insert(flags.begin(), {"import", folder_.write("map.osm", drawing.xml()), "-o", dataset(),
                                 "--profile=truck"});
    outcome = run_edsger(flags);
  }

  /// What `inspect` says, as in "DE boundary 1, - none 3".
  std::string countries() const {
    const Value json = Value::parse_json(run_edsger({"inspect", dataset()}).out, outcome.err);
    std::vector<std::string> all;
    for (const Value& each : json.at("countries").items()) {
      all.push_back(fmt::format("{} {} {}",
                                each.find("code") != nullptr ? each.at("code").string() : "-",
                                each.at("from").string(), each.at("ways").integer()));
    }
    return fmt::format("{}", fmt::join(all, ", "));
  }

  /// Of the road with that id, which count from 1.
  long kmh_on(std::int64_t way) const {
    const graph::Dataset opened(dataset());
    const graph::RoadGraph& roads = opened.roads();
    const graph::LinkId link = roads.way_links[roads.find_way(graph::OsmWayId{way})].front();
    const graph::Edge& edge = roads.edges[roads.links[link].edges[0]];
    return std::lround(in_kmh(edge.length() / Seconds(edge.free_flow)));
  }

  Outcome outcome;

 private:
  std::string dataset() const { return folder_ / "map.edsger"; }

  TemporaryFolder folder_;
};

DrawnRelation boundary(std::string members, const std::string& code) {
  const std::string key = code.size() == 2 ? "ISO3166-1" : "ISO3166-2";
  return {std::move(members),
          fmt::format("type=boundary, boundary=administrative, {}={}", key, code)};
}

constexpr const char* west_land = "outer=BE, outer=BAFE, inner=GHIJG";
constexpr const char* east_land = "outer=BCDE, outer=BE, outer=GHIJG";

}  // namespace

TEST_CASE("Each side of a border has its own law", "[import][law]") {
  const CountryImport both({.relations = {boundary(west_land, "DE"), boundary(east_land, "AT")}},
                           {"--timezone=Europe/Berlin"});
  CHECK(both.countries() == "AT boundary 2, - none 1, DE boundary 1");
  CHECK(std::vector{both.kmh_on(1), both.kmh_on(2), both.kmh_on(3), both.kmh_on(4)} ==
        std::vector<long>{60, 70, 85, 70});
  CHECK_THAT(both.outcome.err,
             Catch::Contains("Country AT for 2 ways, from the boundary round them"));

  const CountryImport regions(
      {.relations = {boundary("outer=BAFE, outer=BCDE", "GB"), boundary(west_land, "GB-EDH")}}, {},
      ", maxspeed:type=GB:nsl_single");
  CHECK(regions.countries() == "GB boundary 2, - none 1, GB-SCT own_tags 1");
}

TEST_CASE("What names the country of a map with no complete boundary", "[import][law]") {
  const auto in = [](const std::string& tags) { return MapOptions{.nodes = {{'A', tags}}}; };
  const MapOptions cut{.relations = {boundary("outer=BE", "DE-BW")}};
  const MapOptions tie{.relations = {boundary("outer=BE", "DE"), boundary("outer=BE", "FR")}};
  CHECK(CountryImport(in("addr:country=de")).countries() == "DE map_tags 4");
  CHECK(CountryImport(in("place=town, is_in:country=Malta")).countries() == "MT map_tags 4");
  CHECK(CountryImport({}, {}, ", source:maxspeed=UK:rural").countries() ==
        "GB map_tags 3, GB own_tags 1");
  CHECK(CountryImport(cut, {"--timezone=Europe/Paris"}).countries() == "DE cut_boundary 4");
  CHECK(CountryImport(tie, {"--timezone=Europe/Paris"}).countries() == "FR cut_boundary 4");
  CHECK(CountryImport(tie).countries() == "- none 4");
  CHECK(CountryImport({}, {"--timezone=Europe/Lisbon"}).countries() == "PT time_zone 4");
  CHECK(CountryImport({}, {"--timezone=CET"}).countries() == "- none 4");
  CHECK(CountryImport(in("addr:state=OR"), {"--timezone=America/Los_Angeles"}).countries() ==
        "US-OR time_zone 4");

  CHECK_THAT(CountryImport(in("addr:country=XX")).outcome.err,
             Catch::Contains("For 4 ways no country was found") && Catch::Contains("--country"));
  CHECK_THAT(CountryImport(in("addr:country=BR")).outcome.err,
             Catch::Contains("no legal speed limits there"));
  CHECK_THAT(CountryImport(in("addr:country=US")).outcome.err,
             Catch::Contains("--country as one of US-"));
}

TEST_CASE("--country holds wherever a road's limit names no other", "[import][law]") {
  const MapOptions german{.relations = {boundary(west_land, "DE")}};
  CHECK(CountryImport(german, {"--country=at"}).countries() == "AT option 4");
  CHECK(CountryImport({}, {"--country=AT"}, ", zone:traffic=DE:rural").countries() ==
        "AT option 3, DE own_tags 1");
  CHECK(CountryImport({}, {"--country=uk-sct"}).kmh_on(1) == 64);
  CHECK(CountryImport({}, {"--country=DE-BW"}).countries() == "DE option 4");
  for (const auto& [code, message] : {std::pair("XX", "--country: unknown country 'XX'"),
                                      {"DEU", "such as DE"},
                                      {"Austria", "such as AT"},
                                      {"BE-VLA", "one of BE-BRU, BE-VLG, BE-WAL"}}) {
    const Outcome refused = CountryImport({}, {"--country", code}).outcome;
    CHECK(refused.status != 0);
    CHECK_THAT(refused.err, Catch::Contains(message));
  }
}

TEST_CASE("A user's table of speed limits, in version 1", "[import][law][released]") {
  const std::string table =
      "--speed-limits=" + project_file("test/released/speed-limits-1/limits.toml").string();
  CHECK(CountryImport({}, {table, "--country=NL"}).kmh_on(1) == 50);
  CHECK(CountryImport({}, {table, "--country=NL-ALM"}, ", maxspeed:hgv=65").kmh_on(1) == 65);
  CHECK(CountryImport({}, {table, "--country=DE"}).kmh_on(1) == 60);

  const TemporaryFolder folder;
  for (const auto& [line, message] :
       {std::pair("DE.lorry = { rural = 60 }", "goods, trailer, hazmat"),
        {"DE.all = { rurall = 60 }", "rural"},
        {"DE.all = { rural = 0 }", "DE.all.rural"},
        {"de.all = {}", "upper case"}}) {
    const std::string file =
        folder.write("law.toml", fmt::format("format_version = 1\n{}\n", line));
    CHECK_THAT(CountryImport({}, {"--speed-limits", file}).outcome.err,
               Catch::Contains("law.toml:2") && Catch::Contains(message));
  }
}

TEST_CASE("An area holds the points that a test of all its sides says", "[import][law]") {
  std::mt19937 random(3166);
  // Far from the origin too, where products are large.
  const int scale = GENERATE(1, 17'000'000);
  const auto any_point = [&] {
    const auto within = [&](int most) {
      return (static_cast<int>(random() % (2 * most)) - most) * scale;
    };
    return graph::Coordinate{within(100), within(50)};
  };
  for (int round = 0; round < 40; ++round) {
    std::vector<graph::Coordinate> ring(3 + random() % 30);
    std::ranges::generate(ring, any_point);
    std::vector<preprocess::Area::Side> sides;
    for (std::size_t i = 0; i < ring.size(); ++i)
      sides.push_back({ring[i], ring[(i + 1) % ring.size()]});
    const preprocess::Area area(sides);
    for (int i = 0; i < 100; ++i) {
      const graph::Coordinate point = any_point();
      const auto crossed = std::ranges::count_if(sides, [&](const auto& side) {
        const auto [from, to] = side;
        if ((from.y > point.y) == (to.y > point.y)) return false;
        const double share = (1.0 * point.y - from.y) / (1.0 * to.y - from.y);
        return point.x + 1e-6 * scale < std::lerp(1.0 * from.x, 1.0 * to.x, share);
      });
      REQUIRE(area.contains(point) == (crossed % 2 == 1));
    }
  }
}

}  // namespace edsger::test
