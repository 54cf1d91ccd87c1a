#include <catch2/catch.hpp>

#include "edsger/graph/section_parts.hpp"
#include "plugin/speeds/live_speeds.hpp"
#include "plugin/store/repository.hpp"
#include "test/detectors/motorway.hpp"

namespace edsger::test {
namespace {

/// A motorway a-c and a trunk road c-d of 1 km each, whose chains differ, and then a street.
Map motorway_and_trunk() {
  const std::string jam =
      "[[chain.state]]\nname = 'Jam'\nonset_per_km_year = 9\nmean_minutes = 20\nspeed_kmh = 20\n";
  const std::string clear = "[[chain.state]]\nname = 'clear'\nspeed_factor = 1\n";
  const std::string crash =
      "[[chain.state]]\nname = 'crash'\nonset_per_km_year = 2\nmean_minutes = 50\nscv = "
      "0.5\nspeed_kmh = 9\n";
  return Map::draw(
      "a----b--p-c-q-------d----r----e",
      {{"abc", motorway_100},
       {"cd", "highway=trunk, oneway=yes"},
       {"de", "highway=residential, oneway=yes"}},
      {.column = 100_m,
       .traffic = "format_version = 2\nbased_on = 'none'\n[[chain]]\nclasses = ['motorway']\n" +
                  clear + crash + jam + "[[chain]]\nclasses = ['trunk']\n" + clear + jam});
}

/// "ROAD=STATE" for each measurement that the map's repository holds, where ROAD is the first node
/// of its link, and STATE a position or "speed".
Words seen_on(const Map& map) {
  const graph::SegmentIndex segments(map.roads());
  plugin::store::Change all;
  for (const auto& [name, status] : *map.engine().repository->feeds())
    all.put.sources.push_back(status.source.value());
  Words seen;
  const auto measurements = plugin::speeds::LiveSpeeds(map.engine().model, segments).apply(all);
  for (const traffic::Measurement& one : *measurements) {
    if (one.state) CHECK(section_parts(map.roads(), one.stretch).size() == 1);
    seen.push_back(fmt::format("{}={}",
                               map.node_at(map.roads().shape(one.stretch.heading.link()).front()),
                               one.state ? std::to_string(*one.state) : "speed"));
  }
  return seen;
}

}  // namespace

TEST_CASE("A state reaches the sections that its row speaks of", "[detectors]") {
  const Map map = motorway_and_trunk();
  const auto line = [&](char from, char to) {
    return fmt::format("geometry;state\nLINESTRING({0} {2}, {1} {2});jam\n", map.at(from).lon(),
                       map.at(to).lon(), map.at(to).lat());
  };
  const auto seen = [&](const std::string& rows) {
    CHECK(reason(put(map, "s?mode=snapshot", rows)).empty());
    return seen_on(map);
  };
  // A crash has two phases, so on the motorway a jam is at position 3.
  const std::string point = map.coordinates("p") + ",90,";
  CHECK(seen("lon,lat,bearing,speed_kmh,state\n" + point + "30,\n") == Words{"a=speed", "c=speed"});
  CHECK(seen("lon,lat,bearing,speed_kmh,state\n" + point + ",JAM\n") == Words{"a=3"});
  CHECK(seen("Site,lon,lat,bearing,State\nA," + point + "crash\n") == Words{"a=1"});
  CHECK(seen(line('a', 'e')) == Words{"a=3", "c=1"});
  CHECK(seen(line('a', 'q')) == Words{"a=3"});
  CHECK(seen("from,to,state\n97,98,clear\n99,100,jam\n") == Words{"a=0", "c=1"});
  CHECK(seen("STATE;km/h;a;b\n;30,5;97;98\njam;;99;100\n") == Words{"a=speed", "c=1"});
}

TEST_CASE("A row whose state cannot hold is skipped, and loses no other", "[detectors]") {
  const Map map = motorway_and_trunk();
  const auto [point, nodes, cells, why] =
      GENERATE(table<std::string, std::string, std::string, std::string>(
          {{"p", "98,99", ",queue", "no state 'queue'; the states are clear, crash, Jam"},
           {"q", "99,100", ",crash", "no state 'crash'; the states are clear, Jam"},
           {"r", "100,101", ",jam", "no chain"},
           {"p", "98,99", "30,jam", "line 2: it gives both a speed and the state 'jam'"}}));
  const std::string body =
      GENERATE(true, false)
          ? fmt::format("from,to,speed_kmh,state\n{},{}\n97,98,,jam\n", nodes, cells)
          : fmt::format("lon,lat,speed_kmh,state\n{},{}\n{},,jam\n", map.coordinates(point), cells,
                        map.coordinates("b"));
  const Answer answer = put(map, "s", body);
  CHECK(answer.json.at("records").integer() == 2);
  CHECK_THAT(reason(answer), Catch::Contains(why));
  CHECK(seen_on(map) == Words{"a=3"});
}

TEST_CASE("A table of sites may have a column of other states", "[detectors]") {
  const Map map = motorway_and_trunk();
  const Answer table = put(map, "s", "id,lon,lat,state\nA," + map.coordinates("p") + ",Ohio\n");
  CHECK(applied_by(table) == 1);
  CHECK_THAT(table.json.at("notes").items()[0].string(), Catch::Contains("'state' is not read"));
  CHECK_THAT(reason(put(map, "s", "id,state\nA,\nA,jam\n")), Catch::Contains("empty"));
  CHECK(seen_on(map) == Words{"a=3"});
}

TEST_CASE("A state is never stuck, ages as a speed does, and outlives a restart", "[detectors]") {
  namespace store = plugin::store;
  const TemporaryFolder folder;
  const auto attach = [&](const Map& map) {
    map.engine().repository->attach(open_store(folder / "state", store::Access::write), 48h, noon);
  };
  {
    const Map map = motorway_and_trunk();
    attach(map);
    const auto send = [&](int minutes_ago, std::string_view cells) {
      return reason(
          put(map, "loops",
              fmt::format("lon,lat,time,speed_kmh,state\n{},{},{}\n", map.coordinates("p"),
                          format_instant(noon - 1min * minutes_ago), cells)));
    };
    for (int minutes = 100; minutes >= 60; minutes -= 5)
      CHECK_THAT(send(minutes, ",jam"), Catch::Contains("too old"));
    for (int minutes = 55; minutes >= 10; minutes -= 5) CHECK(send(minutes, ",jam").empty());
    CHECK_THAT(send(20, "30,"), Catch::Contains("a later reading"));
    CHECK(send(5, "30,").empty());
    CHECK(seen_on(map) == Words{"a=speed", "c=speed"});
    CHECK(send(0, ",crash").empty());
    put(map, "osrm", "from,to,state\n99,100,jam\n");
    CHECK(applied_by(put(map, "osrm?mode=delta", "from,to,state\n99,100,unknown\n")) == 0);
  }
  const Map map = motorway_and_trunk();
  attach(map);
  CHECK(seen_on(map) == Words{"a=1", "c=1"});
}

}  // namespace edsger::test
