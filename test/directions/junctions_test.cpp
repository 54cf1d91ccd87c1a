#include <catch2/catch.hpp>

#include "plugin/api/api.hpp"
#include "preprocess/prune/prune.hpp"
#include "test/directions/told.hpp"

namespace edsger::test {

TEST_CASE("A turn is told although the road ahead is barred to the vehicle", "[directions]") {
  const std::string barred =
      GENERATE("maxheight=3.2", "maxweight=1.5", "hgv=no", "trailer=no", "motor_vehicle=no");
  const std::string vehicle = GENERATE("truck", "car");
  CAPTURE(barred, vehicle);
  const auto street =
      Map::draw("s---a---x\n    |\n    t",
                {{"sa", named("High")}, {"ax", named("High", barred)}, {"at", named("Mill")}},
                {.vehicle = vehicle});
  CHECK(told(street, "st") == "turn right Mill");

  // One way goes round the corner, so the graph may have no node there.
  const auto corner =
      Map::draw("s---a---x\n    |\n    t", {{"sat", named("High")}, {"ax", named("Low", barred)}},
                {.vehicle = vehicle});
  const RouteAnswer answer = corner.route("s", "t", "steps=true");
  REQUIRE(told(answer) == "continue right High");
  CHECK(steps_of(answer)[0].at("distance").number() == Approx(100).margin(0.1));
  const Value& junction = steps_of(answer)[1].at("intersections").items()[0];
  REQUIRE(junction.at("bearings").items().size() == 3);
  if (vehicle == "truck") CHECK(!junction.at("entry").items()[0].boolean());

  const auto motorway = Map::draw("s-------a-------------x\n                      t",
                                  {{"sa", "highway=motorway, ref=A1"},
                                   {"ax", "highway=motorway, ref=A1, " + barred},
                                   {"at", "highway=motorway_link"}},
                                  {.vehicle = vehicle});
  CHECK(told(motorway, "st") == "off ramp slight right");
}

TEST_CASE("An exit counts whether or not the vehicle may take it", "[directions]") {
  const auto [first_exit, vehicle, number] = GENERATE(table<std::string, std::string, int>({
      {"highway=unclassified, motor_vehicle=private", "car", 2},
      {"highway=secondary, hgv=destination", "truck", 2},
      {"highway=secondary, hgv=no", "truck", 2},
      {"highway=secondary, maxweight=7.5", "truck", 2},
      {"highway=secondary, maxweight=7.5", "car", 2},
      {"highway=secondary, oneway=-1", "car", 1},
      {"highway=secondary, oneway=-1, hgv=no", "truck", 1},
      {"highway=service, service=driveway", "car", 1},
      {"highway=footway", "car", 1},
  }));
  CAPTURE(first_exit, vehicle);
  const auto map = Map::draw("    t\n    c\n  d   b---x\n    a\n    s",
                             {{"abcda", "highway=primary, junction=roundabout"},
                              {"sa", named("In")},
                              {"bx", first_exit},
                              {"ct", named("Out")}},
                             {.vehicle = vehicle});
  CHECK(told(map, "st") == fmt::format("roundabout {} Out", number));
}

TEST_CASE("A small roundabout is told like a crossroads", "[directions]") {
  const auto map = Map::draw("        N\n\n        n\nW-----w   e-----E\n        s\n\n        S",
                             {{"senws", "highway=primary, junction=roundabout"},
                              {"Ss", named("South")},
                              {"eE", named("East")},
                              {"nN", named("North")},
                              {"wW", named("West")}},
                             {.column = 5_m});
  CHECK(told(map, "SE") == "roundabout turn right East");
  CHECK(told(map, "SN") == "roundabout turn straight North");
  CHECK(told(map, "SW") == "roundabout turn left West");
  CHECK(steps_of(map.route("S", "W", "steps=true"))[1].at("maneuver").at("exit").integer() == 3);
}

TEST_CASE("An exit at the node of the way in counts, unless it leads back", "[directions]") {
  const auto [way, number] = GENERATE(table<std::string, int>({{"ax", 2}, {"ay", 1}}));
  const auto map = Map::draw("    t\n    c\n  d   b\n    a       x\n    s y",
                             {{"abcda", "highway=primary, junction=roundabout"},
                              {"sa", named("In", "oneway=yes")},
                              {way, named("Side", "oneway=yes")},
                              {"ct", named("Out")}});
  CHECK(told(map, "st") == fmt::format("roundabout {} Out", number));
}

TEST_CASE("A crossing of dual carriageways is one junction", "[directions]") {
  const std::string east_west = named("Main", "oneway=yes");
  const std::string north_south = named("Cross", "oneway=yes");
  const auto map = Map::draw(
      R"(
                  i l

      h-----------g-f-----------e
      a-----------b-c-----------d

                  j k
  )",
      {{"abcd", east_west}, {"efgh", east_west}, {"igbj", north_south}, {"kcfl", north_south}},
      {.column = 8_m});
  CHECK(told(map, "ad").empty());
  CHECK(told(map, "aj") == "turn right Cross");
  CHECK(told(map, "al") == "turn left Cross");
  CHECK(told(map, "ah") == "continue uturn Main");
  const RouteAnswer back = map.route("a", "h", "steps=true");
  CHECK(steps_of(back)[1].at("maneuver").at("bearing_after").integer() == 270);
}

