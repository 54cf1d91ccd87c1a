#include <catch2/catch.hpp>

#include "edsger/base/gzip.hpp"
#include "edsger/base/text.hpp"
#include "test/match/written_traces.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// The fixes of one drive, whatever trips they are cut into: the times, and where the first lies.
struct LoggedDrive {
  LoggedDrive(const Map& map, const std::string& text,
              const preprocess::TraceOptions& options = {}) {
    const TracesRead read = read_traces(map, text, options);
    summary = read.summary();
    for (const Trace& trace : read.traces()) {
      for (const graph::Fix& fix : trace) times += format_instant(fix.time).substr(2, 17) + ' ';
    }
    first = read.trips.at(0).first.point;
  }

  bool starts_at(double lon, double lat) const {
    return distance(first, graph::Coordinate::from_degrees(lon, lat).value()) < 1_m;
  }

  std::string times;
  std::string summary;
  graph::Coordinate first;
};

std::string nmea_sentence(std::string_view body) {
  unsigned checksum = 0;
  for (const char c : body) checksum ^= static_cast<unsigned char>(c);
  return fmt::format("${}*{:02X}\r\n", body, checksum);
}

/// Each `step` lies 185 m north of the one before.
std::string rmc(std::string_view clock, std::string_view date, int step, char status = 'A') {
  return nmea_sentence(fmt::format("GNRMC,{},{},3330.{}000,S,07015.0000,W,27.2,0.0,{},,,A", clock,
                                   status, 9 - step, date));
}
std::string gga(std::string_view clock, int step, int quality = 1) {
  return nmea_sentence(fmt::format("GPGGA,{},3330.{}000,S,07015.0000,W,{},07,1.2,90.0,M,47.0,M,,",
                                   clock, 9 - step, quality));
}

/// A zip archive of one file. It has the same compressed data and checksum as gzip's form.
std::string zipped(const std::string& name, const std::string& content) {
  const std::string packed = gzip(content);
  const std::string data = packed.substr(10, packed.size() - 18);
  const auto bytes = [](std::size_t number, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += static_cast<char>(number >> 8 * i & 0xFF);
    return text;
  };
  const std::string entry = bytes(20, 4) + bytes(8, 6) + packed.substr(packed.size() - 8, 4) +
                            bytes(data.size(), 4) + bytes(content.size(), 4) +
                            bytes(name.size(), 4);
  const std::string file = "PK\3\4" + entry + name + data;
  const std::string index = "PK\1\2" + bytes(20, 2) + entry + std::string(14, '\0') + name;
  return file + index + "PK\5\6" + bytes(0, 4) + bytes(1, 2) + bytes(1, 2) +
         bytes(index.size(), 4) + bytes(file.size(), 6);
}

}  // namespace

TEST_CASE_METHOD(TwoTrips, "A table with no header is read by the numbers of its columns",
                 "[traces]") {
  const preprocess::TraceOptions numbered{
      .columns = {{"trip", "1"}, {"time", "2"}, {"lon", "3"}, {"lat", "4"}}};
  const std::string bare = rows("", "{trip},{unix},{lon},{lat}\n");
  CHECK_THAT(fault(bare), Contains("traces:1: there is no header") &&
                              Contains("--column vehicle=1 time=2 lon=3 lat=4") &&
                              Contains("2 '1773144000'"));
  CHECK_THAT(fault(rows("", "{lat} {lon} {unix}\n")),
             Contains("no header") && Contains("3 '1773144000'"));
  for (const std::string& text :
       {bare, "Logger 7\n\n" + bare, "a,b,c,d\n" + bare,
        rows("", "{trip};{iso};{lon_comma};{lat_comma};80,5;1,5\n"),
        rows("", " {trip}  {unix} {lon} {lat}\n"),
        rows("Rit,Uhr (UTC),O,N\n", "{trip},2026-03-10 {utc},{lon},{lat}\n")}) {
    CAPTURE(text.substr(0, 100));
    const TracesRead read = read_traces(map, text, numbered);
    CHECK(read.traces() == traces);
    CHECK(read.counts.left_out.empty());
  }
  CHECK_THAT(read_traces(map, bare + "1,noon,1,1\n", numbered).summary(),
             Contains(fmt::format("traces:{}: 'noon'", traces[0].size() + traces[1].size() + 1)));
  CHECK_THAT(fault(bare, {.columns = {{"time", "2"}, {"lon", "3"}, {"lat", "5"}}}),
             Contains("no column for '5'"));

  // A column may be empty in the first rows, and a header may be numbers.
  CHECK(read_traces(map,
                    each_fix(traces[0], "2026-03-10,{utc},{lon},{lat},\n") +
                        each_fix(traces[1], "2026-03-10,{utc},{lon},{lat},B\n"),
                    {.columns = {{"time_utc", "1+2"}, {"lon", "3"}, {"lat", "4"}, {"trip", "5"}}})
            .traces() == traces);
  CHECK(read_traces(map, "0,1,2,3\n" + bare,
                    {.columns = {{"trip", "0"}, {"time", "1"}, {"lon", "2"}, {"lat", "3"}}})
            .traces() == traces);
}

