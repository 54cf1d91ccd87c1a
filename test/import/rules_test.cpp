#include <catch2/catch.hpp>

#include "preprocess/import/law/road_limits.hpp"
#include "preprocess/import/tags/quantities.hpp"
#include "test/support/map.hpp"

// The rules of the road as OSM spells them, beyond the plain forms in roads_test.cpp.

namespace edsger::test {
namespace {

const std::string street = "highway=primary";

Instant at(const std::string& time) {
  return parse_instant(time).value_or(never);
}

/// A trip from x to y, which goes by `ab` if it may and by c if not.
Map shortcut(const std::string& tags, MapOptions options = {}) {
  return Map::draw(R"(
      x---a-1-b---y
           \ /
            c
  )",
                   {{"xa", street},
                    {"a1b", tags.starts_with("highway=") ? tags : street + ", " + tags},
                    {"acb", "highway=living_street"},
                    {"by", street}},
                   std::move(options));
}

bool passes(const std::string& tags, MapOptions options = {}, std::string_view trip = "xy") {
  const std::string via =
      shortcut(tags, std::move(options)).route(trip.substr(0, 1), trip.substr(1)).via();
  REQUIRE(via.size() == 5);
  return via[2] == '1';
}

Map crossroads(const std::vector<DrawnRelation>& relations, MapOptions options = {}) {
  options.relations = relations;
  return Map::draw(R"(
          n---o
          |   |
      w---m---e
          |   |
          s---t
  )",
                   {{"wm", street},
                    {"me", street},
                    {"nm", street},
                    {"ms", street},
                    {"noe", street},
                    {"ets", street}},
                   std::move(options));
}

}  // namespace

TEST_CASE("Sizes, limits and durations in every unit", "[import][rules]") {
  using namespace preprocess;
  for (const auto& [text, size] : std::map<std::string, double>{{"3.5", 3.5},
                                                                {"3,5 m", 3.5},
                                                                {"12'6\"", 3.81},
                                                                {"12 ft 6 in", 3.81},
                                                                {"7500 kg", 7.5},
                                                                {"10 st", 9.072},
                                                                {"10000 lbs", 4.536},
                                                                {"7,500", -1},
                                                                {"low", -1},
                                                                {"3 4", -1}}) {
    CAPTURE(text);
    CHECK(parse_size(text).value_or(-1) == Approx(size).epsilon(1e-3));
  }
  const VehicleProfile car = VehicleProfile::load("car");
  const SpeedLaws laws = SpeedLaws::load("default");
  const Tags none;
  for (const auto& [text, limit] : std::map<std::string, double>{{"60mph", 96.56},
                                                                 {"10 knots", 18.52},
                                                                 {"walk", 6},
                                                                 {"de:zone30", 30},
                                                                 {"de:zone:20", 20},
                                                                 {"gb:nsl_dual", 112.7},
                                                                 {"gb:zone20", 32.19},
                                                                 {"ru:urban", 60},
                                                                 {"it:urban", 50},
                                                                 {"100|80", 80},
                                                                 {"0;70", 70},
                                                                 {"50 km/h", 50},
                                                                 {"-5", 0},
                                                                 {"fast", 0}}) {
    CAPTURE(text);
    const SpeedLaw& law = laws.of(laws.territory(text.substr(0, 2)));
    const RoadLimits limits(none, graph::RoadClass::primary, law, car);
    CHECK(in_kmh(limits.parse(text).value_or(0_kmh)) == Approx(limit).epsilon(1e-3));
  }
  CHECK(parse_duration("pt1h30m") == Seconds(5400));
  CHECK(parse_duration("25") == Seconds(1500));
}

