#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "test/support/map.hpp"

namespace edsger::test {
namespace {

/// The house h is 10 m from the line of the road pq, and 30 m from its street. The point 1 is on
/// that line.
Map draw_house_over(const std::string& tags) {
  return Map::draw(R"(
      p---------1---------------------------------------q
                h                                       |
                                                        |
                                                        |
          s---------------------------------------------t
  )",
                   {{"pq", "highway=primary, name=Below, " + tags},
                    {"st", "highway=residential, name=Street"},
                    {"qt", "highway=residential, name=Ramp"}},
                   {.column = 5_m});
}

std::string road_at(const Answer& answer, const char* list, std::size_t position = 0) {
  return answer.status == 200 ? answer.json.at(list).items()[position].at("name").string()
                              : answer.code();
}

}  // namespace

TEST_CASE("A place does not snap into a tunnel beneath it, in any service", "[snap]") {
  const Map map = draw_house_over(GENERATE("tunnel=yes, layer=-2", "tunnel=yes",
                                           "location=underground", "covered=yes, layer=-1"));
  const auto ask = [&](std::string_view service, std::string_view points) {
    return map.get(fmt::format("/{}/v1/car/{}", service, map.coordinates(points)));
  };
  CHECK(road_at(ask("route", "ht"), "waypoints") == "Street");
  CHECK(road_at(ask("route", "th"), "waypoints", 1) == "Street");
  CHECK(road_at(ask("table", "ht"), "sources") == "Street");
  CHECK(road_at(ask("table", "ht"), "destinations") == "Street");
  CHECK(road_at(ask("trip", "ht"), "waypoints") == "Street");
  CHECK(road_at(ask("nearest", "h"), "waypoints") == "Street");
  CHECK(road_at(ask("isochrone", "h"), "waypoints") == "Street");
}

TEST_CASE("A vehicle may be in a tunnel", "[snap]") {
  const Map map = draw_house_over("tunnel=yes");
  for (const char* options : {"bearings=90,20;", "snapping=any", "radiuses=15;"})
    CHECK(road_at(map.route("h", "t", options), "waypoints") == "Below");
  CHECK(road_at(map.route("1", "t"), "waypoints") == "Below");
  CHECK(map.route("p", "ht", "waypoints=0;2").via() == "pqt");
  CHECK(map.route("p", "ht").distance() > map.route("p", "t").distance() + 300);
}

TEST_CASE("A place snaps into a passage at street level", "[snap]") {
  const Map map = draw_house_over(GENERATE("tunnel=building_passage", "tunnel=avalanche_protector",
                                           "covered=yes", "tunnel=no"));
  CHECK(road_at(map.route("h", "t"), "waypoints") == "Below");
}

}  // namespace edsger::test