TEST_CASE_METHOD(TwoTrips, "A logger's table is right in every hemisphere", "[traces]") {
  const auto [header, place] = GENERATE(table<std::string, std::string>({
      {"LATITUDE,N/S,LONGITUDE,E/W", "33.5{},S,70.25,W"},
      {"LATITUDE,N/S,LONGITUDE,E/W", "-33.5{},S,-70.25,W"},
      {"lat,,lon,", "33.5{},S,70.25,W"},
      {"lon_dir,lat_dir,lat,lon", "West,South,33.5{},70.25"},
      {"LATITUDE N/S,LONGITUDE E/W", "033.5{}S,070.2500W"},
      {"lat,lon", "3330.{}S,07015.000W"},
      {"lat,NS,lon,EW", "3330.{},S,7015,W"},
      {"lat,lon", "S 33° 30.{}',W 70° 15'"},
  }));
  CAPTURE(header, place);
  std::string text = "INDEX,DATE,TIME,VALID," + header + ",SPEED,\n";
  for (const char* step : {"0", "1", "2"}) {
    text += fmt::format("{0},2026/07/24,17:3{0}:00.000,{1},{2},50.0 km/h,\n", step,
                        *step == '1' ? "NO FIX" : "SPS", fmt::format(fmt::runtime(place), step));
  }
  const LoggedDrive drive(map, text);
  CHECK(drive.starts_at(-70.25, -33.5));
  CHECK(drive.times == "26-07-24T15:30:00 26-07-24T15:32:00 ");
  CHECK_THAT(drive.summary, Contains("1 fixes that the receiver marks as void"));
}

TEST_CASE_METHOD(TwoTrips, "Dates and clocks of six digits", "[traces]") {
  const auto logged = [](const std::string& first, const std::string& second) {
    return "date,time_utc,lat,lon\n" + first + ",52.000,5\n" + second + ",52.003,5\n";
  };
  const std::string text = logged("260724,093005", "260724,093105");
  CHECK_THAT(fault(text),
             Contains("traces:2: the date '260724 093005' is ambiguous: the day or the year") &&
                 Contains("--date-order dmy or ymd"));
  CHECK(LoggedDrive(map, text, {.date_order = DateOrder::day_first}).times ==
        "24-07-26T09:30:05 24-07-26T09:31:05 ");
  CHECK(LoggedDrive(map, text, {.date_order = DateOrder::year_first}).times ==
        "26-07-24T09:30:05 26-07-24T09:31:05 ");
  // A spreadsheet has dropped the zeros, and only the second clock shows that they have seconds.
  CHECK(LoggedDrive(map, logged("10726,5930", "10726,10030"), {.date_order = DateOrder::day_first})
            .times == "26-07-01T00:59:30 26-07-01T01:00:30 ");
  CHECK(LoggedDrive(map, logged("10726,1930", "10726,1959") + "10726,10030,52.1,5\n",
                    {.date_order = DateOrder::day_first})
            .times == "26-07-01T00:19:30 26-07-01T00:19:59 ");
  CHECK(LoggedDrive(map, logged("20260701,0930", "20260701,0931")).times ==
        "26-07-01T09:30:00 26-07-01T09:31:00 ");
}