TEST_CASE("Speeds by zone, direction, vehicle and state of the road", "[import][rules]") {
  const auto [tags, vehicle, expected] = GENERATE(table<std::string, std::string, double>({
      {"maxspeed=walk", "car", 6},
      {"maxspeed=signals", "car", 100},
      {"source:maxspeed=DE:urban", "car", 50},
      {"maxspeed=100, maxspeed:advisory=60", "car", 60},
      {"maxspeed=100, maxspeed:backward=60", "car", 100},
      {"maxspeed=120, maxspeed:hgv=60", "car", 120},
      {"maxspeed=120, maxspeed:hgv=60", "truck", 60},
      {"maxspeed=120", "truck", 85},
      {"maxspeed=80, maxspeed:conditional=50 @ (weight>7.5); 30 @ wet", "truck", 50},
      {"maxspeed=80, maxspeed:conditional=50 @ (weight>7.5); 30 @ wet", "car", 80},
      {"smoothness=very_bad", "car", 20},
      {"oneway=alternating", "car", 40},
  }));
  CAPTURE(tags, vehicle);
  const auto answer = Map::draw("a-b", {{"ab", "highway=motorway, " + tags}},
                                {.column = 10_km, .vehicle = vehicle, .traffic = "none"})
                          .route("a", "b");
  CHECK(3.6 * answer.distance() / answer.duration() == Approx(expected).epsilon(1e-3));
}

TEST_CASE("Which vehicle may pass, on a Tuesday at noon in March", "[import][rules]") {
  const auto [tags, car, truck] = GENERATE(table<std::string, bool, bool>({
      {"hgv=no", true, false},
      {"hgv=destination", true, false},
      {"access=private", false, false},
      {"access=no, hgv=designated", false, true},
      {"motorcar=no", false, false},
      {"motorcar=no, hgv=yes", false, true},
      {"access=no, motorcar=yes", true, false},
      {"motor_vehicle:forward=no", false, false},
      {"motor_vehicle:backward=no", true, true},
      {"oneway:hgv=-1", true, false},
      {"maxheight=3.8", true, false},
      {"maxheight=4", true, true},
      {"maxheight=5'6\"", false, false},
      {"maxheight=default, maxheight:physical=3.9", true, false},
      {"maxweight=7.5", true, false},
      {"maxweight:backward=7.5", true, true},
      {"maxweightrating:hgv=12", true, false},
      {"maxwidth=2.2", true, false},
      {"maxlength=12", true, false},
      {"maxaxleload=8", true, false},
      {"hov=designated", false, false},
      {"smoothness=impassable", false, false},
      {"highway=track, maxspeed=60", false, false},
      {"highway=track, maxspeed=60, motor_vehicle=yes", true, false},
      {"highway=pedestrian, maxspeed=30, access=yes", false, false},
      {"highway=pedestrian, maxspeed=30, motor_vehicle=yes", true, true},
      {"access:conditional=no @ (Nov-Apr)", false, false},
      {"access:conditional=no @ (Nov-Apr), hgv=yes", false, true},
      {"access:conditional=no @ (7:30-19:00 AND weight>7.5)", true, false},
      {"access:conditional=no @ (Sa AND 10:00-14:00)", true, true},
      {"hgv:conditional=no @ 22:00-24:00; no @ 00:00-14:00", true, false},
      {"access=no, vehicle:conditional=yes @ (Mo-Fr 09:00-19:30)", true, true},
      {"access=no, vehicle:conditional=yes @ (Sa; Su)", false, false},
      {"access:conditional=no @ (Mo-Su); yes @ Tu", true, true},
      {"access:conditional=destination @ (06:00-22:00)", false, false},
      {"access:conditional=destination @ (22:00-06:00)", true, true},
      {"motorcar=private, hour_on=07:00:00, hour_off=09:00:00", true, true},
      {"vehicle=no, day_on=monday, day_off=friday", false, false},
      {"access:conditional=no @ snow", true, true},
      {"oneway:conditional=-1 @ (11:00-15:00)", false, false},
      {"oneway=reversible, oneway:conditional=yes @ (06:00-13:00); -1 @ (14:00-20:00)", true, true},
  }));
  CAPTURE(tags);
  CHECK(passes(tags) == car);
  CHECK(passes(tags, {.vehicle = "truck"}) == truck);
}

TEST_CASE("A weight limit that spares local traffic lets a lorry deliver", "[import][rules]") {
  const auto map =
      shortcut("maxweight=7.5, maxweight:conditional=none @ destination", {.vehicle = "truck"});
  CHECK(map.route("x", "y").via() == "xacby");
  CHECK(map.route("x", "1").via() == "xa1");
}

