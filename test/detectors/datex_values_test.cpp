#include <catch2/catch.hpp>

#include "plugin/feeds/read.hpp"
#include "test/detectors/datex_speeds.hpp"

namespace edsger::test {

using Catch::Contains;

TEST_CASE("A DATEX II test or exercise sets no speed and replaces no table", "[detectors]") {
  DatexSpeeds road(GENERATE(2, 3));
  road.send_site(road.index(1), road.point());
  for (const char* status : {"test", "technicalExercise", "securityExercise", "_extended"}) {
    road.header = nest("informationStatus", status);
    CHECK_THAT(reason(road.send_values({{1, road.speed(20)}})), Contains("not real"));
    CHECK_THAT(reason(road.send_elaborated(road.elaborated(road.point(), road.speed(20)))),
               Contains("not real"));
    CHECK_THAT(reason(road.send_site(road.index(1), road.point("270"))), Contains("not real"));
    CHECK(road.speed_on("ln") == road.free);
  }
  const auto shows_speed = [&] {
    return road.get("/sites/v1").json.at("sites").items()[0].find("speed_kmh") != nullptr;
  };
  road.header = nest("informationStatus", "real");
  road.send_values({{1, road.speed(30)}});
  CHECK(shows_speed());
  road.header = nest("confidentiality", "internalUse") + nest("informationStatus", "real");
  road.send_values({{1, road.speed(20)}});
  CHECK(road.speed_on("ln") == 20);
  CHECK_FALSE(shows_speed());
  CHECK_THAT(plugin::feeds::read_publication(road.payload("MeasuredData", ""), 1000).notes.at(0),
             Contains("restricts"));
}

TEST_CASE("A DATEX II value that is no sound measurement of cars does not count", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  road.send_site(road.index(1) + road.index(2), road.point());
  const auto vehicles = [&](const char* type) {
    return road.speed(20, nest("forVehiclesWithCharacteristicsOf/vehicleType", type));
  };
  const std::string fault = road.pick("measurementEquipmentFault/measurementEquipmentFault",
                                      "physicalQuantityFault/physicalQuantityFaultType");
  const std::vector<std::pair<std::string, std::string>> cases{
      {nest("forecast", "true") + road.speed(20), "forecast"},
      {nest(fault, "spuriousUnreliableDataValues") + road.speed(20), "fault: spurious"},
      {nest(fault, "other") + road.speed(20), "fault: other"},
      {nest("source/reliable", "false") + road.speed(20), "unreliable"},
      {road.speed(20, "", "supplierCalculatedDataQuality='0'"), "Quality is 0"},
      {road.speed(20, "", "accuracy='0.0'"), "accuracy is 0"},
      {road.speed(0, "", "accuracy='90'"), "no vehicles"},
      {road.speed(20, nest("measurementOrCalculationPeriod", "86400")), "1440 minutes"},
      {nest("locationCharacteristicsOverride/reversedFlow", "true") + road.speed(20), "other way"},
      {nest("locationCharacteristicsOverride/measurementLanesOverride", "busLane") + road.speed(20),
       "busLane"},
      {nest("pertinentLocation",
            road.described("mainCarriageway", road.lane("lane", "hardShoulder"))) +
           road.speed(20),
       "hardShoulder"},
      {road.speed(20, nest("pertinentLocation", road.point("90", 'b'))), "another place"},
      {vehicles("lorry"), "vehicle type"},
      {vehicles("bicycle"), "vehicle type"},
      {vehicles("other"), "vehicle type"},
      {vehicles("hovercraft"), "'hovercraft' is not understood"},
      {road.travel_time(60), "a point"},
      {nest("basicData/speedPercentile/speedPercentile/speed", "20"), "percentiles"},
      {nest("basicData/trafficStatus/trafficStatusValue", "congested"), "status"},
      {nest("basicData/" + road.pick("individualVehicleSpeed/speed", "speed"), "20"),
       "single vehicle"},
      {nest("basicData/freeFlowSpeed/speed", "20"), "usual"}};
  for (const auto& [value, why] : cases) {
    CAPTURE(road.version, value);
    CHECK_THAT(reason(road.send_values({{1, value}})), Contains(why));
    CHECK(road.speed_on("ln") == road.free);
    CHECK(applied_by(road.send_values({{1, value}, {2, road.speed(50)}})) == 1);
    CHECK(road.speed_on("ln") == 50);
  }
  for (const std::string& value :
       {nest("forecast", "false") + road.speed(20), vehicles("car"), vehicles("smallCar"),
        road.speed(20, nest("pertinentLocation", road.point())),
        road.speed(20, nest("ourOwnRemark", "x"))}) {
    CAPTURE(value);
    road.send_values({{1, value}});
    CHECK(road.speed_on("ln") == 20);
  }
}

TEST_CASE("A DATEX II travel time counts if it is measured and of cars", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  const auto send = [&](const std::string& more, const std::string& before = {},
                        const std::string& defaults = {}) {
    return reason(road.send_elaborated(
        defaults + road.elaborated(road.gml("cd"), before + road.travel_time(360, more))));
  };
  for (const std::string& more :
       {nest("travelTimeType", "best"), nest("travelTimeType", "estimated"),
        nest("travelTimeType", "instantaneous"), nest("travelTimeType", "reconstituted"),
        nest("travelTimeType", "sum"), nest("freeFlowTravelTime/duration", "80"),
        nest("vehicleType", "lorry") + nest("vehicleType", "car")}) {
    CHECK(send(more).empty());
    CHECK(road.speed_on("cd") == 20);
  }
  CHECK_THAT(send(nest("travelTimeType", "predictor")), Contains("forecast"));
  CHECK_THAT(send(nest("travelTimeType", "profile")), Contains("typical"));
  CHECK_THAT(send(nest("travelTimeType", "guessed")), Contains("not understood"));
  CHECK_THAT(send(nest("vehicleType", "bus")), Contains("vehicle type"));
  CHECK_THAT(send("", nest("elaboratedDataFault/elaboratedDataFault", "other")), Contains("fault"));
  CHECK_THAT(send("", nest("validity/validityStatus", "suspended")), Contains("suspended"));
  const std::string times = "validity/validityTimeSpecification/";
  CHECK_THAT(send("", nest(times + "overallStartTime", format_instant(noon + 1h))),
             Contains("future"));
  CHECK_THAT(send("", nest(times + "overallEndTime", format_instant(noon - 2h))),
             Contains("too old"));
  CHECK_THAT(send("", "", nest("timeDefault", format_instant(noon - 2h))), Contains("too old"));
  CHECK_THAT(send("", "", nest("periodDefault", "7200")), Contains("too long"));
  CHECK_THAT(send("", "", nest("forecastDefault", "true")), Contains("forecast"));
  CHECK(send("", nest("forecast", "false"), nest("forecastDefault", "true")).empty());
}

TEST_CASE("Elaborated data for the whole road goes before lanes, and lanes before classes",
          "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  const auto on = [&](const char* lane, const std::string& data) {
    return road.elaborated(
        road.described("mainCarriageway", road.lane("lane", lane)) + road.point(), data);
  };
  const std::string cars =
      on("leftLane", road.speed(80, nest("forVehiclesWithCharacteristicsOf/vehicleType", "car")));
  const std::string lanes = on("leftLane", road.speed(60)) + on("rightLane", road.speed(40)) +
                            on("busLane", road.speed(5));
  road.send_elaborated(cars);
  CHECK(road.speed_on("ln") == 80);
  CHECK(applied_by(road.send_elaborated(lanes + cars)) == 3);
  CHECK(road.speed_on("ln") == 50);
  road.send_elaborated(on("allLanesCompleteCarriageway", road.speed(45)) + lanes);
  CHECK(road.speed_on("ln") == 45);
}

