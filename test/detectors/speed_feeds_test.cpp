#include <catch2/catch.hpp>

#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/repository.hpp"
#include "test/detectors/motorway.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

std::string datex_payload(std::string_view type, const std::string& body) {
  return fmt::format(
      "<d2LogicalModel><payloadPublication "
      "xsi:type='{}Publication'><publicationTime>{}</publicationTime>{}</payloadPublication></"
      "d2LogicalModel>",
      type, format_instant(noon), body);
}

std::string datex_point(graph::Coordinate point) {
  return fmt::format("<latitude>{}</latitude><longitude>{}</longitude>", point.lat(), point.lon());
}

std::string datex_line(const Map& map) {
  return fmt::format("<gmlLineString><posList>{} {} {} {}</posList></gmlLineString>",
                     map.at('F').lat(), map.at('F').lon(), map.at('t').lat(), map.at('t').lon());
}

double speed_along(const Map& map, std::string_view ends) {
  const routing::Route route = map.plan(ends, 0s, routing::Algorithm::live).value();
  return in_kmh(route.distance() / route.duration());
}

}  // namespace

TEST_CASE("A bad row of measured speeds is skipped by name, and loses no other", "[detectors]") {
  const Motorway map;
  REQUIRE(applied_by(put(map, "sites",
                         fmt::format("id,lon,lat,bearing\nA,{},90\nwest,{},270\n", map.point(2500),
                                     map.point(100)))) == 1);
  const std::string now = format_instant(noon);
  const auto [row, why] = GENERATE_COPY(
      table<std::string, std::string>({{"A," + now + ",", "empty"},
                                       {"A," + now + ",-1", "not between"},
                                       {"A," + now + ",900", "not between"},
                                       {"A," + now + ",slow", "not a number"},
                                       {"B," + now + ",50", "unknown"},
                                       {"west," + now + ",50", "that bearing"},
                                       {"A," + now + ",30,5", "4 cells"},
                                       {"A,yesterday,50", "ISO 8601"},
                                       {"A," + format_instant(noon + 1h) + ",50", "future"},
                                       {"A," + format_instant(noon - 3h) + ",50", "too old"}}));
  const Answer answer = put(map, "s", "site,time,speed_kmh\n" + row + "\nA," + now + ",40\n");
  CHECK(answer.json.at("records").number() == 2);
  CHECK(applied_by(answer) == 1);
  CHECK_THAT(reason(answer), Contains(why));
  CHECK(put(map, "s", "site,time,speed_kmh\n").status == 200);
  CHECK(speed_along(map, "Xb") == Approx(40).epsilon(0.01));
}

TEST_CASE("Headers name the columns and the unit", "[detectors]") {
  const Motorway map;
  const std::string point = map.point(2500);
  for (const std::string& body :
       Words{"speed_mph,to_node,from_node\n25,90,89\n",
             "from_node,to_node,length_m,Speed (km/h)\n89,90,125,40.2336\n",
             "Lon,Lat,Bearing,Speed (mph)\n" + point + ",EB,25\n"}) {
    CAPTURE(body);
    REQUIRE(applied_by(put(map, "s", body)) == 1);
    CHECK(speed_along(map, "YZ") == Approx(40.23).epsilon(0.01));
    map.send({"DELETE", "/feeds/v1/s"});
  }
  CHECK_THAT(put(map, "s", "lon,lat,bearing,speed\n" + point + ",90,25\n").message(),
             Contains("names their unit"));
  put(map, "s", "89,90,0\n");
  CHECK(map.route("A", "z").code() == "NoRoute");
  put(map, "s?mode=delta", "89,90,50\n");
  put(map, "s?mode=delta", "90,97,30\n");
  CHECK(speed_along(map, "YZ") == Approx(50).epsilon(0.01));
  put(map, "s", "90,97,30\n");
  CHECK(speed_along(map, "YZ") == Approx(100).epsilon(0.01));
}

