#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "plugin/http/url.hpp"
#include "plugin/osrm/polyline.hpp"
#include "test/plugin/block.hpp"
#include "test/support/random_map.hpp"

// OSRM's options and result objects for a route.

namespace edsger::test {
namespace {

const Value& first_leg(const Answer& answer) {
  return answer.json.at("routes").items()[0].at("legs").items()[0];
}

/// The steps between departure and arrival, as "type modifier [exit] name".
std::string directions(const Map& map, std::string_view from, std::string_view rest,
                       const std::string& more = "") {
  const RouteAnswer answer = map.route(from, rest, "steps=true&" + more);
  const auto steps = first_leg(answer).at("steps").items();
  double duration = 0;
  for (const Value& step : steps) duration += step.at("duration").number();
  CHECK(duration == Approx(answer.duration()).margin(0.3));
  std::string text;
  for (const Value& step : steps.subspan(1, steps.size() - 2)) {
    const Value& maneuver = step.at("maneuver");
    const Value* exit = maneuver.find("exit");
    text += fmt::format(
        "{}{} {} {}", text.empty() ? "" : "; ", maneuver.at("type").string(),
        exit != nullptr ? std::to_string(exit->integer()) : maneuver.at("modifier").string(),
        step.at("name").string());
  }
  return text;
}

/// A box that reaches 20 m from a point.
std::string box_round(graph::Coordinate point) {
  constexpr double reach = 1.8e-4;
  return fmt::format("polygon({0},{1};{2},{1};{2},{3};{0},{3})", point.lon() - reach,
                     point.lat() - reach, point.lon() + reach, point.lat() + reach);
}

}  // namespace

TEST_CASE("Steps in town", "[osrm]") {
  const auto map = Map::draw(R"(
          n       u
          |       |
      a---b---c---d
          |       |
          s---t   v
  )",
                             {{"abc", street + ", name=High, ref=B1;B2"},
                              {"cd", street + ", name=Low"},
                              {"nbst", street + ", name=Cross"},
                              {"udv", street + ", name=End"}});
  CHECK(directions(map, "a", "c").empty());
  CHECK(directions(map, "a", "n") == "turn left Cross");
  CHECK(directions(map, "a", "t") == "turn right Cross");
  CHECK(directions(map, "a", "v") == "new name straight Low; end of road right End");
  CHECK(directions(map, "a", "ca", "waypoints=0;2") == "continue uturn High");
  CHECK(directions(map, "a", "a").empty());

  const RouteAnswer answer = map.route("a", "u", "steps=true");
  CHECK(first_leg(answer).at("summary").string().starts_with("High, "));
  const Value& step = first_leg(answer).at("steps").items()[0];
  CHECK(step.at("ref").string() == "B1; B2");
  CHECK(step.at("distance").number() == 200);
  CHECK(step.at("driving_side").string() == "right");
  CHECK(step.at("maneuver").at("bearing_after").integer() == 90);
  const Value& crossing = step.at("intersections").items()[1];
  REQUIRE(crossing.at("bearings").items().size() == 4);
  CHECK(crossing.at("in").integer() == 3);
  CHECK(crossing.at("out").integer() == 1);
  CHECK(!crossing.at("entry").items()[3].boolean());
}

TEST_CASE("Steps on motorways and ferries", "[osrm]") {
  const std::string ramp = "highway=motorway_link";
  const auto map =
      Map::draw(R"(
      a-------b---------------c-------d---------e
                      r   s                     f
                                      t
                                      u   v
  )",
                {{"abcde", "highway=motorway, name=A"},
                 {"df", "highway=motorway, name=B"},
                 {"br", ramp + ", name=Out, destination=Here;There, destination:ref=N1"},
                 {"sc", ramp + ", name=In"},
                 {"rs", street + ", name=Local"},
                 {"stu", "highway=living_street, name=Quay"},
                 {"uv", "route=ferry, motor_vehicle=yes, name=Boat"}},
                {.nodes = {{'b', "highway=motorway_junction, ref=12"}}});
  CHECK(directions(map, "a", "c").empty());
  CHECK(directions(map, "a", "r") == "off ramp slight right Out");
  CHECK(directions(map, "r", "f") ==
        "on ramp slight left In; merge slight left A; fork slight right B");
  CHECK(directions(map, "a", "e") == "fork slight left A");
  CHECK(directions(map, "t", "v") == "notification left Boat");
  const RouteAnswer answer = map.route("a", "r", "steps=true");
  CHECK(first_leg(answer).at("steps").items()[1].at("exits").string() == "12");
  CHECK(first_leg(answer).at("steps").items()[1].at("destinations").string() == "N1: Here, There");
}

