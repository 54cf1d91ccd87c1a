#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "test/fleet/bypass.hpp"

// What depends on the clock is judged when the vehicle gets there.

namespace edsger::test {
namespace {

/// 6 km, with the tags on the middle 5 and no way round.
Map only_road(const std::string& tags, MapOptions options) {
  options.column = 250_m;
  return Map::draw("s-a-----------------1-b-t",
                   {{"sa", main_road}, {"a1b", main_road + ", " + tags}, {"bt", main_road}},
                   std::move(options));
}

/// The same, and never closed.
Map open_road(MapOptions options) {
  return only_road("name=Open", std::move(options));
}

double table_duration(const Map& map, std::string_view ends, const std::string& options) {
  const Answer table = map.get(fmt::format("/table/v1/car/{}?{}", map.coordinates(ends), options));
  return table.json.at("durations").items()[0].items()[1].number();
}

}  // namespace

TEST_CASE("A trip that starts inside a closure leaves it by the shortest way, and says so",
          "[fleet]") {
  const std::string kind = GENERATE("tagged", "reported", "avoided");
  CAPTURE(kind);
  // From p the far end is 1 km further than the near one, and the way round is 20 km longer.
  const auto map = Map::draw(
      "  c-----d\n\n\n\n\n\n\n\n\n\n\ns-a-p---b-t",
      {{"sa", main_road},
       {"ab", main_road +
                  (kind == "tagged" ? ", vehicle:conditional=no @ (2026 Jan 04-2026 Jun 30)" : "")},
       {"bt", main_road},
       {"acdb", main_road}},
      {.column = 500_m});
  if (kind == "reported") map.post_incidents(R"({"id": "one", "kind": "closure", "way_id": 2})");
  const std::string options = kind == "avoided" ? "avoid=way(2)&" : "";
  const RouteAnswer inside = map.route("p", "t", options + "steps=true");
  CHECK(inside.via() == "acdbt");
  CHECK(inside.route().at("starts_in_closure").at("distance").number() == Approx(1000).margin(1));
  const Value& first = inside.route().at("legs").items()[0].at("steps").items()[0];
  CHECK(first.at("maneuver").at("instruction").string() == "Head west, and leave the closed road");
  CHECK(table_duration(map, "pt", options) == Approx(inside.duration()).margin(0.11));
  const RouteAnswer outside = map.route("s", "t", options);
  CHECK(outside.via() == "sacdbt");
  CHECK(outside.route().find("starts_in_closure") == nullptr);
}

TEST_CASE("arrive_by looks past long closures", "[fleet]") {
  const auto leaves = [](const Map& map, const std::string& deadline) {
    return map.route("s", "t", "arrive_by=2027-01-" + deadline + "Z")
        .route()
        .at("depart_at")
        .string()
        .substr(8, 8);
  };
  const Instant now = time_at("2027-01-09T08:00");
  CHECK(leaves(only_road("vehicle:conditional=no @ (2027 Jan 04-2027 Jan 15)", {.now = now}),
               "20T09:00") == leaves(open_road({.now = now}), "20T09:00"));
  CHECK(leaves(only_road("vehicle:conditional=no @ (Jan 01-Jan 12, Jan 14-Jan 31)", {.now = now}),
               "30T09:00") == "13T23:59");
  const auto weekends = only_road("hgv:conditional=no @ (Sa 15:00-24:00; Su 00:00-22:00)",
                                  {.vehicle = "truck", .now = now});
  CHECK(leaves(weekends, "24T12:00") == "23T14:59");
  CHECK(leaves(weekends, "26T12:00") ==
        leaves(open_road({.vehicle = "truck", .now = now}), "26T12:00"));
}

TEST_CASE("A destination snaps to what is open on arrival", "[fleet]") {
  // It takes 92 minutes to reach a, where the road to the yard shuts for the weekend.
  const auto map =
      Map::draw("s-------------------a1b",
                {{"sa", main_road}, {"ab", main_road + ", vehicle:conditional=no @ (Sa-Su)"}},
                {.column = 5_km, .now = time_at("2027-01-08T08:00")});
  const auto moved_by = [&](const std::string& departure) {
    const std::string options = "depart_at=2027-01-" + departure + "Z";
    const RouteAnswer answer = map.route("s", "1", options);
    CHECK(table_duration(map, "s1", options) == Approx(answer.duration()).margin(0.11));
    return Approx(answer.json.at("waypoints").items()[1].at("distance").number()).margin(5);
  };
  CHECK(moved_by("08T22:00") == 0);
  CHECK(moved_by("08T23:00") == 5000);
  CHECK(moved_by("10T09:00") == 5000);
  CHECK(moved_by("10T11:00") == 0);
}

TEST_CASE("A speed limit that holds at some times", "[fleet]") {
  const auto [tags, day, night] = GENERATE(table<std::string, double, double>({
      {"maxspeed=130, maxspeed:conditional=100 @ (06:00-19:00)", 100, 130},
      {"maxspeed=100, maxspeed:conditional=130 @ (19:00-06:00)", 100, 130},
      {"maxspeed=120, maxspeed:forward:conditional=80 @ (Nov-Mar 22:00-06:00); 60 @ wet", 120, 80},
      {"maxspeed=120, maxspeed:conditional=80 @ (Apr-Oct)", 120, 120},
      {"maxspeed=120, maxspeed:advisory:conditional=90 @ (Mo-Fr 11:00-13:00)", 90, 120},
  }));
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(tags, traffic);
  const auto motorway = [&](const std::string& limits) {
    return Map::draw("s-t", {{"st", "highway=motorway, " + limits}},
                     {.column = 5_km, .traffic = traffic});
  };
  const auto map = motorway(tags);
  for (const auto& [time, limit] : {std::pair("12:00", day), std::pair("23:00", night)}) {
    const std::string options = fmt::format("depart_at=2026-03-10T{}Z", time);
    const RouteAnswer answer = map.route("s", "t", options);
    const auto always = motorway(fmt::format("maxspeed={}", limit));
    CHECK(answer.duration() == Approx(always.route("s", "t", options).duration()).epsilon(2e-3));
    if (traffic != "none") continue;
    CHECK(3.6 * answer.distance() / answer.duration() == Approx(limit).epsilon(2e-3));
    CHECK(answer.route().at("reliability").at("p90").number() ==
          Approx(answer.duration()).margin(0.11));
    CHECK(table_duration(map, "st", options) == Approx(answer.duration()).margin(0.11));
  }
}

TEST_CASE("A night ban in the nights when the clocks change", "[fleet]") {
  const auto [evening, hours] = GENERATE(table<std::string, int>(
      {{"2027-03-27T22:00", 5}, {"2027-10-30T21:00", 7}, {"2040-03-24T22:00", 5}}));
  MapOptions options{.vehicle = "truck", .time_zone = "Europe/Vienna", .now = time_at(evening)};
  const auto map = only_road("hgv:conditional=no @ (22:00-05:00)", options);
  options.now += std::chrono::hours(hours);
  const double after_ban = open_road(options).route("a", "t").duration();
  CHECK(map.route("s", "t").duration() == Approx(3600 * hours + after_ban).margin(2));
  CHECK(table_duration(map, "st", "") == Approx(3600 * hours + after_ban).margin(2));
}

TEST_CASE("A closure at the destination causes no detour before it", "[fleet]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const auto map =
      Map::draw("    e---f\ns---b---c-1-d",
                {{"sb", main_road}, {"bc", main_road}, {"cd", main_road}, {"befc", main_road}},
                {.traffic = traffic});
  map.report({.on = "cd", .speed = 0_kmh, .ends_in = 30min});
  CHECK(map.route("s", "1").via() == "sbc");
  CHECK(table_duration(map, "s1", "") > 1800);
  if (traffic == "none") CHECK(table_duration(map, "s1", "") == Approx(1803).margin(1));
}

TEST_CASE("Two stops at one place give a leg like any other", "[fleet]") {
  const RouteAnswer answer = bypass(main_road).route("s", "11t", "annotations=true&steps=true");
  const Value& notes = answer.route().at("legs").items()[1].at("annotation");
  CHECK(notes.at("nodes").items().size() == 2);
  CHECK(notes.at("distance").items().size() == 1);
}

}  // namespace edsger::test