TEST_CASE("Barriers by size, by hours and by purpose", "[import][rules]") {
  const auto [tags, car, truck] = GENERATE(table<std::string, bool, bool>({
      {"barrier=bollard", false, false},
      {"barrier=toll_booth", true, true},
      {"barrier=gate, motorcar=yes", true, true},
      {"barrier=gate, locked=yes", false, false},
      {"barrier=lift_gate, access=private", false, false},
      {"barrier=height_restrictor", true, false},
      {"barrier=height_restrictor, maxheight=4.2", true, true},
      {"barrier=height_restrictor, maxheight=1.7", false, false},
      {"barrier=gate, opening_hours=06:00-20:00", true, true},
      {"barrier=gate, opening_hours=Sa-Su", false, false},
      {"barrier=bollard, motor_vehicle:conditional=yes @ (11:00-13:00)", true, true},
      {"highway=crossing, motor_vehicle=no", true, true},
  }));
  CAPTURE(tags);
  CHECK(passes(street, {.nodes = {{'1', tags}}}) == car);
  CHECK(passes(street, {.nodes = {{'1', tags}}, .vehicle = "truck"}) == truck);
}

TEST_CASE("A link is one-way unless it says otherwise", "[import][rules]") {
  CHECK(!passes("highway=motorway_link", {}, "yx"));
  CHECK(passes("highway=motorway_link, oneway=no", {}, "yx"));
  CHECK(!passes("highway=motorway_link, oneway=-1"));
  CHECK(!passes("junction=circular", {}, "yx"));
}

TEST_CASE("A seasonal closure", "[import][rules]") {
  const auto via = [](const std::string& now) {
    return shortcut("access:conditional=no @ (May-Oct)", {.now = at(now)}).route("a", "b").via();
  };
  CHECK(via("2026-07-01T12:00Z") == "acb");
  CHECK(via("2026-01-15T12:00Z") == "a1b");
  const auto july = shortcut("access:conditional=no @ (May-Oct)", {.now = at("2026-07-01T12:00Z")});
  CHECK(july.route("1", "y").via() == "1by");
  CHECK(july.route("x", "1").json.at("waypoints").items()[1].at("distance").number() > 30);
}

TEST_CASE("Hours count at the time of passing, by the local clock", "[import][rules]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  // At 65 km/h, x to a takes 92 minutes. The clocks go forward in the night.
  const auto map = Map::draw("x---ab\n    cd",
                             {{"xa", street},
                              {"ab", street + ", access:conditional=no @ (22:00-06:00)"},
                              {"acdb", street}},
                             {.column = 25_km,
                              .traffic = traffic,
                              .time_zone = "Europe/Amsterdam",
                              .now = at("2026-03-28T12:00Z")});
  const auto leaving = [&](const std::string& time, const std::string& more = "") {
    return map.route("x", "b", "depart_at=2026-03-" + time + more);
  };
  CHECK(leaving("28T20:20+01:00").via() == "xab");
  CHECK(leaving("28T20:30+01:00").via() == "xacdb");
  CHECK(leaving("28T20:30+01:00", "&algorithm=static").via() == "xacdb");
  CHECK(leaving("29T04:30+02:00").route().find("waits") == nullptr);
  const RouteAnswer early = leaving("29T04:00+02:00");
  CHECK(early.via() == "xab");
  const double to_gate = map.route("x", "a", "depart_at=2026-03-29T04:00+02:00").duration();
  const double beyond = map.route("a", "b", "depart_at=2026-03-29T06:00+02:00").duration();
  if (traffic == "none") {
    CHECK(to_gate == Approx(100 * 3600.0 / 65).epsilon(1e-3));
    CHECK(early.duration() == Approx(7200 + 25 * 3600.0 / 65).epsilon(1e-3));
  }
  CHECK(early.duration() == Approx(7200 + beyond).epsilon(1e-3));
  CHECK(early.route().at("reliability").at("mean").number() == early.duration());
  CHECK(early.route().at("waits").items()[0].at("duration").number() ==
        Approx(7200 - to_gate).epsilon(1e-2));

  Seconds arrival(0);
  for (Seconds departure(0); departure < 24h; departure += 7min) {
    const Seconds next =
        departure + map.plan("xb", departure).value_or(routing::Route()).duration();
    REQUIRE(next >= arrival - 1ms);
    arrival = next;
  }
}