TEST_CASE("A roundabout counts the exits that may be taken", "[osrm]") {
  const auto ring = [](const std::string& ring_tags, const std::string& south) {
    return Map::draw(R"(
              N
              n
      W---w       e---E
              s
              S
    )",
                     {{"wsenw", street + ", junction=roundabout" + ring_tags},
                      {"Ww", street + ", name=W"},
                      {"Ss", south},
                      {"eE", street + ", name=E"},
                      {"nN", street + ", name=N"}});
  };
  CHECK(directions(ring("", street), "W", "N") == "roundabout 3 N; exit roundabout 3 N");
  CHECK(directions(ring("", one_way), "W", "E") == "roundabout 1 E; exit roundabout 1 E");
  CHECK(directions(ring(", name=Ring", street), "W", "E") == "rotary 2 E; exit rotary 2 E");
}

TEST_CASE("Annotations follow the geometry, and show where an incident lies", "[osrm]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const auto map = block(street, {.traffic = traffic});
  map.report({.on = "1c", .speed = 18_kmh, .ends_in = 1h});
  const RouteAnswer answer = map.route("a", "f", "annotations=true");
  const Value& annotation = first_leg(answer).at("annotation");
  std::string nodes;
  for (const Value& node : annotation.at("nodes").items())
    nodes += static_cast<char>(node.integer());
  CHECK(nodes == "abcf");
  CHECK(annotation.at("distance").items()[1].number() == Approx(100).margin(0.05));
  const auto speeds = annotation.at("speed").items();
  CHECK(speeds[1].number() < std::min(speeds[0].number(), speeds[2].number()));
  if (traffic == "none") {
    CHECK(annotation.at("duration").items()[1].number() == Approx(10 + 50 * 3.6 / 65).margin(0.05));
    CHECK(speeds[2].number() == 18.1);
  }
  CHECK(
      first_leg(map.route("1", "f", "annotations=nodes,speed")).at("annotation").members().size() ==
      2);
  CHECK(map.route("a", "f", "annotations=colour").via() == "InvalidQuery");
}

TEST_CASE("Steps and annotations add up to a duration that the distribution corrected", "[osrm]") {
  const Map map = Map::draw("a---b---c---d", {{"abcd", "highway=motorway"}}, {.column = 250_m});
  for (const char* on : {"ab", "bc", "cd"}) {
    map.report({.on = on, .speed = 0_kmh, .mean_remaining = 20min});
  }
  const RouteAnswer answer = map.route("a", "d", "steps=true&annotations=duration");
  // The search alone expects 20 + 7 + 5 minutes; the longest of three waits averages 37.
  CHECK(answer.duration() > 36 * 60);
  const Value& leg = answer.route().at("legs").items()[0];
  double steps = 0;
  double segments = 0;
  for (const Value& step : leg.at("steps").items()) steps += step.at("duration").number();
  for (const Value& time : leg.at("annotation").at("duration").items()) segments += time.number();
  CHECK(steps == Approx(answer.duration()).margin(0.2));
  CHECK(segments == Approx(answer.duration()).margin(0.2));
}

TEST_CASE("A bearing picks the carriageway, and the way out of a junction", "[osrm]") {
  const auto dual = Map::draw("b-----------a\n     p\n\nc-----------d",
                              {{"ab", one_way}, {"bcda", one_way}}, {.column = Metres(4.0 / 6)});
  const auto facing = [](const Map& map, const char* from, const char* to,
                         const std::string& options) {
    return first_leg(map.route(from, to, "steps=true&" + options))
        .at("steps")
        .items()[0]
        .at("maneuver")
        .at("bearing_after")
        .integer();
  };
  CHECK(facing(dual, "p", "a", "") == 270);
  CHECK(facing(dual, "p", "a", "bearings=90,20;") == Approx(90).margin(10));
  CHECK(block().route("b", "c", "bearings=180,10;").via() == "bdec");
  CHECK(block().route("b", "c", "bearings=;0,10").via() == "bdec");
  CHECK(block().route("p", "c", "radiuses=40;").via() == "NoSegment");
}

TEST_CASE("Approaches follow the side of the road that traffic keeps to", "[osrm]") {
  const auto arrives_by = [](const Map& map, const std::string& approach) {
    return map.route("a", "p", "approaches=;" + approach).via();
  };
  CHECK(arrives_by(block(), "curb") == "abdec");
  CHECK(arrives_by(block(), "opposite") == "ab");
  CHECK(arrives_by(block(street + ", driving_side=left"), "curb") == "ab");
  CHECK(arrives_by(block(one_way), "curb") == "ab");
}