TEST_CASE("Live speeds take times in every usual spelling", "[detectors]") {
  // It is 13:00 on 10 March in Amsterdam.
  const Map map = town({.time_zone = "Europe/Amsterdam"});
  const auto taken_at = [](const Map& on, const Words& times) {
    std::string rows = "site;lon;lat;bearing;time;speed_kmh\n";
    for (const std::string& time : times)
      rows += fmt::format("{0};{1};{2};90;{0};30\n", time, on.at('q').lon(), on.at('q').lat());
    const Answer answer = put(on, "s?mode=snapshot", rows);
    const auto speeds = on.engine().repository->feeds()->at("s").source.value().speeds;
    const auto reading = speeds->readings.find(times.front());
    return reading != speeds->readings.end() ? format_instant(reading->second.time)
                                             : reason(answer);
  };
  for (const char* time :
       {"2026-03-10 12:55:00", "10.03.2026 12:55", "10/03/2026 12:55", "3/10/2026 12:55 PM",
        "2026/03/10 12:55:00", "10 Mar 2026 12:55", "2026-03-10T11:55Z", "1773143700",
        "1773143700000", "1773143700000000", "46091,5381944444"}) {
    CAPTURE(time);
    CHECK(taken_at(map, {time}) == "2026-03-10T11:55:00Z");
  }
  CHECK(taken_at(map, {"09/03/2026 12:55"}) ==
        "its time may be 2026-03-09T11:55:00Z or 2026-09-03T10:55:00Z, and neither is recent");
  // The file's other dates go before what is recent.
  CHECK_THAT(taken_at(map, {"03/10/2026 12:55", "13/02/2026 12:55"}),
             Contains("2026-10-03T10:55:00Z, is in the future"));

  // The clocks go back from 03:00 to 02:00.
  for (const std::string hour : {"2026-10-25T00", "2026-10-25T01"}) {
    const Map autumn =
        town({.time_zone = "Europe/Amsterdam", .now = parse_instant(hour + ":30Z").value()});
    CHECK(taken_at(autumn, {"25.10.2026 02:25"}) == hour + ":25:00Z");
  }
}

TEST_CASE("A site may be a point or a line in WKT, and no other shape", "[detectors]") {
  const Motorway map;
  const auto send = [&](std::string_view pattern) {
    const std::string shape =
        fmt::format(fmt::runtime(pattern), map.at('F').lon(), map.at('F').lat(), map.at('t').lon());
    return reason(put(map, "s", "geometry;speed_kmh\n" + shape + ";30\n"));
  };
  for (const char* wrong : {"POLYGON (({0} {1}, {2} {1}, {0} {1}))", "LINESTRING ({0} {1} {2} {1})",
                            "LINESTRING ({0} {1}, {2} 95)", "LINESTRING ({0} {1}, {2}"})
    CHECK_THAT(send(wrong), Contains("expected LINESTRING"));
  CHECK(send("LineString Z({0} {1} 5,{2} {1} 5)").empty());
  CHECK(map.speed_now() == Approx(30).epsilon(0.01));
  CHECK(send("POINT({0} {1})").empty());
}

TEST_CASE("A detector that is stuck stops counting", "[detectors]") {
  const Motorway map;
  for (int minutes = 70; minutes > 10; minutes -= 5)
    put(map, "s", map.detectors(30, std::chrono::minutes(minutes)));
  CHECK(map.speed_now() < 60);
  CHECK_THAT(reason(put(map, "s", map.detectors(30))), Contains("stuck"));
  CHECK(map.speed_now() == Approx(100).epsilon(0.01));
  CHECK(applied_by(put(map, "s", map.detectors(31))) == 6);
}

