#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "test/support/map.hpp"

// Legal speed limits, by country, road and vehicle.

namespace edsger::test {
namespace {

/// On a road whose tags follow "highway=", in a country that a node names.
double free_kmh(const std::string& country, const std::string& tags, const std::string& vehicle) {
  const auto map = Map::draw("a-b", {{"ab", "highway=" + tags}},
                             {.nodes = {{'a', "addr:country=" + country}},
                              .column = 5_km,
                              .vehicle = vehicle,
                              .traffic = "none"});
  const RouteAnswer answer = map.route("a", "b");
  return 3.6 * answer.distance() / answer.duration();
}

std::string changed(std::string_view profile, std::string_view lines) {
  return fmt::format("format_version = 2\nbased_on = '{}'\n{}", profile, lines);
}

}  // namespace

TEST_CASE("A lorry of 40 t keeps to its own limit, whatever is posted", "[import][law]") {
  const auto [country, tags, expected] = GENERATE(table<std::string, std::string, double>({
      {"", "primary, maxspeed=100, maxspeed:type=DE:rural", 60},
      {"", "trunk, maxspeed=DE:rural", 60},
      {"", "motorway, maxspeed=none, source:maxspeed=DE:motorway", 80},
      {"DE", "primary, maxspeed=AT:rural", 70},
      {"", "primary, maxspeed=100", 80},
      {"DE", "primary, maxspeed=100", 60},
      {"DE", "primary, maxspeed=100, lit=yes", 60},
      {"DE", "primary, maxspeed=50", 40},
      {"DE", "trunk", 60},
      {"DE", "trunk, maxspeed=120, oneway=yes, lanes=2", 60},
      {"DE", "trunk, maxspeed=120, oneway=yes, lanes=2, motorroad=yes", 80},
      {"DE", "trunk, maxspeed=100, motorroad=yes", 60},
      {"DE", "primary, maxspeed=100, maxspeed:hgv=80", 60},
      {"DE", "primary, maxspeed=100, maxspeed:hgv=60", 60},
      {"DE", "primary, maxspeed=100, maxspeed:hgv=50", 40},
      {"DE", "primary, maxspeed=50, maxspeed:hgv=60", 40},
      {"DE", "motorway, maxspeed:hgv:conditional=60 @ (weight>7.5)", 60},
      {"IT", "trunk, maxspeed=110, oneway=yes, motorroad=yes", 70},
      {"IT", "motorway, maxspeed=130", 80},
      {"PL", "trunk, maxspeed=90", 70},
      {"PL", "trunk, maxspeed=100, oneway=yes", 80},
      {"PL", "trunk, maxspeed=100, oneway=yes, junction=roundabout", 70},
      {"PT", "primary, sidewalk=both", 40},
      {"MT", "primary, maxspeed=80", 40},
      {"GB", "trunk, maxspeed=60 mph", 80.47},
      {"GB-SCT", "trunk, maxspeed:type=GB:nsl_single", 64.37},
      {"GB-NIR", "trunk, maxspeed=70 mph, maxspeed:type=GB:nsl_dual", 80.47},
      {"GB-SCT", "trunk, maxspeed=60 mph, maxspeed:hgv=50 mph", 80.47},
  }));
  CAPTURE(country, tags);
  CHECK(free_kmh(country, tags, "truck") == Approx(expected).epsilon(1e-3));
}

TEST_CASE("A car keeps to the default of a road with no posted limit", "[import][law]") {
  const auto [country, tags, expected] = GENERATE(table<std::string, std::string, double>({
      {"", "living_street, zone:traffic=DE:urban", 5.6},
      {"", "living_street, maxspeed=DE:urban", 5.6},
      {"", "living_street, zone:maxspeed=DE:30", 7},
      {"", "living_street, source:maxspeed=NL:urban", 10},
      {"", "living_street, maxspeed=urban", 8},
      {"", "residential, bicycle_road=yes, zone:traffic=DE:urban", 24},
      {"", "motorway, zone:traffic=DE:urban", 100},
      {"", "motorway, zone:traffic=CZ:urban", 80},
      {"", "primary, maxspeed=BE-VLG:rural", 70 * 0.85},
      {"BE-BRU", "primary, maxspeed=BE:urban", 30 * 0.85},
      {"", "primary, maxspeed=BR:rural", 90 * 0.85},
      {"FR", "primary, maxspeed=rural", 80 * 0.85},
      {"", "residential, maxspeed=ES:urban", 30 * 0.8},
      {"", "primary, maxspeed=ES:urban, lanes=4", 50 * 0.85},
      {"MT", "trunk", 80},
      {"MT", "trunk, maxspeed=100", 90},
      {"DE", "primary", 65},
      {"DE", "primary, lit=yes", 50},
      {"DE", "primary, lit=yes, zone:traffic=rural", 65},
      {"DE", "trunk, lit=yes", 85},
      {"US-CA", "secondary, sidewalk=both", 40.23},
      {"TW", "motorway", 100},
  }));
  CAPTURE(country, tags);
  CHECK(free_kmh(country, tags, "car") == Approx(expected).epsilon(1e-3));
}

TEST_CASE("A profile's weight and load choose its limits", "[import][law]") {
  const std::string fast = "speeds.top_kmh = 130\n";
  const auto [profile, lines, country, expected] =
      GENERATE_COPY(table<std::string, std::string, std::string, double>({
          {"truck", fast + "size.weight_t = 3.5", "DE", 90},
          {"truck", fast + "size.weight_t = 7.5", "DE", 80},
          {"truck", "size.weight_t = 7.5\nload.trailer = true", "DE", 60},
          {"truck", "size.weight_t = 12", "DE", 60},
          {"truck", "size.weight_t = 12", "IT", 80},
          {"truck", "size.weight_t = 12.1", "IT", 70},
          {"truck", "load.hazmat = true", "IT", 50},
          {"truck", "access.modes = ['bus']", "DE", 85},
          {"car", "load.trailer = true", "DE", 80},
          {"car", "size.weight_t = 2.5", "GB", 90},
          {"van", "", "GB", 80.47},
          {"van", "", "DE", 90},
      }));
  CAPTURE(profile, lines, country);
  CHECK(free_kmh(country, "trunk, maxspeed=100", changed(profile, lines)) ==
        Approx(expected).epsilon(1e-3));
}

TEST_CASE("A profile's named limits count before the table's", "[import][law]") {
  const std::string own = changed("car", "[speeds.named_limits_kmh]\n'DE:rural' = 110\nurban = 40");
  CHECK(free_kmh("", "motorway, maxspeed=DE:rural", own) == Approx(110).epsilon(1e-3));
  CHECK(free_kmh("", "motorway, source:maxspeed=RU:urban", own) == Approx(40).epsilon(1e-3));
  const std::string released = read_bytes(project_file("test/released/1/vehicle.toml"));
  CHECK(free_kmh("", "motorway, maxspeed=IE:rural", released) == Approx(90).epsilon(1e-3));
  CHECK(free_kmh("", "living_street, zone:traffic=DE:urban", released) <= 7);
}

TEST_CASE("Neither typical nor measured speeds take a lorry over its limit", "[import][law]") {
  const auto map = Map::draw("a-b", {{"ab", "highway=trunk, oneway=yes, maxspeed=DE:rural"}},
                             {.column = 2_km, .vehicle = "truck", .now = noon + 15h});
  const auto fastest = [&] {
    const RouteAnswer answer = map.route("a", "b", "annotations=speed");
    return 3.6 *
           answer.route().at("legs").items()[0].at("annotation").at("speed").items()[0].number();
  };
  const auto measure = [&](int speed) {
    const graph::Coordinate site = graph::interpolate(map.at('a'), map.at('b'), 0.5);
    const std::string body = fmt::format("site,lon,lat,bearing,speed_kmh\ns,{},{},90,{}\n",
                                         site.lon(), site.lat(), speed);
    REQUIRE(map.send({.method = "PUT", .target = "/feeds/v1/loops", .body = body}).status == 200);
  };
  CHECK(fastest() == Approx(59).margin(1.2));
  measure(20);
  CHECK(fastest() < 55);
  measure(100);
  CHECK(fastest() == Approx(59).margin(1.2));
}

}  // namespace edsger::test
