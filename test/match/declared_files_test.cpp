#include <numbers>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "test/match/written_traces.hpp"

// Files of traces that declare a character set or a coordinate system, or do not name their
// columns.

namespace edsger::test {
namespace {

using Catch::Contains;

/// Fills in {0} and {1} with the metres east and north of each fix, and {2} with its time.
std::string each_in_mercator(const Trace& trace, std::string_view pattern) {
  constexpr double radius = 6'378'137;
  constexpr double radian = std::numbers::pi / 180;
  std::vector<std::string> parts;
  for (const auto& [point, time] : trace) {
    parts.push_back(fmt::format(fmt::runtime(pattern), radius * radian * point.lon(),
                                radius * std::asinh(std::tan(radian * point.lat())),
                                time.time_since_epoch().count()));
  }
  return fmt::format("{}", fmt::join(parts, ","));
}

}  // namespace

TEST_CASE_METHOD(TwoTrips, "Traces are in the system that they declare", "[traces]") {
  const auto crs = [](std::string_view name) {
    return fmt::format(R"("crs": {{"type": "name", "properties": {{"name": "{}"}}}})", name);
  };
  const std::string mercator = crs("urn:ogc:def:crs:EPSG::3857");
  const auto features = [&](const std::string& in_feature, const std::string& in_geometry) {
    std::vector<std::string> all;
    for (const Trace& trace : traces) {
      all.push_back(
          fmt::format(R"({{{} "geometry": {{{} "type": "LineString", "coordinates": [{}]}}}})",
                      in_feature, in_geometry, each_in_mercator(trace, "[{0},{1},0,{2}]")));
    }
    return fmt::format(R"("features": [{}])", fmt::join(all, ","));
  };
  const auto wkt = [&](std::string_view srid) {
    std::string text = "name|geometry\n";
    for (const Trace& trace : traces) {
      text += fmt::format("x|SRID={};LINESTRING M ({})\n", srid,
                          each_in_mercator(trace, "{0} {1} {2}"));
    }
    return text;
  };
  for (const std::string& bytes :
       {"{" + mercator + "," + features("", "") + "}",
        "{" + features("", "") + "," + mercator + "}", "{" + features(mercator + ",", "") + "}",
        "{" + crs("EPSG:28992") + "," + features("", mercator + ",") + "}", wkt("3857")}) {
    CAPTURE(bytes.substr(0, 200));
    const TracesRead read = read_traces(map, bytes);
    CHECK(read.traces() == traces);
    CHECK(read.counts.left_out.empty());
  }
  CHECK_THAT(fault("{" + crs("local") + "," + features("", "") + "}"), Contains("system 'local'"));
  CHECK_THAT(fault("{" + features("", "") + "," + crs("local") + "}"), Contains("system 'local'"));
  CHECK_THAT(fault("{" + features(crs("local") + ",", "") + "}"), Contains("system 'local'"));
  CHECK_THAT(fault(wkt("1")), Contains("system EPSG:1"));
}

TEST_CASE_METHOD(TwoTrips, "GPX and KML are read whatever encoding they declare", "[traces]") {
  for (const auto& [encoding, name] :
       std::vector<std::pair<std::string, std::string>>{{"windows-1252", "Caf\xE9 \x80 \x96"},
                                                        {"ISO-8859-2", "\xA3\xF3"},
                                                        {"Shift_JIS", "\x93\xEC"},
                                                        {"utf-16", "Café"}}) {
    CAPTURE(encoding);
    const std::string head = "<?xml version='1.0' encoding='" + encoding + "'?>\n";
    const std::string gpx =
        lines("<trk><name>" + name + "</name><trkseg>{0}</trkseg></trk>",
              "<trkpt lat='{lat}' lon='{lon}'><time>{iso}</time></trkpt>", "\n");
    CHECK(read_traces(map, head + "<gpx>" + gpx + "</gpx>").traces() == traces);
    const std::string kml =
        lines("<Placemark><name>" + name + "</name><Track>{0}</Track></Placemark>",
              "<when>{iso}</when><coord>{lon} {lat} 0</coord>", "\n");
    CHECK(read_traces(map, head + "<kml>" + kml + "</kml>").traces() == traces);
  }
}

TEST_CASE_METHOD(TwoTrips, "Traces with no header are read as the message says", "[traces]") {
  const preprocess::TraceOptions by_number{
      .columns = {{"vehicle", "1"}, {"time", "2"}, {"lon", "3"}, {"lat", "4"}}};
  for (const char* row :
       {"{trip},{iso},{lon},{lat}\n", "V{trip};{unix};{lon_comma};{lat_comma}\r\n",
        "{trip} {unix} {lon} {lat}\n"}) {
    CAPTURE(row);
    CHECK_THAT(fault(rows("", row)), Contains("--column vehicle=1 time=2 lon=3 lat=4"));
    CHECK(read_traces(map, rows("", row), by_number).traces() == traces);
  }

  std::string lists;
  for (const Trace& trace : traces) {
    lists += fmt::format(R"({{"a": [{}], "b": [{}], "c": [{}]}})", each_fix(trace, "{lon}", ","),
                         each_fix(trace, "{lat}", ","), each_fix(trace, "{unix}", ",")) +
             '\n';
  }
  CHECK_THAT(fault(lists), Contains("--column lon=NAME lat=NAME") && Contains("a,b,c"));
  CHECK(
      read_traces(map, lists, {.columns = {{"lon", "a"}, {"lat", "b"}, {"time", "c"}}}).traces() ==
      traces);
  CHECK(
      read_traces(map, lists, {.columns = {{"lon", "1"}, {"lat", "2"}, {"time", "3"}}}).traces() ==
      traces);
}

}  // namespace edsger::test
