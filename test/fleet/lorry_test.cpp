#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "src/graph/details.hpp"
#include "test/fleet/bypass.hpp"
#include "test/support/random_map.hpp"

// The tags that bind lorries, and requests that describe their own vehicle.

namespace edsger::test {

TEST_CASE("Which tags keep a car and a lorry out", "[fleet]") {
  const auto [tags, options, car, truck] = GENERATE(table<std::string, std::string, bool, bool>({
      {"maxweightrating:hgv=7.5", "", true, false},
      {"maxweightrating:hgv=1", "", true, false},
      {"maxweight:forward=7.5", "", true, false},
      {"maxweight=40 st", "", true, false},
      {"maxweight=45 st", "", true, true},
      {"maxweight=7.5, maxweight:hgv_articulated=44", "", true, true},
      {"hgv_articulated=no", "", true, false},
      {"goods=no", "", true, false},
      {"goods=no, hgv=yes", "", true, true},
      {"trailer=no", "", true, false},
      {"hgv:trailer=no", "", true, false},
      {"motor_vehicle:conditional=no @ trailer", "", true, false},
      {"motor_vehicle=no, trailer=yes", "", false, false},
      {"width=2.4", "", true, false},
      {"est_width=1.5 m", "", false, false},
      {"width=narrow", "", true, true},
      {"hov:lanes=designated|designated", "", false, false},
      {"hov:lanes=designated|", "", true, true},
      {"hov:conditional=designated @ (Mo-Fr 11:00-13:00)", "", false, false},
      {"hov:conditional=designated @ (Mo-Fr 07:00-09:00)", "", true, true},
      {"hgv:lanes=no|no", "", true, false},
      {"hgv:lanes:forward=no|yes", "", true, true},
      {"hgv=no, hgv:lanes=|designated", "", true, true},
      {"hgv:lanes:conditional=no|no @ (10:00-14:00)", "", true, false},
      {"maxheight:lanes=3.5|3.6", "", true, false},
      {"maxheight:lanes=3.5|4.2", "", true, true},
      {"maxheight:lanes=3.5|4.2, hgv:lanes=yes|no", "", true, false},
      {"toll:N3=yes", "exclude=toll", true, false},
      {"toll:N3=yes", "exclude=toll&weight=7.5", true, true},
      {"toll:N2=yes", "exclude=toll&weight=7.5", true, false},
      {"toll=no, toll:hgv=yes", "exclude=toll", true, false},
      {"toll=yes, toll:motorcar=no", "exclude=toll", true, false},
      {"toll=yes, maxheight=4.5", "exclude=toll", false, false},
      {"toll:conditional=yes @ (06:00-19:00)", "exclude=toll", false, false},
      {"toll:conditional=yes @ (06:00-10:00)", "exclude=toll", true, true},
      {"toll:conditional=yes @ (06:00-19:00)", "", true, true},
      {"maxheight=3.5", "height=3.5", true, true},
      {"maxheight=3.5", "height=3.51", false, false},
      {"maxheight=4.2", "height=4.3", false, false},
      {"width=2.4", "width=2", true, true},
      {"maxlength=10", "length=12", false, false},
      {"maxaxleload=8", "axle_load=7", true, true},
      {"maxweight=7.5, maxweight:conditional=none @ destination", "weight=7", true, true},
      {"maxweight=7.5, maxweight:conditional=none @ destination", "weight=8", false, false},
      {"access:conditional=no @ (weight>=7.5 AND 10:00-14:00)", "weight=7.5", false, false},
      {"access:conditional=no @ (weight>=7.5 AND 14:00-18:00)", "weight=7.5", true, true},
      {"hazmat=no", "", true, true},
      {"hazmat=no", "hazmat=true", false, false},
      {"hazmat=destination", "hazmat=E", false, false},
      {"hazmat:water=no", "hazmat=true", false, false},
      {"hazmat:water=no", "hazmat=explosive,B", true, true},
      {"hazmat:C=no", "hazmat=B", false, false},
      {"hazmat:C=no", "hazmat=D", true, true},
      {"hazmat:adr_tunnel_cat=D", "hazmat=water,D", false, false},
      {"hazmat:conditional=no @ (22:00-06:00)", "hazmat=true", true, true},
  }));
  CAPTURE(tags, options);
  CHECK(goes_straight(bypass(tags), options) == car);
  CHECK(goes_straight(bypass(tags, {.vehicle = "truck"}), options) == truck);
}

TEST_CASE("Barriers and turn restrictions go by a request's vehicle", "[fleet]") {
  const std::string vehicle = GENERATE("car", "truck");
  const auto bar = bypass(main_road, {.nodes = {{'1', "barrier=height_restrictor, maxheight=2.5"}},
                                      .vehicle = vehicle});
  CHECK(goes_straight(bar, "height=2.4"));
  CHECK(!goes_straight(bar, "height=2.6"));
  const auto turn = bypass(
      main_road,
      {.relations = {{"from=sa, via=a, to=a1b",
                      "type=restriction, restriction:conditional=no_straight_on @ (length>10)"}},
       .vehicle = vehicle});
  CHECK(goes_straight(turn, "length=10"));
  CHECK(!goes_straight(turn, "length=11"));
  for (const std::string kerb :
       {"barrier=kerb, kerb=lowered", "barrier=kerb, kerb=raised, highway=crossing"}) {
    CHECK(goes_straight(bypass(main_road, {.nodes = {{'1', kerb}}, .vehicle = vehicle})));
  }
  for (const std::string wrong : {"height=-1", "weight=heavy", "hazmat=F", "axle_load=0"}) {
    CHECK(bar.route("s", "t", wrong).status == 400);
  }
}

TEST_CASE("A request's size gives the routes and tables of a dataset made for that size",
          "[fleet]") {
  Dice dice(GENERATE(range(0U, 4U)));
  const std::string traffic = GENERATE("none", "default");
  RandomGrid grid(dice);
  for (DrawnWay& way : grid.ways) {
    if (dice.chance(0.4)) way.tags += fmt::format(", maxheight={}", dice.chance(0.5) ? 3 : 3.8);
  }
  // A road that is left out changes which turns take time, and which restrictions fit the map.
  const std::string truck =
      "format_version=2\nbased_on='truck'\nturns={right_angle_s=0, across_traffic_s=0}\n";
  grid.options = {.vehicle = truck, .traffic = traffic};
  const Map usual = grid.draw();
  grid.options = {.vehicle = truck + "size.height_m=3.5\nsmallest.height_m=3.5",
                  .traffic = traffic};
  const Map lower = grid.draw();
  int differing = 0;
  for (int round = 0; round < 25; ++round) {
    const std::string walk = grid.walk(dice, 12);
    const std::string from = walk.substr(0, 1), to = walk.substr(walk.size() - 1);
    const RouteAnswer own = usual.route(from, to, "height=3.5&radiuses=1;1");
    const RouteAnswer made = lower.route(from, to, "radiuses=1;1");
    CAPTURE(traffic, from, to);
    REQUIRE(own.status == made.status);
    if (own.status != 200) continue;
    // Typical speeds and delays go by the junctions of a map, and the lower one has others.
    if (traffic == "none") CHECK(own.duration() == Approx(made.duration()).margin(0.11));
    const Answer table =
        usual.get("/table/v1/truck/" + usual.coordinates(from + to) + "?height=3.5&radiuses=1;1");
    CHECK(table.json.at("durations").items()[0].items()[1].number() ==
          Approx(own.duration()).margin(0.11));
    differing += usual.route(from, to, "radiuses=1;1").via() != own.via() ? 1 : 0;
  }
  CHECK(differing > 0);
}

TEST_CASE("A private road is no shortcut out of a destination-only street, or into one",
          "[fleet]") {
  const std::string vehicle = GENERATE("truck", "car");
  const bool gated = GENERATE(true, false);
  const auto map = Map::draw(
      "    d---------e\n\n\ns---a-b-------c---t",
      {{"sab", "highway=residential, hgv=destination"},
       {"bc", gated ? "highway=residential" : "highway=residential, access=private"},
       {"ct", "highway=residential"},
       {"adec", "highway=residential"}},
      {.nodes = {{'b', gated ? "barrier=gate, access=private" : ""}}, .vehicle = vehicle});
  CHECK(map.route("s", "t").via() == "sadect");
  CHECK(map.route("t", "s").via() == "tcedas");
}

TEST_CASE("A ferry's tags may be on its ways or on its relation", "[fleet]") {
  const auto [way, relation] = GENERATE(table<std::string, std::string>({
      {"route=ferry, motor_vehicle=yes, duration=PT1H", "type=site"},
      {"route=ferry, duration=01:00", "type=route, route=ferry, motor_vehicle=yes"},
      {"source=survey", "type=route, route=ferry, motorcar=yes, duration=60"},
  }));
  CAPTURE(way);
  const auto strait = [&, tags = relation](const std::string& line) {
    return Map::draw("a-m---b\n  x", {{"amb", line}, {"mx", "route=ferry, motor_vehicle=yes"}},
                     {.relations = {{"=amb", tags}}, .column = 5_km});
  };
  CHECK(strait(way).route("a", "b").duration() == Approx(3600).margin(1));
  CHECK(!strait(way + ", motorcar=no").roads().find_way(graph::OsmWayId{1}).valid());
}

TEST_CASE("Signals and signs are noted at the end of the link that they face", "[fleet]") {
  using graph::Control;
  const auto [tags, forward, backward] = GENERATE(table<std::string, Control, Control>({
      {"highway=stop", Control::stop, Control::none},
      {"highway=give_way, direction=backward", Control::none, Control::give_way},
      {"highway=crossing", Control::none, Control::none},
  }));
  const auto map = Map::draw("a-----1-b", {{"a1b", main_road}}, {.nodes = {{'1', tags}}});
  REQUIRE(map.roads().links.size() == 1);
  const graph::Details& details = map.engine().dataset.details();
  CHECK(details.control_at_end({graph::LinkId(0), false}) == forward);
  CHECK(details.control_at_end({graph::LinkId(0), true}) == backward);
}

}  // namespace edsger::test