TEST_CASE("A DATEX II value keeps its own time", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  road.send_site("", road.point());
  const auto aged = [&](int value, Seconds age) {
    return road.speed(value, road.time("measurementOrCalculationTime", age));
  };
  CHECK_THAT(reason(road.send_values({{1, aged(20, 2h)}})), Contains("too old"));
  road.send_values({{1, road.speed(50)}, {2, aged(20, 2h)}});
  CHECK(road.speed_on("ln") == 50);
  if (road.version == 2) return;
  const std::string period =
      nest("measurementOrCalculationTime/period/endOfPeriod", format_instant(noon - 2h));
  CHECK_THAT(reason(road.send_values({{1, road.speed(20, period)}})), Contains("too old"));
  road.send_values({{1, aged(70, 10min) + aged(30, 0s) + aged(10, -30min)}});
  CHECK(road.speed_on("ln") == 30);
}

TEST_CASE("DATEX II 1.0 is refused by name", "[detectors]") {
  const TwoWayRoad road;
  const auto [type, body] = GENERATE(table<std::string, std::string>(
      {{"MeasuredData", nest("siteMeasurements/measurementSiteReference", "s")},
       {"ElaboratedData", nest("elaboratedData/basicDataValue/travelTime", "60")},
       {"MeasurementSiteTable", nest("measurementSiteTable/measurementSiteRecord id='s'")},
       {"Situation",
        nest("situation/situationRecord id='r' "
             "xsi:type='Accident'/groupOfLocations/locationContainedInGroup/tpegpointLocation")}}));
  const Answer answer =
      put(road, "s",
          nest("d2LogicalModel modelBaseVersion='1.0'/payloadPublication xsi:type='" + type +
                   "Publication'",
               body));
  CHECK(answer.status == 400);
  CHECK_THAT(answer.message(), Contains("DATEX II 1.0"));
}

}  // namespace edsger::test