TEST_CASE("A site lies on the carriageway of its bearing", "[detectors]") {
  const auto map =
      Map::draw("a-------p-------b\nc---------------d",
                {{"ab", motorway_100}, {"dc", motorway_100}}, {.column = 10_m, .traffic = "none"});
  put(map, "s", "lon,lat,bearing,speed_kmh\n" + map.coordinates("p") + ",270,30\n");
  CHECK(speed_along(map, "dc") == Approx(30).epsilon(0.01));
  CHECK(speed_along(map, "ab") == Approx(100).epsilon(0.01));
  const Map street = town({.traffic = "none"});
  CHECK_THAT(reason(put(street, "s", "lon,lat,speed_kmh\n" + street.coordinates("q") + ",30\n")),
             Contains("needs a bearing"));
}

TEST_CASE("DATEX II measured data counts all vehicles on the driving lanes", "[detectors]") {
  const Motorway map;
  const auto channel = [](int index, std::string_view lane, std::string_view vehicles) {
    return fmt::format(
        "<measurementSpecificCharacteristics "
        "index='{}'><measurementSpecificCharacteristics><specificLane>{}</specificLane>"
        "<specificMeasurementValueType>trafficSpeed</"
        "specificMeasurementValueType><specificVehicleCharacteristics><vehicleType>{}"
        "</vehicleType></specificVehicleCharacteristics></measurementSpecificCharacteristics></"
        "measurementSpecificCharacteristics>",
        index, lane, vehicles);
  };
  const std::string table =
      "<measurementSiteTable><measurementSiteRecord "
      "id='loop'><measurementSide>eastBound</measurementSide>" +
      channel(1, "lane1", "anyVehicle") + channel(2, "lane2", "anyVehicle") +
      channel(3, "lane2", "lorry") + channel(4, "hardShoulder", "anyVehicle") +
      "<measurementSiteLocation><locationForDisplay>" + datex_point(map.at('Z')) +
      "</locationForDisplay></measurementSiteLocation></measurementSiteRecord></"
      "measurementSiteTable>";
  REQUIRE(applied_by(put(map, "sites", datex_payload("MeasurementSiteTable", table))) == 1);
  const auto value = [](int index, int count, int speed, std::string_view more = "") {
    return fmt::format(
        "<measuredValue index='{}'><measuredValue><basicData><averageVehicleSpeed "
        "numberOfInputValuesUsed='{}'>{}<speed>{}</speed>"
        "</averageVehicleSpeed></basicData></measuredValue></measuredValue>",
        index, count, more, speed);
  };
  const auto send = [&](const std::string& values) {
    return put(
        map, "s",
        datex_payload("MeasuredData", "<siteMeasurements><measurementSiteReference id='loop'/>" +
                                          values + "</siteMeasurements>"));
  };
  send(value(1, 30, 80) + value(2, 10, 40) + value(3, 5, 10) + value(4, 9, 5));
  CHECK(speed_along(map, "Xb") == Approx(70).epsilon(0.01));
  for (const std::string& faulty : {value(1, 0, 0), value(1, 3, -1), value(1, 3, 300),
                                    value(1, 3, 90, "<dataError>true</dataError>")}) {
    CHECK_THAT(reason(send(faulty)), Contains("an error"));
    send(faulty + value(2, 1, 50));
    CHECK(speed_along(map, "Xb") == Approx(50).epsilon(0.01));
  }
  send(value(1, 5, 0));
  CHECK(speed_along(map, "Xb") == Approx(3).epsilon(0.01));
}

