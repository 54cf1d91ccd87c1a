#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "plugin/osrm/polyline.hpp"
#include "test/match/written_traces.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;
using preprocess::RawTrip;
using preprocess::TraceOptions;

std::string as_utf16(std::string_view ascii) {
  std::string wide = "\xFF\xFE";
  for (const char c : ascii) wide += {c, '\0'};
  return wide;
}

}  // namespace

TEST_CASE_METHOD(TwoTrips, "Traces read the same in every form", "[traces]") {
  const auto same = [&](const std::string& bytes, const TraceOptions& options = {}) {
    CAPTURE(bytes.substr(0, 300));
    CHECK(read_traces(map, bytes, options).traces() == traces);
  };
  same(plain());
  same(gzip(plain()));
  same("Vehicle position report\nLocation,Amsterdam\nDate,2026-03-10\nBy,Ann\nPage,1\nOf,1\n" +
       plain());
  same(as_utf16(plain()));
  same("\uFEFF" + rows("Export\r\n\r\nVehicle ID;Datum;Zeit;Breite;Longitude (deg)\r\n",
                       "V{trip};10.03.2026;{clock};{lat_comma};{lon_comma}\r\n;;;;\r\n"));
  same(rows("GPS_LAT\tGPS_LON\tdevice_id\ttimestamp_ms\r", "{lat}\t{lon}\t{trip}\t{unix}000\r"));
  same(rows("id,latitudeE7,longitudeE7,ts\n", "{trip},{y},{x},{unix}000000000\n"));
  same(rows("id,taxi,Time (UTC),x,y\n", "{row},{trip},2026-03-10 {utc}.000,{lon},{lat}\n"));
  same(rows("unit|recorded_at|geom\n", "{trip}|{iso}|POINT({lon} {lat})\n"));
  same(rows("a,b,c,d,e\n", "{trip},3/10/2026,{clock},{lon},{lat}\n"),
       {.columns = {{"vehicle", "A"}, {"time", "b+c"}, {"lon", "d"}, {"lat", "e"}},
        .date_order = DateOrder::month_first});

  const TraceOptions each_20_s{.interval = 20s};
  same("TIMESTAMP,POLYLINE\n" + lines("{1},\"[{0}]\"\n", "[{lon},{lat}]", ","), each_20_s);
  same("start;interval;wkt\n" + lines("{1};20;LINESTRING ({0})\n", "{lon} {lat}", ", "));
  same("name;geometry\n" + lines("x;LINESTRING M ({0})\n", "{lon} {lat} {unix}", ", "));
  same("path;times\n" + lines("[{0}];[{2}]\n", "[{lon},{lat}]", ","));

  same("<?xml version='1.0'?>\n<gpx><metadata><time>2020-01-01T00:00:00Z</time></metadata>" +
       lines("<trk><trkseg>{0}</trkseg></trk>",
             "<trkpt lat='{lat}' lon='{lon}'><ele>3</ele><time>{iso}</time></trkpt>", "\n") +
       "</gpx>");
  const std::string features = lines(
      R"({{"properties": {{"name": "}}\"", "coordTimes": [{2}]}}, "type": "Feature",
           "geometry": {{"type": "LineString", "coordinates": [{0}]}}}},)",
      "[{lon},{lat},7]", ",");
  same(R"({"type": "FeatureCollection", "crs": {"type": "name"}, "features": [)" +
       features.substr(0, features.size() - 1) + R"(], "bbox": [0, 0, 1, 1]})");
  same(lines(R"({{"type": "LineString", "coordinates": [{0}]}})", "[{lon},{lat},7,{unix}]", ","));
  same(rows("", R"({{"geometry": {{"type": "Point", "coordinates": [{lon}, {lat}]}},)"
                R"("properties": {{"vehicleId": {trip}, "time": "{iso}"}}}})"
                "\n"));
}

