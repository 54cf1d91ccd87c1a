#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "plugin/api/api.hpp"
#include "plugin/http/url.hpp"
#include "plugin/osrm/congestion.hpp"
#include "plugin/osrm/polyline.hpp"
#include "test/support/map.hpp"

// The options that all of OSRM's services share, and Mapbox's annotations.

namespace edsger::test {
namespace {

using Catch::Contains;

/// 1 and 2 lie 20 m south of the street, and 3 beside the toll road.
Map street_and_lane() {
  return Map::draw("a-------------------b\n    1          2\n\n      3\nc-------------------d",
                   {{"ab", "highway=primary, name=Street"},
                    {"ac", "highway=primary"},
                    {"bd", "highway=primary"},
                    {"cd", "highway=primary, name=Toll, toll=yes"}},
                   {.column = 10_m, .traffic = "none"});
}

std::string body_of(const Map& map, const plugin::Request& request) {
  return plugin::Api(map.engine()).answer(request).body;
}

}  // namespace

TEST_CASE("The general options hold for every service", "[osrm]") {
  const Map map = street_and_lane();
  const std::string service =
      GENERATE("route", "table", "nearest", "match", "trip", "isochrone", "policy");
  CAPTURE(service);
  const bool takes_one = service == "nearest" || service == "isochrone";
  const std::string points = takes_one ? "1" : "12";
  const auto each = [&](const std::string& value) {
    return takes_one ? value : value + ";" + value;
  };
  const auto ask_at = [&](const std::string& place, const std::string& options) {
    const std::string own = service == "isochrone" ? "contours=5&" : "";
    return body_of(map,
                   {.target = fmt::format("/{}/v1/car/{}?{}{}", service, place, own, options)});
  };
  const auto ask = [&](const std::string& options) {
    return ask_at(map.coordinates(points), options);
  };
  const std::string plain = ask("");
  REQUIRE_THAT(plain, Contains(R"("hint":"")"));
  for (const std::string& same :
       {"hints=" + each("abc"), "radiuses=" + each("unlimited"), "bearings=" + each(""),
        "approaches=" + each("unrestricted"), std::string("snapping=any&exclude=none")})
    CHECK(ask(same) == plain);
  CHECK(ask_at(map.coordinates(points) + ".json", "") == plain);
  std::vector<graph::Coordinate> line;
  for (const char point : points) line.push_back(map.at(point));
  CHECK_THAT(
      ask_at("polyline(" + plugin::percent_encode(plugin::encode_polyline(line, 5)) + ").json", ""),
      Contains("Street"));

  CHECK_THAT(ask("generate_hints=false"), Contains("Street") && !Contains("hint"));
  CHECK_THAT(ask("skip_waypoints=true"), Contains("Ok") && !Contains("\"location\""));
  // For a trace, a radius is the standard deviation of a fix.
  if (service != "match") CHECK_THAT(ask("radiuses=" + each("1")), Contains("NoSegment"));
  const std::string by_toll = map.coordinates(takes_one ? "3" : "32");
  if (service != "match") CHECK_THAT(ask_at(by_toll, ""), Contains("Toll"));
  CHECK_THAT(ask_at(by_toll, "exclude=toll"), !Contains("Toll"));

  // Eastbound, the points are on the kerb's side. /nearest names no direction, and a trace has its
  // own.
  const bool has_sides = service != "nearest" && service != "match";
  for (const auto& [approach, bearing] : {std::pair("curb", "90,10"), {"opposite", "270,10"}}) {
    CHECK(ask("approaches=" + each(approach)) ==
          (has_sides ? ask("bearings=" + each(bearing)) : plain));
  }
  if (service != "nearest")
    CHECK(ask("bearings=" + each("270,10")) != ask("bearings=" + each("90,10")));
  CHECK(ask("bearings=" + each("0,10")) != plain);
}

TEST_CASE("The waypoints of /evaluate take the same options", "[osrm]") {
  const Map map = street_and_lane();
  const auto ask = [&](const std::string& options) {
    return body_of(
        map, {"POST", "/evaluate/v1/car?" + options, R"({"geometry": )" + map.line("ab") + "}"});
  };
  CHECK_THAT(ask(""), Contains("hint"));
  CHECK_THAT(ask("generate_hints=false"), Contains("waypoints") && !Contains("hint"));
  CHECK_THAT(ask("skip_waypoints=true"), Contains("Ok") && !Contains("waypoints"));
}

TEST_CASE("Congestion has the classes of the map, and Mapbox's numbers", "[osrm]") {
  int before = 0;
  for (double percent = 120.2; percent > 0; percent -= 0.5) {
    const int number = plugin::congestion_number(Seconds(percent), 100s);
    const double in_tile = 5 * std::round(percent / 5);
    const std::string level = in_tile >= 70   ? "low"
                              : in_tile >= 55 ? "moderate"
                              : in_tile >= 40 ? "heavy"
                                              : "severe";
    CHECK(plugin::congestion_level(number) == level);
    CHECK(level == (number < 40   ? "low"
                    : number < 60 ? "moderate"
                    : number < 80 ? "heavy"
                                  : "severe"));
    CHECK(number >= std::exchange(before, number));
  }
  CHECK(plugin::congestion_number(1s, 1s) == 0);
  CHECK(plugin::congestion_number(1s, forever) == 100);
}

TEST_CASE("Each segment has its congestion, and a leg its closures", "[osrm]") {
  const Map map = Map::draw("a---b---c---d---e---f---g---h",
                            {{"abcdefg", motorway_100}, {"gh", "route=ferry, motorcar=yes"}},
                            {.traffic = "none"});
  const auto slow = [&](const char* on, int kmh, const char* more = "") {
    const Answer answer = map.post_incidents(fmt::format(
        R"({{"id": "{}", "geometry": {}, "speed_factor": {}, "spillback": false, "end": "2026-03-10T13:00Z"{}}})",
        on, map.line(on), kmh / 100.0, more));
    REQUIRE(answer.json.at("applied").integer() == 1);
  };
  slow("bc", 60);
  slow("cd", 45);
  slow("de", 10);
  const std::string levels = R"("congestion":["low","moderate","heavy","severe")";
  for (const std::string service : {"route", "match", "policy", "trip"}) {
    CAPTURE(service);
    const std::string target =
        fmt::format("/{}/v1/car/{}?annotations=congestion{}", service, map.coordinates("ae"),
                    service == "trip" ? "&roundtrip=false&source=first&destination=last" : "");
    CHECK_THAT(body_of(map, {.target = target}), Contains(levels + "]"));
  }
  const auto ask = [&](const std::string& options) {
    return body_of(
        map, {.target = "/route/v1/car/" + map.coordinates("ah") + "?annotations=" + options});
  };
  CHECK_THAT(ask("congestion"), Contains(levels + R"(,"low","low","unknown"])"));
  CHECK_THAT(ask("congestion_numeric"), Contains("[0,50,69,95,0,0,null]"));
  CHECK_THAT(ask("congestion&depart_at=2026-03-10T14:00Z"), !Contains("severe"));
  CHECK_THAT(ask("maxspeed,closure"),
             Contains(R"("maxspeed":[{"unknown":true},)") && Contains(R"("closures":[])"));
  CHECK_THAT(ask("true"),
             Contains("datasources") && !Contains("congestion") && !Contains("closures"));
  slow("efg", 0, R"(, "kind": "closure")");
  CHECK_THAT(ask("closure,congestion"),
             Contains(R"("closures":[{"geometry_index_start":4,"geometry_index_end":6}])") &&
                 Contains(R"("severe","severe","unknown"])"));
}

}  // namespace edsger::test
