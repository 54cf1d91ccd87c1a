#include <catch2/catch.hpp>

#include "edsger/routing/waypoint.hpp"
#include "test/support/map.hpp"

namespace edsger::test {
namespace {

constexpr std::string_view block = R"(
    a---b---c
        |   |
        d---e
)";

/// The speed along a single way with these tags, in km/h; 0 if it cannot be driven.
double speed(const std::string& tags, std::string_view from = "a", std::string_view to = "b") {
  const auto map = Map::draw("a---b  c---d", {{"ab", tags}, {"cd", "highway=primary"}},
                             {.column = 10_km, .traffic = "none"});
  const RouteAnswer answer = map.route(from, to);
  return answer.status == 200 ? 3.6 * answer.distance() / answer.duration() : 0;
}

std::int64_t dropped(const Map& map, const std::string& kind, const std::string& reason) {
  return map.engine().dataset.provenance().dropped.at(kind).at(reason);
}

}  // namespace

TEST_CASE("The most specific access tag decides", "[import]") {
  const auto [tags, open] = GENERATE(table<std::string, bool>({
      {"highway=primary", true},
      {"highway=footway", false},
      {"highway=primary, area=yes", false},
      {"highway=primary, access=no", false},
      {"highway=primary, access=no, motorcar=yes", true},
      {"highway=primary, access=yes, motor_vehicle=no", false},
      {"highway=primary, vehicle=no, motor_vehicle=Yes", true},
      {"highway=primary, motor_vehicle=agricultural;forestry", false},
      {"highway=primary, access=forestry; destination", true},
      {"route=ferry", false},
      {"route=ferry, motorcar=yes", true},
  }));
  CAPTURE(tags);
  CHECK((speed(tags) > 0) == open);
}

TEST_CASE("One-way rules, tagged and implied", "[import]") {
  const auto [tags, forward, backward] = GENERATE(table<std::string, bool, bool>({
      {"highway=primary, oneway=yes", true, false},
      {"highway=primary, oneway=-1", false, true},
      {"highway=motorway", true, false},
      {"highway=motorway, oneway=no", true, true},
      {"highway=primary, junction=roundabout", true, false},
      {"highway=primary, junction=roundabout, oneway=no", true, true},
      {"highway=primary, oneway=alternating", true, true},
      {"highway=primary, junction=roundabout, oneway=alternating", true, false},
      {"highway=primary, oneway=yes, oneway:motorcar=no", true, true},
      {"highway=primary, oneway=reversible", false, false},
      {"highway=primary, oneway=alternating", true, true},
  }));
  CAPTURE(tags);
  CHECK((speed(tags, "a", "b") > 0) == forward);
  CHECK((speed(tags, "b", "a") > 0) == backward);
}

TEST_CASE("Speeds come from the limit, the class and the surface", "[import]") {
  const auto [tags, expected] = GENERATE(table<std::string, double>({
      {"highway=motorway", 100},
      {"highway=motorway, maxspeed=120", 120},
      {"highway=motorway, maxspeed=60 mph", 96.56},
      {"highway=motorway, maxspeed=none", 130},
      {"highway=motorway, maxspeed=DE:urban", 50},
      {"highway=motorway, maxspeed=DE:rural", 100},
      {"highway=motorway, maxspeed=50;30", 30},
      {"highway=motorway, maxspeed=0", 100},
      {"highway=motorway, maxspeed=80, maxspeed:forward=70", 70},
      {"highway=primary, maxspeed=100", 85},
      {"highway=primary, surface=cobblestone", 30},
      {"route=ferry, motorcar=yes, duration=2:00", 20},
  }));
  CAPTURE(tags);
  CHECK(speed(tags) == Approx(expected).epsilon(1e-3));
}

TEST_CASE("The highway profile keeps motorways and trunk roads", "[import]") {
  const auto map = Map::draw(block, {{"abc", "highway=trunk"}, {"bdec", "highway=primary"}},
                             {.vehicle = "highway"});
  CHECK(map.roads().ways.size() == 1);
  CHECK(dropped(map, "ways", "highway=primary") == 1);
}

TEST_CASE("A barrier blocks unless it is open to the vehicle", "[import]") {
  const auto [tags, via] = GENERATE(table<std::string, std::string>({
      {"barrier=bollard", "adec"},
      {"barrier=gate, access=no", "adec"},
      {"barrier=gate", "abc"},
      {"barrier=bollard, motorcar=yes", "abc"},
  }));
  const auto map = Map::draw("a---b---c\n|       |\nd-------e",
                             {{"abc", "highway=primary"}, {"adec", "highway=primary"}},
                             {.nodes = {{'b', tags}}});
  CHECK(map.route("a", "c").via() == via);
}

TEST_CASE("Turns and signals take time, and a plain bend does not", "[import]") {
  const auto extra = [](std::string_view from, std::string_view to, MapOptions options = {}) {
    options.traffic = "none";
    const auto map = Map::draw(block, {{"abc", "highway=primary"}, {"bde", "highway=primary"}},
                               std::move(options));
    const RouteAnswer answer = map.route(from, to);
    return Approx(answer.duration() - answer.distance() * 3.6 / 65).margin(0.06);
  };
  CHECK(extra("a", "c") == 0);
  CHECK(extra("a", "e") == 4);
  CHECK(extra("c", "d") == 4 + 3);
  CHECK(extra("a", "c", {.nodes = {{'b', "highway=traffic_signals"}}}) == 4);
  CHECK(extra("c", "d",
              {.vehicle = "format_version=1\nbased_on='car'\nturns.driving_side='left'"}) == 4);
  // These add up to more than a turn can hold.
  const auto hairpin = Map::draw(
      "a-------b---c\nd",
      {{"ab", "highway=primary"}, {"bc", "highway=primary, oneway=yes"}, {"bd", "highway=primary"}},
      {.nodes = {{'b', "highway=traffic_signals, barrier=gate"}},
       .vehicle = "format_version=1\nbased_on='car'\n[turns]\ndriving_side='left'\n"
                  "right_angle_s=150\nacross_traffic_s=150\ntraffic_signals_s=150\ngate_s=150",
       .traffic = "none"});
  const RouteAnswer slowest = hairpin.route("a", "d");
  CHECK(slowest.duration() - slowest.distance() * 3.6 / 65 == Approx(655.35).margin(0.1));
}