TEST_CASE("Which changes of name or number are told", "[directions]") {
  const auto through = [](const std::string& first, const std::string& middle,
                          const std::string& last, Metres column = 100_m) {
    return told(Map::draw("a-----b-c-----d", {{"ab", first}, {"bc", middle}, {"cd", last}},
                          {.column = column}),
                "ad");
  };
  CHECK(through(named("A"), named("B"), named("B")) == "new name straight B");
  CHECK(through(named("A"), named("Bridge"), named("A"), 20_m).empty());
  CHECK(through(named("A"), "highway=secondary", named("A")).empty());
  CHECK(through(named("North Main"), named("Main"), named("Main South")).empty());
  const std::string motorway = "highway=motorway, ref=";
  CHECK(through(motorway + "A1", motorway + "A6;A1", motorway + "A1").empty());
  CHECK(through(motorway + "A1", motorway + "A12", motorway + "A12") == "new name straight");
}

TEST_CASE("A manoeuvre relation has the last word", "[directions]") {
  const auto with = [](const std::string& members, const std::string& tags) {
    return Map::draw("a---b---c\n    |\ne---d---f",
                     {{"ab", named("A")},
                      {"bc", named("A")},
                      {"bd", named("B")},
                      {"de", named("C")},
                      {"df", named("C")}},
                     {.relations = {{members, tags}}});
  };
  CHECK(told(with("from=ab, via=b, to=bc", "type=manoeuvre, manoeuvre=fork, direction=slight_left"),
             "ac") == "fork slight left A");
  const auto longer =
      with("from=ab, via=b, via=bd, to=de", "type=maneuver, maneuver=turn, direction=sharp_right");
  CHECK(told(longer, "ae") == "turn sharp right B; end of road right C");
  CHECK(told(longer, "af") == "turn right B; end of road left C");
  CHECK(told(longer, "ce") == "turn left B; end of road right C");
  CHECK(told(with("from=bd, via=d, to=de", "type=manoeuvre, manoeuvre=suppress"), "ae") ==
        "turn right B; new name right C");
  CHECK(with("from=ab, to=bc", "type=manoeuvre, manoeuvre=turn")
            .engine()
            .dataset.provenance()
            .dropped.contains("manoeuvres"));
}

TEST_CASE("A compact dataset gives the directions and keeps the limits of the full one",
          "[directions]") {
  const auto map = Map::draw("s---a---x\n    |\ny---b---t",
                             {{"sa", named("High")},
                              {"ax", named("High")},
                              {"ab", named("Mill", "maxheight=3, turn:lanes:forward=left|right")},
                              {"ybt", named("End")}});
  const TemporaryFolder folder;
  preprocess::prune(map.dataset_path(), {{{map.at('s'), map.at('t')}}}, folder / "compact", {});
  plugin::Engine compact(folder / "compact", "default", Clock(noon));
  REQUIRE(compact.dataset.roads().links.size() < map.roads().links.size());
  const auto ask = [&](plugin::Engine& engine, const std::string& options) {
    return plugin::Api(engine)
        .answer({.target = "/route/v1/car/" + map.coordinates("st") + "?" + options})
        .body;
  };
  CHECK(ask(compact, "steps=true") == ask(map.engine(), "steps=true"));
  CHECK_THAT(ask(compact, "height=3.5"), Catch::Contains("NoRoute"));

  // Far from the corridors, a radius that is given holds even if it is the usual one.
  const std::string far = "/nearest/v1/car/1.1,0.1";
  CHECK(plugin::Api(compact).answer({.target = far}).status == 400);
  CHECK(plugin::Api(compact).answer({.target = far + "?radiuses=25000"}).status == 200);
}

}  // namespace edsger::test