TEST_CASE_METHOD(TwoTrips, "A receiver's log of NMEA sentences is read", "[traces]") {
  // Two sentences of one moment are one fix, and a cut line may come first.
  const LoggedDrive plain(map, "47.0,M,,*5C\r\n" + gga("173000.000", 0) +
                                   rmc("173000", "240726", 0) + nmea_sentence("GPGSV,1,1,00") +
                                   nmea_sentence("PGRMC,A,218.8,100") + gga("173010.000", 1) +
                                   rmc("173010.000", "240726", 1));
  CHECK(plain.times == "26-07-24T17:30:00 26-07-24T17:30:10 ");
  CHECK(plain.starts_at(-70.25, -33.515));
  CHECK_THAT(plain.summary, !Contains("Left out"));

  // GGA has no date. It takes that of its neighbours, across midnight and after days of silence.
  CHECK(LoggedDrive(map, gga("235950", 0) + rmc("000000", "010127", 1)).times ==
        "26-12-31T23:59:50 27-01-01T00:00:00 ");
  CHECK(LoggedDrive(map, rmc("235950", "311226", 0) + gga("000000", 1) + gga("080000", 2) +
                             rmc("080010", "050127", 3))
            .times == "26-12-31T23:59:50 27-01-01T00:00:00 27-01-05T08:00:00 27-01-05T08:00:10 ");
  CHECK(LoggedDrive(map, "log: " + nmea_sentence("GPZDA,235945,31,12,2026,00,00") +
                             "log: " + gga("235950", 0) +
                             "log: " + nmea_sentence("GLGLL,3330.8000,S,07015.0000,W,000000,A,A"))
            .times == "26-12-31T23:59:50 27-01-01T00:00:00 ");
  CHECK_THAT(fault(gga("173000", 0) + gga("173010", 1)), Contains("no date") && Contains("RMC"));

  std::string damaged = rmc("173020", "240726", 2);
  damaged[20] = '4';
  const LoggedDrive faulty(
      map, rmc("172950", "060180", 0, 'V') + gga("172955", 0, 0) + rmc("173000", "240726", 0) +
               damaged + gga("173025", 2).substr(0, 44) + "\n" + rmc("173030", "240726", 3));
  CHECK(faulty.times == "26-07-24T17:30:00 26-07-24T17:30:30 ");
  CHECK_THAT(faulty.summary,
             Contains("2 fixes that the receiver marks as void") &&
                 Contains("2 sentences that are cut short or fail their checksum") &&
                 Contains("traces:4: '$GNRMC"));

  std::string day;
  for (int second = 0; second < 5000; ++second)
    day += rmc(fmt::format("{:02}{:02}{:02}", second / 3600, second / 60 % 60, second % 60),
               "240726", second / 30 % 2);
  REQUIRE(day.size() > 1 << 18);  // more than one block
  CHECK(read_traces(map, day).counts.fixes == 5000);
}