TEST_CASE("A destination-only road serves its own addresses and no through traffic", "[import]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const auto map = Map::draw("a---b-1-c---f\n    |   |\n    d---e",
                             {{"ab", "highway=primary"},
                              {"bc", "highway=primary, access=destination"},
                              {"bdecf", "highway=primary"}},
                             {.traffic = traffic});
  CHECK(map.route("a", "f").via() == "abdecf");
  const RouteAnswer inside = map.route("a", "1");
  CHECK(inside.distance() == Approx(150).margin(0.1));
  if (traffic == "none") CHECK(inside.duration() == Approx(150 * 3.6 / 65).margin(0.1));
}

TEST_CASE("Turn restrictions via a node", "[import]") {
  const auto via = [](const std::string& members, const std::string& tags) {
    const std::string street = "highway=primary";
    return Map::draw(block, {{"ab", street}, {"bc", street}, {"bd", street}, {"dec", street}},
                     {.relations = {{members, "type=restriction, " + tags}}})
        .route("a", "d")
        .via();
  };
  CHECK(via("from=ab, via=b, to=bd", "restriction=no_right_turn") == "abced");
  CHECK(via("from=ab, via=b, to=bc", "restriction=only_straight_on") == "abced");
  CHECK(via("from=ab, via=b, to=bd", "restriction:motorcar=no_right_turn") == "abced");
  CHECK(via("from=bc, via=b, to=bd", "restriction=no_left_turn") == "abd");
  CHECK(via("from=ab, via=b, to=bd", "restriction:hgv=no_right_turn") == "abd");
  CHECK(via("from=ab, via=b, to=bd", "restriction=no_right_turn, except=psv;motorcar") == "abd");
  CHECK(via("from=ab, via=b, to=absent", "restriction=only_straight_on") == "abd");
}

TEST_CASE("A restriction via a way binds only those who came by its first way", "[import]") {
  const std::string one_way = "highway=primary, oneway=yes";
  const auto map = Map::draw(
      R"(
          x
          |
      a---b---c
          1   |
      f---e---d
  )",
      {{"ab", one_way}, {"bcde", one_way}, {"ef", one_way}, {"be", one_way}, {"xb", one_way}},
      {.relations = {{"from=ab, via=be, to=ef", "type=restriction, restriction=no_u_turn"}}});
  CHECK(map.route("a", "f").via() == "abcdef");
  CHECK(map.route("x", "f").via() == "xbef");
  CHECK(map.route("a", "1").distance() == Approx(150).margin(0.1));
}

TEST_CASE("What is dropped is counted with its reason", "[import]") {
  const auto map = Map::draw(
      "a---b-------d---e",
      {{"abcde", "highway=motorway, maxspeed=fast"},
       {"xy", "highway=primary"},
       {"ab", "highway=path"},
       {"de", "highway=primary, access=no"},
       {"ab", "building=yes"}},
      {.relations = {{"from=abcde, to=xy", "type=restriction, restriction=no_left_turn"}}});
  CHECK(dropped(map, "nodes", "missing from the extract") == 3);
  CHECK(dropped(map, "ways", "fewer than two nodes in the extract") == 1);
  CHECK(dropped(map, "ways", "highway=path") == 1);
  CHECK(dropped(map, "ways", "access=no") == 1);
  CHECK(dropped(map, "tags", "maxspeed=fast") == 1);
  CHECK(dropped(map, "restrictions", "members missing") == 1);
  CHECK(map.route("a", "b").via() == "ab");
  CHECK(map.route("d", "e").via() == "de");
  CHECK(map.route("a", "e").via() == "NoRoute");
}

TEST_CASE("Sections are cut at interchanges and to equal lengths, past minor roads", "[import]") {
  const auto map = Map::draw(R"(
      a---b---c-d
          |    \
          m     r
  )",
                             {{"ab", "highway=motorway"},
                              {"bcd", "highway=motorway"},
                              {"bm", "highway=primary"},
                              {"cr", "highway=motorway_link, oneway=yes"}},
                             {.column = 1_km});
  const graph::RoadGraph& roads = map.roads();
  REQUIRE(roads.sections.size() == 3 + 1 + 2);

  const auto section_from = [&](char node) {
    const auto snap = routing::snap_location(map.engine().dataset, {map.at(node)}, 0);
    return roads.edges[roads.edge_of(snap.departures.front().heading)].section;
  };
  graph::SectionId section = section_from('a');
  for (int i = 0; i < 3; ++i) {
    CHECK(roads.sections[section].length_m == Approx(8000.0 / 3).epsilon(1e-4));
    CHECK(in_kmh(roads.sections[section].mean_speed()) == Approx(100).epsilon(1e-4));
    REQUIRE(roads.next_sections[section].size() == (i < 2 ? 1 : 2));
    section = roads.next_sections[section].front();
  }
}

}  // namespace edsger::test