TEST_CASE("DATEX II elaborated data gives the time for a line", "[detectors]") {
  const Motorway map;
  const auto travel = [](const std::string& location, int seconds, std::string_view more = "") {
    return datex_payload("ElaboratedData",
                         fmt::format("<elaboratedData>{}<basicData><pertinentLocation>{}</"
                                     "pertinentLocation><travelTime><duration>{}</duration></"
                                     "travelTime></basicData></elaboratedData>",
                                     more, location, seconds));
  };
  put(map, "own", travel(datex_line(map), 600));
  CHECK(map.speed_now() == Approx(30).epsilon(0.01));
  map.send({"DELETE", "/feeds/v1/own"});
  put(map, "places",
      datex_payload("PredefinedLocations", "<predefinedLocationContainer id='L'><location>" +
                                               datex_line(map) +
                                               "</location></predefinedLocationContainer>"));
  put(map, "s", travel("<predefinedLocationReference id='L'/>", 360));
  CHECK_THAT(reason(put(map, "s",
                        travel("<predefinedLocationReference id='L'/>", 900,
                               "<forecast>true</forecast>"))),
             Contains("forecast"));
  CHECK(map.speed_now() == Approx(50).epsilon(0.01));
}

TEST_CASE("The real Dutch files of measurements and sites are read", "[detectors]") {
  const auto sites = shared_file("data/speeds/datex2-ndw-pair-sites.xml");
  if (!sites) return;
  const Motorway map;
  const Answer table = put(map, "sites", read_bytes(*sites));
  CHECK(table.json.at("records").number() == 6);
  CHECK_THAT(reason(table), Contains("not given in coordinates"));
  const Answer answer =
      put(map, "s", read_bytes(*shared_file("data/speeds/datex2-ndw-pair-measured.xml")));
  CHECK(answer.json.at("records").number() == 7);
  CHECK(std::ranges::count_if(answer.json.at("skipped").items(), [](const Value& one) {
          return one.at("reason").string().starts_with("each of its values");
        }) == 3);

  // The whole country's file has the densest XML that is known, and must fit the limit on trees.
  const Answer whole =
      put(map, "all", read_bytes(*shared_file("data/speeds/datex2-ndw-trafficspeed.xml.gz")));
  CHECK(whole.json.at("records").number() == 19'587);
}

TEST_CASE("A restart keeps the measurements and their age", "[detectors]") {
  namespace store = plugin::store;
  const TemporaryFolder folder;
  const auto attach = [&](const Motorway& map) {
    map.engine().repository->attach(open_store(folder / "state", store::Access::write), 48h,
                                    map.engine().clock.now());
  };
  double in_20_minutes = 0;
  {
    const Motorway map;
    attach(map);
    put(map, "loops", map.detectors(30));
    put(map, "osrm", "65,66,10\n");
    in_20_minutes = map.mean(20min);
  }
  for (const Seconds later : {20min, 61min}) {
    const Motorway map("none", noon + later);
    const double clear = map.mean();
    attach(map);
    CHECK(map.mean() == Approx(later < 1h ? in_20_minutes : clear));
  }
}

TEST_CASE("Version 1 of the stored speeds", "[detectors][released]") {
  const std::string text = read_bytes(project_file("test/released/speeds-1/speeds.txt"));
  const auto speeds = plugin::speeds::SourceSpeeds::parse(text);
  CHECK(speeds.segments.at(0).id() == "65-66");
  CHECK(in_kmh(speeds.readings.at("A6 km 41").speed) == Approx(36));
  CHECK(speeds.table->at(0).channels == std::vector{4, 8});
  CHECK(speeds.places->at(0).line.size() == 2);
  CHECK(speeds.text() == text);
}

TEST_CASE("Version 2 of the stored speeds", "[detectors][released]") {
  const std::string text = read_bytes(project_file("test/released/speeds-2/speeds.txt"));
  const auto speeds = plugin::speeds::SourceSpeeds::parse(text);
  CHECK(speeds.segments.at(0).state.empty());
  CHECK(speeds.segments.at(1).state == "congestion");
  CHECK(speeds.readings.at("A6 km 41").state == "congestion");
  CHECK(speeds.readings.at("A6 km 41").time == noon - 5min);
  CHECK(speeds.readings.at("A6 km 42").state == "Lane closed");
  CHECK(speeds.readings.at("jam:7").state.empty());
  CHECK(speeds.text() == text);
}

}  // namespace edsger::test