TEST_CASE_METHOD(TwoTrips, "Tracks in KML, and GPX in a code page", "[traces]") {
  const auto track = [](const Trace& trace) {
    return "<gx:Track>" + each_fix(trace, "<when>{iso}</when>\n") +
           each_fix(trace, "<gx:coord>{lon} {lat} 7</gx:coord>") + "</gx:Track>";
  };
  const auto document = [](const std::string& body) {
    return "<kml><Document>" + body + "</Document></kml>";
  };
  const std::string marks =
      lines("<Folder>{0}</Folder>",
            "<Placemark><TimeStamp><when>{iso}</when></"
            "TimeStamp><LookAt><gx:TimeStamp><when>2020-01-01</when></gx:TimeStamp></LookAt>"
            "<Point><coordinates>\n{lon},{lat},7\n</coordinates></Point></Placemark>",
            "");
  const auto middle = traces[0].begin() + 4;
  const std::string tracks = "<Placemark><gx:MultiTrack>" + track({traces[0].begin(), middle}) +
                             track({middle, traces[0].end()}) +
                             "</gx:MultiTrack></Placemark><Placemark>" + track(traces[1]) +
                             "</Placemark>";
  for (const std::string& bytes :
       {document(tracks), document(marks), document(marks + tracks),
        zipped("doc.kml", document(tracks)),
        "<?xml version='1.0' encoding='windows-1252'?><gpx>" +
            lines("<trk><name>Caf\xE9 \x80</name>{0}</trk>",
                  "<trkpt lat='{lat}' lon='{lon}'><time>{iso}</time></trkpt>", "") +
            "</gpx>"}) {
    CAPTURE(valid_utf8(bytes.substr(0, 200)));
    CHECK(read_traces(map, bytes).traces() == traces);
  }
  CHECK_THAT(fault(document(tracks + "<Track><when>2026-03-10T12:00:00Z</when><coord/></Track>")),
             Contains("no error") && Contains("1 fixes with no position"));
  CHECK_THAT(fault(document("<Track><coord>1 1</coord></Track>")), Contains("more or fewer times"));
  CHECK_THAT(fault(document("<LineString><coordinates>1,1 2,2</coordinates></LineString>")),
             Contains("LineString has no times"));
  CHECK_THAT(fault(zipped("xl/workbook.xml", "<workbook/>")), Contains("save the sheet as CSV"));
  CHECK_THAT(fault(zipped("doc.kml", document(tracks)).substr(0, 200)), Contains("cannot read"));
}

TEST_CASE_METHOD(TwoTrips, "JSON lines hold fixes, lists or lists of fixes", "[traces]") {
  std::string lists;
  for (const Trace& trace : traces) {
    lists += fmt::format(R"({{"lngs": [{}], "lats": [{}], "states": [1], "clock": [{}]}})"
                         "\n",
                         each_fix(trace, "{lon}", ","), each_fix(trace, "{lat}", ","),
                         each_fix(trace, "{unix}.0", ","));
  }
  CHECK(read_traces(map, lists, {.columns = {{"times", "clock"}}}).traces() == traces);
  CHECK(read_traces(map, lists, {.columns = {{"time", "clock"}}}).traces() == traces);
  CHECK_THAT(fault(lists), Contains("--column times=NAME"));
  for (
      const std::string& text :
      {rows("// exported\n", R"({{"unit": {trip}, "ts": {unix}000, "lng": {lon}, "lat": "{lat}",}})"
                             "\n"),
       rows(
           "",
           R"({{"vehicle": {{"id": {trip}}}, "time": "{iso}", "position": {{"lon": {lon}, "lat": {lat}}}}})"
           "\n"),
       lines(R"({{"path": [{0}], "timestamps": [{2}]}})", "[{lon},{lat}]", ","),
       lines(R"({{"started": "{1}", "fixes": [{0}]}})",
             R"({{"t": {unix}, "x": {lon}, "y": {lat}}})", ",")}) {
    CAPTURE(text.substr(0, 200));
    CHECK(read_traces(map, text).traces() == traces);
  }
  CHECK_THAT(fault(R"({"a": 1, "b": 2})"), Contains("--column lon=NAME") && Contains("'a,b'"));
  CHECK_THAT(fault(R"({"lons": [1, 2], "lats": [1], "times": [0]})"), Contains("fewer latitudes"));
}