TEST_CASE_METHOD(TwoTrips, "What a file shows only later is read again", "[traces]") {
  const std::string numbered =
      "id,time,lon,lat\n" + each_fix(traces[0], "{row},{unix},{lon},{lat}\n");
  CHECK(read_traces(map, numbered).traces() == std::vector(1, traces[0]));

  const std::string dated = rows("trip,time,lon,lat\n", "{trip},03/10/2026 {clock},{lon},{lat}\n");
  CHECK_THROWS_WITH(read_traces(map, dated), Contains("ambiguous") && Contains("--date-order"));
  const std::string later = dated + "9,03/13/2026 10:00:00," + map.coordinates("a") + "\n";
  CHECK(read_traces(map, later).traces() == traces);
  CHECK(read_traces(map, later).summary().find("in Europe/Amsterdam") != std::string::npos);
  CHECK_THROWS_WITH(read_traces(map, later + "9,13/03/2026 10:00:00,1,1\n"), Contains("day first"));
}

TEST_CASE_METHOD(TwoTrips, "Lines with only a starting time", "[traces]") {
  const std::string lists = lines("{1},\"[{0}]\"\n", "[{lon},{lat}]", ",");
  const TracesRead porto = read_traces(map, "TIMESTAMP,POLYLINE\n" + lists + "1773144000,[]\n");
  CHECK(porto.trips[0].duration() == 15s * (traces[0].size() - 1));
  CHECK_THAT(porto.summary(), Contains("15 s apart") && Contains("1 lines with no points"));
  CHECK_THROWS_WITH(read_traces(map, "start,line\n" + lists), Contains("--interval"));

  const std::vector line{map.at('a'), map.at('b'), map.at('f')};
  for (const int decimals : {5, 6}) {
    const TracesRead read = read_traces(map, "start;end;polyline\n1773144000;1773144100;" +
                                                 plugin::encode_polyline(line, decimals));
    CHECK(read.trips.at(0).fixes.at(1).time == noon + 50s);
    CHECK(distance(read.trips[0].last.point, map.at('f')) < 1_m);
  }
}

TEST_CASE_METHOD(TwoTrips, "A long shuffled file with repeats sorts in little memory", "[traces]") {
  std::vector<std::string> shuffled;
  std::vector<Trace> expected;
  for (int trip = 0; trip < 700; ++trip) {
    expected.push_back(drive_through(map, "abcdhl", 20s, noon + trip * 1s));
    for (const graph::Fix& fix : expected.back()) {
      shuffled.push_back(each_fix({fix}, "{trip},{unix},{lon},{lat},\"two\nlines\"\n", "", trip));
      if (trip == 5) shuffled.push_back(shuffled.back());
    }
  }
  std::ranges::shuffle(shuffled, std::mt19937(1));
  const std::string text =
      fmt::format("trip,time,lon,lat,note\n{}1,noon,1,1\n", fmt::join(shuffled, ""));
  REQUIRE(text.size() > 1 << 18);  // more than one block
  for (const std::string& bytes : {text, as_utf16(text)}) {
    const TracesRead read = read_traces(map, bytes, {.fixes_in_memory = 1000});
    CHECK(read.traces() == expected);
    CHECK_THAT(read.summary(), Contains("11 fixes that repeat another") &&
                                   Contains(fmt::format(":{}: 'noon'", 2 * shuffled.size() + 2)));
  }
}

