#include <catch2/catch.hpp>

#include "plugin/speeds/readers.hpp"
#include "src/traffic/measured/site_side.hpp"
#include "test/detectors/two_way_road.hpp"

namespace edsger::test {

using Catch::Contains;

TEST_CASE("Points of the compass are read as authorities write them", "[detectors]") {
  const std::map<double, Words> known{
      {0,
       {"N", "NB", "n/b", "Northbound", "NORTH BOUND", "northwards", "Nord", "Noord",
        "Richtung Norden", "norte"}},
      {22.5, {"NNE"}},
      {45, {"NE", "northEastBound", "Nord-Est", "Nordost"}},
      {90, {"EB", "Ost", "Est", "Oost", "Øst", "este"}},
      {135, {"SE", "Südosten"}},
      {180, {"SB", "Süd", "SÜD", "Sued", "Zuid", "sur", "to south"}},
      {270, {"W", "westbound", "Ouest", "Oeste", "ovest", "Väst"}},
      {315, {"NW", "Nord-Ouest"}}};
  for (const auto& [degrees, words] : known) {
    for (const std::string& word : words) {
      CAPTURE(word);
      CHECK(bearing_of_word(word) == Degrees(degrees));
    }
  }
  for (const char* word : {"", "O", "NO", "N-S", "Nord-Süd", "E45", "N 201", "2", "positive",
                           "Essen", "Northampton", "NN"}) {
    CAPTURE(word);
    CHECK(!bearing_of_word(word));
  }
}

TEST_CASE("A signed direction follows the course of its road", "[detectors]") {
  // The road leads north, and runs west at 'p'.
  const auto map = Map::draw(R"(
      h
      |
      |
      |
      |
      |
      |
      |
      |
      g-f
        |
      d-e
      |
      c-----p-----b
                  |
                  |
                  |
                  a
  )",
                             {{"abcdefgh", "highway=trunk"}}, {.column = 500_m, .traffic = "none"});
  const auto bearing_at = [](const Map& on, char point, Degrees word) {
    return std::lround(
               traffic::snap_site(on.engine().dataset,
                                  {.line = {on.at(point)}, .bearing = word, .signposted = true})
                   .bearing.count()) %
           360;
  };
  CHECK(bearing_at(map, 'p', 0_deg) == 270);
  CHECK(bearing_at(map, 'p', 180_deg) == 90);
  CHECK_THAT(reason(put(map, "s", "id,lon,lat,bearing\np," + map.coordinates("p") + ",0\n")),
             Contains("that bearing"));

  const auto hairpin = Map::draw(R"(
          f
          |
          |
      b-c |
      | q |
      | d-e
      |
      |
      a
  )",
                                 {{"abcdef", "highway=trunk"}}, {.column = 250_m});
  CHECK_THROWS_WITH(bearing_at(hairpin, 'q', 0_deg), Contains("clearly runs that way"));
}

TEST_CASE("A direction that shows no side is not guessed", "[detectors]") {
  const auto map =
      Map::draw("a---p---q---b\nc-----------d", {{"ab", motorway_100}, {"dc", motorway_100}},
                {.column = 10_m, .traffic = "none"});
  const auto send = [&](const std::string& rows) {
    return put(map, "sites",
               "id,lon,lat,direction,lane_type\n" +
                   fmt::format(fmt::runtime(rows), map.coordinates("p"), map.coordinates("q")));
  };
  CHECK(applied_by(send("x,{0},positive,\ny,{1},,\n")) == 2);
  CHECK_THAT(reason(send("x,{0},N,\n")), Contains("clearly runs that way"));
  CHECK_THAT(reason(send("x,{0},Both,\ny,{1},E,\n")), Contains("both directions"));
  CHECK_THAT(reason(send("x,{0},E,HOV\ny,{1},E,\n")), Contains("'HOV' marks"));
  const Answer axis = send("x,{0},positive,\ny,{0},negative,\nz,{1},negative,\nw,{1},W,\n");
  CHECK(applied_by(axis) == 1);
  CHECK_THAT(reason(axis), Contains("gives both directions one place"));
  CHECK_THAT(reason(put(map, "s",
                        fmt::format("site,lon,lat,dir,speed_kmh\nx,{0},1,20\ny,{0},2,40\n",
                                    map.coordinates("p")))),
             Contains("gives both directions one place"));

  const TwoWayRoad road;
  put(road, "s",
      fmt::format("site,geometry,dir,speed_kmh\nx,{0},EB,20\ny,{0},WB,40\n", road.wkt("cd")));
  CHECK(road.speed_on("cd") == 20);
  CHECK(road.speed_on("dc") == 40);
}

TEST_CASE("The detectors of Los Angeles find their carriageways by their signs", "[detectors]") {
  const auto table = shared_file("data/speeds/sensors.csv");
  if (!table) return;
  const Served map(*shared_file("data/speeds/los-angeles.osm.pbf"), {.traffic = "none"});
  const graph::Dataset& dataset = map.engine().dataset;
  std::string text = read_bytes(*table);
  text.replace(text.find("bearing"), 7, "unread");
  const TemporaryFolder folder;
  const auto exact = plugin::speeds::read_site_file(*table).sites;
  const auto signposted = plugin::speeds::read_site_file(folder.write("sites.csv", text)).sites;
  REQUIRE(signposted.size() == 207);
  int skipped = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    CAPTURE(exact[i].id);
    const graph::PointFit right = traffic::snap_site(dataset, exact[i]);
    try {
      const graph::PointFit found = traffic::snap_site(dataset, signposted[i]);
      // Each carriageway has a number of its own, such as "US101 N".
      CHECK(map.roads().ref(found.heading.link()) == map.roads().ref(right.heading.link()));
    } catch (const Error&) {
      ++skipped;
    }
  }
  CHECK(skipped <= 3);
}

}  // namespace edsger::test