TEST_CASE_METHOD(TwoTrips, "A row may be the two ends of a trip", "[traces]") {
  const std::string ends = map.coordinates("a") + "," + map.coordinates("l");
  const auto [header, cells] = GENERATE(table<std::string, std::string>({
      {"pickup_datetime,dropoff_datetime,pickup_longitude,pickup_latitude,dropoff_longitude,"
       "dropoff_latitude",
       "2026-03-10 23:55:00,2026-03-11 00:05:00"},
      {"created_at,tpep_pickup_datetime,tpep_dropoff_datetime,lon1,lat1,lon2,lat2",
       "1773100000,1773183300,1773183900"},
      {"date,start_time,end_time,from_lon,from_lat,to_lon,to_lat", "10.03.2026,23:55,00:05"},
      {"Start Date,Start Time,End Date,End Time,Start Lng,Start Lat,End Lng,End Lat",
       "2026-03-10,235500,2026-03-11,000500"},
      {"departure_utc,Duration (min),origin_x,origin_y,destination_x,destination_y",
       "2026-03-10 22:55,10"},
      {"Trip Start Timestamp,Trip Seconds,Pickup Centroid Longitude,Pickup Centroid "
       "Latitude,Dropoff Centroid Longitude,Dropoff Centroid Latitude",
       "10 Mar 2026 11:55 PM,600"},
      {"time,duration,lon_from,lat_from,lon_to,lat_to", "1773183300,0:10:00"},
      {"time,duration,lon_from,lat_from,lon_to,lat_to", "1773183300,10 min"},
  }));
  CAPTURE(header);
  const Instant start = noon + 10h + 55min;
  CHECK(read_traces(map, header + "\n" + cells + "," + ends).traces() ==
        std::vector<Trace>{{{map.at('a'), start}, {map.at('l'), start + 10min}}});
}

TEST_CASE_METHOD(TwoTrips, "Trips of ends that are wrong, or whose duration has no unit",
                 "[traces]") {
  const std::string ends = map.coordinates("a") + "," + map.coordinates("l") + "\n";
  const std::string header = "start,duration,from_lon,from_lat,to_lon,to_lat\n";
  CHECK_THAT(read_traces(map, header + "1773144000,600," + ends + "1773144000,0," + ends +
                                  "1773144000,10:00," + ends + "1773144000,600,0,0,1,1\n")
                 .summary(),
             Contains("1 of 1 trips") && Contains("read as seconds") &&
                 Contains("1 trips that do not end after") &&
                 Contains("neither a number nor h:mm:ss") &&
                 Contains("1 trips with no position for an end"));
  CHECK_THAT(fault(header + "1773144000,10," + ends),
             Contains("too fast") && Contains("duration_min=NAME"));
  CHECK_THAT(fault(header + "1773144000,600000," + ends), Contains("duration_ms=NAME"));
  CHECK(read_traces(map, header + "1773144000,10," + ends,
                    {.columns = {{"duration_min", "duration"}}})
            .trips.at(0)
            .duration() == 10min);
  CHECK_THAT(fault("start,from_lon,from_lat,to_lon,to_lat\n"),
             Contains("the trip's end or duration"));

  // The point parts thousands where the coordinates have commas.
  std::string german = "1773144000,1#200," + ends;
  for (const auto& [from, to] : {std::pair(',', ';'), {'.', ','}, {'#', '.'}})
    std::ranges::replace(german, from, to);
  CHECK(read_traces(map, "start;duration_s;from_lon;from_lat;to_lon;to_lat\n" + german)
            .trips.at(0)
            .duration() == 20min);
}

TEST_CASE_METHOD(TwoTrips, "A vehicle is the same in every file that names it", "[traces]") {
  const auto vehicle_in = [&](const std::string& text) {
    return read_traces(map, text).trips.at(0).vehicle;
  };
  const auto first =
      vehicle_in(rows("trip,taxi,time,lon,lat\n", "{trip},V{trip},{unix},{lon},{lat}\n"));
  CHECK(first != 0);
  CHECK(first == vehicle_in(rows("id,time,lon,lat\n", "V{trip},{unix},{lon},{lat}\n")));
  CHECK(first != vehicle_in(rows("id,time,lon,lat\n", "W{trip},{unix},{lon},{lat}\n")));
  CHECK(first == vehicle_in("van,start,end,lon1,lat1,lon2,lat2\nV1,1773144000,1773144600," +
                            map.coordinates("a") + "," + map.coordinates("l")));
  CHECK(vehicle_in(plain()) == 0);
  CHECK(vehicle_in("<gpx>" +
                   lines("<trk>{0}</trk>",
                         "<trkpt lat='{lat}' lon='{lon}'><time>{iso}</time></trkpt>", "") +
                   "</gpx>") == 0);
}

}  // namespace edsger::test
