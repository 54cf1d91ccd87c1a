#include <numbers>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/read.hpp"
#include "test/feed_meanings/road.hpp"

// Every record here lies at the tower in Amersfoort on which the Dutch grid is based.

namespace edsger::test::road {
namespace {

namespace feeds = plugin::feeds;
using Catch::Contains;

constexpr std::string_view in_degrees = "[5.38720621, 52.15517440]";
constexpr std::string_view in_dutch_grid = "[155000, 463000]";
constexpr std::string_view in_web_mercator = "[599701.05, 6828231.68]";

std::string named_crs(std::string_view name) {
  return fmt::format("'crs': {{'type': 'name', 'properties': {{'name': '{}'}}}},", name);
}

std::string point_at(std::string_view position, std::string_view more = "") {
  return fmt::format("{{{} 'type': 'Point', 'coordinates': {}}}", more, position);
}

/// "there" if the first record begins at the tower, and otherwise where it does or why not.
std::string whereabouts(const std::string& body, std::string_view fields = "") {
  const TemporaryFolder folder;
  feeds::SourceSettings settings;
  if (!fields.empty()) {
    settings.mapping = std::make_shared<const feeds::Mapping>(feeds::Mapping::load(
        folder.write("m.toml", fmt::format("format_version = 1\nrecords = 'features'\n[default]\n"
                                           "kind = 'closure'\n[fields]\nid = 'id'\n{}\n",
                                           fields))));
  }
  try {
    const feeds::Record record =
        feeds::read_publication(json(body), 1 << 20, settings).records.at(0);
    if (record.status != feeds::Record::Status::current) return record.reason;
    const auto& place = record.locations.at(0).place;
    const auto* spot = std::get_if<feeds::Report::Spot>(&place);
    const graph::Coordinate start =
        spot != nullptr ? spot->location : std::get<feeds::Report::Line>(place).front();
    const auto tower = graph::Coordinate::parse("5.38720621,52.15517440").value();
    return distance(start, tower) < 2_m ? "there" : fmt::format("{} {}", start.lon(), start.lat());
  } catch (const Error& error) {
    return error.what();
  }
}

std::string mapped(std::string_view in_root, std::string_view geometry,
                   std::string_view in_feature = "",
                   std::string_view fields = "geometry = 'geometry'") {
  return whereabouts(fmt::format("{{{} 'features': [{{{} 'id': 1, 'geometry': {}}}]}}", in_root,
                                 in_feature, geometry),
                     fields);
}

}  // namespace

TEST_CASE("GeoJSON is in the system that it declares", "[meanings]") {
  for (const auto& [crs, position] : std::vector<std::pair<std::string, std::string_view>>{
           {named_crs("urn:ogc:def:crs:EPSG::3857"), in_web_mercator},
           {named_crs("EPSG:900913"), in_web_mercator},
           {named_crs("EPSG:28992"), in_dutch_grid},
           {named_crs("http://www.opengis.net/def/crs/EPSG/0/28992"), in_dutch_grid},
           {named_crs("EPSG:7415"), "[155000, 463000, 3]"},
           {named_crs("urn:ogc:def:crs:OGC:1.3:CRS84"), in_degrees},
           // These have the north first, except in GeoJSON.
           {named_crs("urn:ogc:def:crs:EPSG::4326"), in_degrees},
           {named_crs("EPSG:4937"), in_degrees},
           {"'crs': {'type': 'EPSG', 'properties': {'code': 28992}},", in_dutch_grid},
           {"'crs': {'type': 'EPSG', 'properties': {'code': '3857'}},", in_web_mercator},
           {"'crs': 'EPSG:28992',", in_dutch_grid},
           {"'crs': 28992,", "['155000', '463000']"},
           {"'crs': null,", in_degrees}}) {
    CAPTURE(crs);
    CHECK(mapped(crs, point_at(position)) == "there");
    CHECK(mapped("", point_at(position), crs) == "there");
    CHECK(mapped("", point_at(position, crs)) == "there");
    CHECK(whereabouts(fmt::format("{{{} 'feed_info': {{}}, 'features': [{{'id': 1, 'geometry': {}, "
                                  "'properties': {{}}}}]}}",
                                  crs, point_at(position))) == "there");
    CHECK(whereabouts(
              fmt::format("{{'events': [{{'id': 1, 'event_type': 'INCIDENT', 'geography': {}}}]}}",
                          point_at(position, crs))) == "there");
  }
  CHECK(mapped(named_crs("EPSG:3857"), point_at(in_dutch_grid, named_crs("EPSG:28992"))) ==
        "there");
}

TEST_CASE("ArcGIS, WKT and GML are in the system that they declare", "[meanings]") {
  const std::string mercator = "'spatialReference': {'wkid': 102100, 'latestWkid': 3857},";
  const std::string dutch = "'spatialReference': {'wkid': 28992},";
  const std::string x_and_y = "{'x': 155000, 'y': 463000}";
  CHECK(mapped(mercator, fmt::format("{{'paths': [[{}, [6e5, 6828000]]]}}", in_web_mercator)) ==
        "there");
  CHECK(mapped("", fmt::format("{{'spatialReference': {{'wkid': 102100}}, 'points': [{}]}}",
                               in_web_mercator)) == "there");
  CHECK(mapped(dutch, x_and_y) == "there");
  CHECK(mapped(dutch, x_and_y, "", "longitude = 'geometry.x'\nlatitude = 'geometry.y'") == "there");
  CHECK(mapped(dutch, x_and_y, "'attributes': {'lon': 5.3872062, 'lat': 52.1551744},",
               "longitude = 'attributes.lon'\nlatitude = 'attributes.lat'") == "there");
  CHECK(mapped("", "'SRID=28992;LINESTRING (155000 463000, 155100 463000)'") == "there");
  CHECK(mapped(dutch, "'MULTILINESTRING ((155000 463000, 155100 463000), (0 3e5, 9 3e5))'") ==
        "there");
  CHECK(mapped("", "'POINT(5.3872062 52.1551744)'") == "there");
  CHECK(whereabouts("<open511><events><event><id>1</id><event_type>INCIDENT</event_type><geography>"
                    "<MultiPoint srsName='EPSG:28992'><pointMember><Point><pos>155000 463000</pos>"
                    "</Point></pointMember></MultiPoint></geography></event></events></open511>") ==
        "there");
}

TEST_CASE("A system that cannot be honoured is refused by name", "[meanings]") {
  // The last two are heights, and distances from the centre of the Earth.
  for (const char* name : {"EPSG:999999", "WGS 84 / Pseudo-Mercator", "+proj=merc", "local",
                           "EPSG:5709", "EPSG:4978"}) {
    CHECK_THAT(mapped(named_crs(name), point_at(in_degrees)), Contains(name));
    CHECK_THAT(mapped("", point_at(in_degrees, named_crs(name))), Contains(name));
    CHECK_THAT(whereabouts(closure("", fmt::format("<gmlLineString srsName='{}'><posList>52 5 52 6"
                                                   "</posList></gmlLineString>",
                                                   name))),
               Contains(name));
  }
  CHECK_THAT(
      mapped("'crs': {'type': 'link', 'properties': {'href': 'data.crs'}},", point_at(in_degrees)),
      Contains("coordinate system 'data.crs'"));
  CHECK_THAT(mapped("'spatialReference': {'wkt': 'PROJCS[City]'},", "{'x': 5, 'y': 52}"),
             Contains("PROJCS[City]"));
  CHECK_THAT(mapped("", "'SRID=1;POINT(5 52)'"), Contains("EPSG:1"));
}

TEST_CASE("An incident, a given route and a site honour their coordinate system", "[feeds]") {
  const Map map =
      Map::draw("a-1-2-b", {{"ab", motorway_100}}, {.column = 500_m, .traffic = "none"});
  const auto mercator = [&](char name, std::string_view between) {
    constexpr double radius = 6378137;
    constexpr double degree = std::numbers::pi / 180;
    return fmt::format("{}{}{}", radius * degree * map.at(name).lon(), between,
                       radius * std::asinh(std::tan(degree * map.at(name).lat())));
  };
  const std::string geometry =
      json(fmt::format("{{{} 'type': 'LineString', 'coordinates': [[{}], [{}]]}}",
                       named_crs("EPSG:3857"), mercator('1', ","), mercator('2', ",")));
  const RouteAnswer given{
      map.send({"POST", "/evaluate/v1/car", R"({"geometry": )" + geometry + "}"})};
  CHECK(given.distance() == Approx(1000).margin(5));

  SECTION("An incident") {
    map.post_incidents(
        R"({"id": "x", "kind": "roadworks", "speed_kmh": 36, "end": 2e9, "geometry": )" + geometry +
        "}");
  }
  SECTION("A site") {
    map.send({"PUT", "/feeds/v1/loops",
              fmt::format("geometry,speed_kmh\n\"SRID=3857;LINESTRING({}, {})\",36\n",
                          mercator('1', " "), mercator('2', " "))});
  }
  CHECK(map.route("1", "2").duration() == Approx(100).epsilon(0.02));
}

}  // namespace edsger::test::road