TEST_CASE_METHOD(TwoTrips, "A vehicle's day is cut at its stops", "[traces]") {
  Dice dice(1);
  Trace day;
  const auto stand = [&](char point, Seconds time) {
    for (const Instant end = day.back().time + time; day.back().time < end;) {
      day.push_back({with_noise(map.at(point), 8_m, dice), day.back().time + 10s});
    }
  };
  const auto drive = [&](std::string_view points, Seconds after) {
    std::ranges::copy(drive_through(map, points, 10s, day.back().time + after), back_inserter(day));
  };
  day.push_back({map.at('a'), noon});
  stand('a', 10min);
  drive("abc", 10s);
  stand('c', 90s);  // at a signal
  drive("cdh", 10s);
  stand('h', 20min);
  day[day.size() - 40].point = map.at('g');  // a stray fix does not end the stop
  drive("hlk", 10s);
  drive("kji", 2h);
  const TracesRead read =
      read_traces(map, "time,lon,lat\n" + each_fix(day, "{unix},{lon},{lat}\n"));
  REQUIRE(read.trips.size() == 3);
  CHECK(read.trips[0].duration().count() == Approx(260).margin(10));
  CHECK(read.trips[1].duration().count() == Approx(80).margin(10));
  CHECK(read.trips[2].duration() == 80s);
}

TEST_CASE_METHOD(TwoTrips, "A trip is judged plain on its raw fixes", "[traces]") {
  const auto trip_of = [&](const Trace& trace) {
    return read_traces(map, "trip,time,lon,lat\n" + each_fix(trace, "1,{unix},{lon},{lat}\n"))
        .trips.at(0);
  };
  CHECK(trip_of(traces[0]).plain);
  CHECK(!trip_of(drive_through(map, "abcd", 20s)).plain);     // two minutes
  CHECK(!trip_of(drive_through(map, "aeijfbc", 20s)).plain);  // a detour
  CHECK(!trip_of(drive_through(map, "abcdhl", 100s)).plain);  // three fixes
  Trace changed = traces[0];
  changed.back().time += 170s;
  CHECK(!trip_of(changed).plain);

  changed = traces[0];
  changed[4].point.y += 500'000;
  changed.front().point.x += 500'000;
  const RawTrip jumping = trip_of(changed);
  CHECK(!jumping.plain);
  CHECK(jumping.fixes.size() == changed.size() - 2);
  CHECK(jumping.first == changed.front());
  CHECK(trip_of(traces[0]).hash == read_traces(map, plain()).trips[0].hash);
}

TEST_CASE_METHOD(TwoTrips, "Files of traces that are wrong as a whole", "[traces]") {
  const std::string swapped = rows("trip,time,lon,lat\n", "{trip},{unix},{lat},{lon}\n");
  CHECK_THAT(fault(swapped), Contains("latitude and longitude are swapped"));
  CHECK(read_traces(map, swapped, {.columns = {{"lon", "lat"}, {"lat", "lon"}}}).traces() ==
        traces);
  CHECK_THAT(fault(""), Contains("no trip can be used"));
  CHECK_THAT(fault("trip,lon,lat\n1,2,3\n"), Contains("no column for the time"));
  CHECK_THAT(fault(plain(), {.columns = {{"trip", "Rit"}}}), Contains("no column for 'Rit'"));
  CHECK_THAT(fault("time,lon,lat,lat\n"), Contains("two columns"));
  CHECK_THAT(fault("time,x,y\n1773144000,155000,463000\n"), Contains("not in degrees"));
  CHECK_THAT(fault(gzip(plain()).substr(0, 100)), Contains("damaged or cut short"));
  CHECK_THAT(fault("<gpx>\n<trk>"), Contains(":2: not valid XML"));
  CHECK_THAT(fault("<kml/>"), Contains("no trip can be used"));
  CHECK_THAT(fault("<osm/>"), Contains("<osm>; traces come as CSV, GPX"));
  CHECK_THAT(fault(R"({"features": [{"a": )"), Contains("cut short"));
  const Trace other = drive_through(map, "lkji", 2s, noon + 1s);
  CHECK_THAT(fault("time,lon,lat\n" + each_fix(other, "{unix},{lon},{lat}\n") +
                   each_fix(drive_through(map, "abcd", 2s), "{unix},{lon},{lat}\n")),
             Contains("several vehicles"));
}

}  // namespace edsger::test