TEST_CASE("Turn restrictions by time and by vehicle", "[import][rules]") {
  const auto [tags, car, truck] = GENERATE(table<std::string, bool, bool>({
      {"type=restriction, restriction:conditional=no_left_turn @ (Mo-Fr 11:00-14:00)", false,
       false},
      {"type=restriction, restriction:conditional=no_left_turn @ (Mo-Fr 07:00-09:00)", true, true},
      {"type=restriction, restriction=no_left_turn, restriction:conditional=none @ Tu", true, true},
      {"type=restriction, restriction=no_left_turn, restriction:conditional=none @ We", false,
       false},
      {"type=restriction, restriction:conditional=no_left_turn @ (length > 10)", true, false},
      {"type=restriction, restriction:hgv:conditional=no_left_turn @ (10:00-14:00)", true, false},
      {"type=restriction, restriction=no_left_turn, day_on=Monday, day_off=Friday, hour_on=07:30, "
       "hour_off=09:30",
       true, true},
      {"type=restriction, restriction=no_left_turn, hour_on=07:00;11:00, hour_off=09:00;13:00",
       false, false},
      {"type=restriction:hgv, restriction=no_left_turn", true, false},
      {"type=restriction, restriction=no_left_turn, except=bicycle; hgv", false, true},
      {"type=restriction, restriction=no_left_turn_on_red", true, true},
  }));
  CAPTURE(tags);
  const std::vector<DrawnRelation> relation{{"from=wm, via=m, to=nm", tags}};
  CHECK(crossroads(relation).route("w", "n").via() == (car ? "wmn" : "wmeon"));
  CHECK(crossroads(relation, {.vehicle = "truck"}).route("w", "n").via() ==
        (truck ? "wmn" : "wmeon"));
}

TEST_CASE("Turn restrictions with several members", "[import][rules]") {
  const std::string type = "type=restriction, restriction";
  const auto no_entry = crossroads({{"from=wm, from=ms, via=m, to=nm", type + "=no_entry"}});
  CHECK(no_entry.route("w", "n").via() == "wmeon");
  CHECK(no_entry.route("s", "n").via() != "smn");
  CHECK(no_entry.route("n", "w").via() == "nmw");
  const auto no_exit = crossroads({{"from=wm, via=m, to=nm, to=ms", type + "=no_exit"}});
  CHECK(no_exit.route("w", "n").via() == "wmeon");
  CHECK(no_exit.route("w", "s").via() == "wmets");

  const auto only = crossroads({{"from=wm, via=noe, via=me, to=nm", type + "=only_u_turn"}});
  CHECK(only.route("w", "s").via() == "wmeonms");
  CHECK(only.route("n", "s").via() == "nms");
  const auto timed = [&](const std::string& hours) {
    return crossroads(
               {{"from=wm, via=me, to=noe", type + ":conditional=only_left_turn @ " + hours}})
        .route("w", "s")
        .via();
  };
  CHECK(timed("10:00-14:00") == "wmeonms");
  CHECK(timed("14:00-10:00") == "wms");
}

TEST_CASE("What an editor deleted is gone", "[import][rules]") {
  const Drawing drawing("a---b\n|   |\nc---d", {{"ab", street}, {"acdb", street}});
  std::string xml = drawing.xml();
  xml.insert(xml.find("<way id='1'") + 4, " action='delete'");
  const TemporaryFolder folder;
  const Served served(folder.write("edited.osm", xml), {});
  REQUIRE(served.roads().ways.size() == 1);
  CHECK(served.roads().find_way(graph::OsmWayId{2}).valid());
}

TEST_CASE("Tags that cannot be understood are counted once, and left out", "[import][rules]") {
  const std::string tag = GENERATE("access:conditional=no @ winter", "maxheight=low",
                                   "oneway=maybe", "maxspeed:conditional=30 @ children");
  const auto map = shortcut(tag);
  CHECK(map.engine().dataset.provenance().dropped.at("tags").at(tag) == 1);
  CHECK(map.route("x", "y").via() == "xa1by");
}

}  // namespace edsger::test