TEST_CASE("Via points", "[osrm]") {
  const auto map = block();
  CHECK(map.route("a", "1a").via() == "abba");
  CHECK(map.route("a", "11a", "continue_straight=true").distance() == Approx(600).margin(0.2));
  CHECK(map.route("a", "dda", "continue_straight=true").distance() == Approx(600).margin(0.2));
  const auto ban = block(
      street,
      {.relations = {{"from=bc, via=c, to=bdec", "type=restriction, restriction=no_right_turn"}}});
  CHECK(ban.route("1", "ce", "bearings=90,10;;").via() == "ce");
  CHECK(ban.route("1", "ce", "bearings=90,10;;&continue_straight=true").via() == "cfce");

  const RouteAnswer joined = map.route("a", "def", "waypoints=0;2;3&steps=true&annotations=nodes");
  CHECK(joined.json.at("waypoints").items().size() == 3);
  CHECK(first_leg(joined).at("distance").number() == Approx(300).margin(0.2));
  CHECK(first_leg(joined).at("annotation").at("nodes").items().size() == 4);
  CHECK(map.route("a", "def", "waypoints=0;2").via() == "InvalidValue");
  CHECK(map.route("a", "def", "waypoints=0;4").via() == "InvalidOptions");
}

TEST_CASE("Going straight on gives the best of all ways to pass a via point", "[osrm]") {
  Dice dice(GENERATE(range(0U, 6U)));
  const RandomGrid grid(dice);
  const Map map = grid.draw();
  int longer = 0;
  for (int round = 0; round < 30; ++round) {
    const std::string ends = grid.walk(dice, 12);
    const RouteAnswer direct = map.route(ends.substr(0, 1), ends.substr(ends.size() - 1));
    if (direct.via().size() < 3 || direct.status != 200) continue;
    const auto through = [&](char via) {
      return map.route(ends.substr(0, 1), std::string{via, ends.back()}, "continue_straight=true");
    };
    REQUIRE(through(direct.via()[1 + dice.below(direct.via().size() - 2)]).duration() ==
            Approx(direct.duration()).margin(0.11));
    const RouteAnswer detour = through(dice.pick(grid.ways).nodes[0]);
    if (detour.status != 200) continue;
    longer += detour.duration() > direct.duration() ? 1 : 0;
    for (const std::string& banned : grid.banned)
      REQUIRE(detour.via().find(banned) == std::string::npos);
  }
  CHECK(longer > 0);
}

TEST_CASE("Classes can be excluded", "[osrm]") {
  const auto [tags, name] = GENERATE(
      table<std::string, std::string>({{street + ", toll=yes", "toll"},
                                       {"highway=motorway", "motorway"},
                                       {street + ", tunnel=yes", "tunnel"},
                                       {"route=ferry, motorcar=yes, duration=0:00:05", "ferry"}}));
  const auto map = block(tags);
  CHECK(map.route("a", "f").via() == "abcf");
  CHECK(map.route("a", "f", "exclude=" + name).via() == "abdecf");
  CHECK(cell(table_of(map, "af", "exclude=restricted," + name), "distances", 0, 1) ==
        Approx(500).margin(0.2));
  CHECK(map.route("1", "f", "exclude=" + name)
            .json.at("waypoints")
            .items()[0]
            .at("distance")
            .number() > 49);
  CHECK(map.route("a", "f", "exclude=hills").via() == "InvalidValue");
}

TEST_CASE("Ways and polygons can be avoided for one request", "[osrm]") {
  const auto map = block();
  const std::string middle = "avoid=" + box_round(map.at('1'));
  CHECK(map.route("a", "f", middle).via() == "abdecf");
  CHECK(map.route("b", "c", middle + "&algorithm=static").via() == "bdec");
  CHECK(map.route("b", "c", "avoid=way(2)").via() == "bdec");
  CHECK(map.route("a", "f").via() == "abcf");
  CHECK(map.route("1", "f", middle).via() == "cf");
  CHECK(map.route("a", "1", middle).via() == "NoRoute");
  CHECK(map.route("a", "1", "avoid=" + box_round(map.at('c'))).via() == "ab");
  CHECK(map.route("b", "1", "avoid=" + box_round(map.at('b'))).via() == "b");
  CHECK(map.route("a", "f", middle + ",way(4)").via() == "NoRoute");
  CHECK(cell(table_of(map, "af", middle), "distances", 1, 0) == Approx(500).margin(0.2));
  const std::array corners{map.at('p'), map.at('d'), map.at('e')};
  CHECK(map.route("a", "f",
                  "avoid=polyline6(" + plugin::percent_encode(plugin::encode_polyline(corners, 6)) +
                      ")")
            .via() == "NoRoute");

  std::string long_ring = "avoid=polygon(1,0";
  for (int i = 0; i < 1000; ++i) long_ring += ";1,0";
  CHECK(map.route("a", "f", long_ring + ")").via() == "TooBig");
  CHECK(map.route("a", "f", "avoid=way(99)").via() == "InvalidValue");
  CHECK(map.route("a", "f", "avoid=polygon(1,0;2,0)").via() == "InvalidValue");
  for (const std::string wrong : {"way(1", "way(x)", "circle(1,0)", ")", "way()"}) {
    CHECK(map.route("a", "f", "avoid=" + wrong).via() == "InvalidQuery");
  }
}

}  // namespace edsger::test
