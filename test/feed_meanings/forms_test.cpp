#include <catch2/catch.hpp>

#include "test/feed_meanings/road.hpp"

// Other forms of each kind of record. Each row has what a driver finds, first east and then west.

namespace edsger::test::road {
namespace {

using Forms = std::vector<std::pair<std::string, std::string>>;

void expect(const Road& map, const Forms& forms) {
  for (const auto& [seen, body] : forms) {
    CAPTURE(body);
    CHECK(map.after(body) == seen);
  }
}

std::string size(std::string_view what, std::string_view figure, std::string_view comparison,
                 double value) {
  return xml(fmt::format("{}Characteristic", what),
             xml("comparisonOperator", comparison) + xml(figure, fmt::format("{}", value)));
}

std::string on_carriageway(std::string_view carriageway,
                           std::initializer_list<std::string_view> lanes = {},
                           std::string_view more = "") {
  std::string content = xml("carriageway", carriageway) + std::string(more);
  for (const std::string_view lane : lanes) content += xml("lane", lane);
  return xml("affectedCarriagewayAndLanes", content);
}

std::string point(double lon) {
  return xml("pointCoordinates", xml("latitude", "52") + xml("longitude", fmt::format("{}", lon)));
}

}  // namespace

TEST_CASE("A closure binds the vehicles that it names", "[meanings]") {
  const std::string heavier = size("grossWeight", "grossVehicleWeight", "greaterThan", 7.5);
  const auto only = [](const std::string& conditions) { return closure(for_vehicles(conditions)); };
  const auto limit = [](std::string_view type, double value, std::string_view unit) {
    return work_zone(
        fmt::format("'vehicle_impact': 'all-lanes-open', 'restrictions': [{{'type': '{}', 'value': "
                    "{}, 'unit': '{}'}}]",
                    type, value, unit));
  };
  const auto lane = [](std::string_view restrictions) {
    return fmt::format("{{'type': 'general', 'status': 'open', 'restrictions': [{}]}}",
                       restrictions);
  };
  const std::string no_trucks = lane("{'type': 'no-trucks'}");
  struct Row {
    std::string car;
    std::string truck;
    std::string body;
  };
  const Road car;
  const Road truck("truck");
  for (const Row& row : std::vector<Row>{
           {"open", "closed", only(heavier)},
           {"open", "closed", only(xml("vehicleType", "heavyGoodsVehicle"))},
           {"closed", "open", only(xml("vehicleType", "car"))},
           {"closed", "closed", only(xml("vehicleType", "car") + xml("vehicleType", "lorry"))},
           {"closed", "closed",
            closure(for_vehicles(xml("vehicleType", "car")) + for_vehicles(heavier))},
           {"open", "open", only(xml("vehicleType", "car") + heavier)},
           {"open", "open", only(xml("vehicleType", "bicycle"))},
           {"open", "open", only(xml("vehicleUsage", "emergencyServices"))},
           {"open", "open", only(xml("loadType", "hazardousMaterials"))},
           {"open", "open", only(size("height", "vehicleHeight", "greaterThan", 4))},
           {"open", "closed", only(size("height", "vehicleHeight", "greaterThanOrEqualTo", 4))},
           {"closed", "open", only(size("length", "vehicleLength", "lessThan", 10))},
           {"open", "closed", only(size("width", "vehicleWidth", "greaterThan", 2.2))},
           {"open", "closed",
            only(size("heaviestAxleWeight", "heaviestAxleWeight", "greaterThan", 10))},
           {"open", "open",
            only(heavier + size("grossWeight", "grossVehicleWeight", "lessThan", 12))},
           {"open", "closed",
            closure(for_vehicles(heavier) + xml("impact/numberOfOperationalLanes", "2"))},
           {"slower", "slower", only(xml("fuelType", "diesel"))},
           {"slower", "slower", only(size("height", "vehicleHeight", "greaterThan", 0))},
           {"open", "slower", only(xml("vehicleType", "tanker"))},
           {"open", "closed", measure("weightRestrictionInOperation", for_vehicles(heavier))},
           {"open", "slower", measure("weightRestrictionInOperation")},
           {"open", "slower",
            measure("weightRestrictionInOperation",
                    for_vehicles(size("grossWeight", "grossVehicleWeight", "lessThan", 7.5)))},
           {"slower", "closed", event("MaintenanceWorks", xml("impact/residualRoadWidth", "2.2"))},
           {"slower", "closed",
            event("MaintenanceWorks", xml("impact/impactExtension/impactExtended/laneRestriction",
                                          xml("lane", "allLanesCompleteCarriageway") +
                                              xml("maxVehicleWeight", "3.5")))},
           {"slower", "closed", limit("reduced-height", 13, "feet")},
           {"slower", "slower", limit("reduced-height", 14, "feet")},
           {"slower", "closed", limit("gross-weight-limit", 44, "tons")},
           {"slower", "slower", limit("gross-weight-limit", 90'000, "pounds")},
           {"slower", "closed", limit("reduced-width", 250, "centimeters")},
           {"slower", "closed", work_zone(fmt::format("'lanes': [{0}, {0}]", no_trucks))},
           {"slower", "slower", work_zone(fmt::format("'lanes': [{}, {}]", no_trucks, lane("")))},
           {"slower", "closed",
            open511("{'direction': 'E', 'restrictions': [{'restriction_type': 'AXLE_WEIGHT', "
                    "'value': 9}]}")},
           {"open", "closed", own("'kind': 'closure', 'vehicles': [{'types': ['truck']}]")},
           {"open", "slower", own("'speed_kmh': 30, 'vehicles': {'weight_t': {'above': 3.5}}")}}) {
    CAPTURE(row.body);
    CHECK(car.after(row.body) == row.car + " open");
    CHECK(truck.after(row.body) == row.truck + " open");
  }
}

TEST_CASE("A closure of a lane, or of something beside the road, leaves the road open",
          "[meanings]") {
  const std::string two_lanes = xml("originalNumberOfLanes", "2");
  const auto lanes = [](std::string_view first, std::string_view second,
                        std::string_view impact = "unknown") {
    return work_zone(
        fmt::format("'vehicle_impact': '{}', 'lanes': [{{'type': '{}', 'status': 'closed'}}, "
                    "{{'type': '{}', 'status': 'open'}}]",
                    impact, first, second));
  };
  expect(
      Road(),
      {{"open open", closure("", described(on_carriageway("footpath")))},
       {"open open", closure("", described(xml("locationDescriptor", "atServiceArea")))},
       {"open open", closure(xml("placesAtWhichApplicable", "atRestAreas"))},
       {"open open", closure("", described(on_carriageway("exitSlipRoad")))},
       {"open open",
        closure(xml(
            "_networkManagementExtension/networkManagementExtendedUrban/forNonMotorisedRoadUsers",
            "cyclist"))},
       {"slower open", closure("", described(on_carriageway("serviceRoad")))},
       {"slower open", closure("", described(on_carriageway("mainCarriageway", {"cycleLane"})))},
       {"slower open", closure("", described(on_carriageway("mainCarriageway", {"leftLane"})))},
       {"slower open", closure("", described(xml("carriageway/lane/laneNumber", "1")))},
       {"slower open", closure("", described(xml("lengthAffected", "100")))},
       {"slower open", closure(xml("placesAtWhichApplicable", "inTunnels"))},
       {"slower open", closure(xml("complianceOption", "advisory"))},
       {"slower open", closure(xml("applicableForTrafficType", "destinedForAirport"))},
       {"slower open", measure("laneClosures", "",
                               described(on_carriageway("mainCarriageway", {"lane1"}, two_lanes)))},
       {"closed open",
        measure("laneClosures", "",
                described(on_carriageway("mainCarriageway", {"lane1", "lane2"}, two_lanes)))},
       {"closed open",
        measure("laneClosures", xml("impact", xml("numberOfLanesRestricted", "2") + two_lanes))},
       {"closed open", measure("doNotUseSpecifiedLanesOrCarriageways", "",
                               described(on_carriageway("mainCarriageway")))},
       {"closed open",
        closure("", described(on_carriageway("cycleTrack") + on_carriageway("mainCarriageway")))},
       {"slower open",
        measure("narrowLanes", "",
                described(on_carriageway("mainCarriageway", {"allLanesCompleteCarriageway"})))},
       {"slower open",
        measure("lanesDeviated", xml("impact", xml("numberOfOperationalLanes", "0") + two_lanes))},
       {"closed open", event("MaintenanceWorks", xml("impact/capacityRemaining", "0"))},
       {"slower open", event("MaintenanceWorks", xml("impact/capacityRemaining", "1550"))},
       {"open open",
        event("WeatherRelatedRoadConditions", xml("weatherRelatedRoadConditionType", "wet"))},
       {"slower open", event("WeatherRelatedRoadConditions",
                             xml("weatherRelatedRoadConditionType", "wet") +
                                 xml("weatherRelatedRoadConditionType", "snowDrifts") +
                                 xml("drivingConditionType", "hazardous"))},
       {"closed open", lanes("general", "sidewalk")},
       {"slower open", lanes("bike-lane", "general")},
       {"slower open", lanes("general", "general", "all-lanes-closed")},
       {"slower open", lanes("general", "shoulder", "some-lanes-closed")},
       {"slower open",
        work_zone("'vehicle_impact': 'all-lanes-closed', 'work_zone_type': 'planned-moving-area'")},
       {"slower open", cifs(xml("lane_impact/total_closed_lanes", "1"))},
       {"open open",
        open511("{'direction': 'BOTH', 'state': 'CLOSED', 'impacted_systems': ['SIDEWALK']}")}});
}

TEST_CASE("A closure is on the side that its record means", "[meanings]") {
  const auto towards = [](std::string_view word) {
    return xml("applicableForTrafficDirection", word);
  };
  const std::string spot = xml("pointByCoordinates", point(5.03));
  const std::string codes = xml("alertCLinear/alertCDirection/alertCAffectedDirection", "both");
  const std::string openlr = xml("openlrLocationReferencePoint", point(5.04)) +
                             xml("openlrLastLocationReferencePoint", point(5.02));
  expect(
      Road(),
      {{"closed open", closure(towards("eastBound"))},
       {"open closed", closure(towards("westBound"))},
       {"open closed", closure(towards("opposite"))},
       {"closed closed", closure(towards("eastBound") + towards("westBound"))},
       {"closed closed", closure(towards("allDirections"))},
       {"open closed", closure(towards("westBound"), spot)},
       {"open closed", closure(towards("westBound"), line + codes)},
       {"open closed", closure("", described(xml("locationDescriptor", "inTheOppositeDirection")))},
       {"closed closed", closure("", described(on_carriageway("mainCarriageway") +
                                               on_carriageway("oppositeCarriageway")))},
       {"closed closed", closure("", xml("locationContainedInItinerary/location", line) +
                                         xml("locationContainedInItinerary/location", codes))},
       {"closed open",
        event("Accident", xml("impact/trafficConstrictionType", "carriagewayBlocked"))},
       {"closed closed", event("Accident", xml("impact/trafficConstrictionType", "roadBlocked"))},
       {"slower slower",
        event("GeneralObstruction", xml("trafficConstrictionType", "roadPartiallyObstructed"))},
       {"closed slower", closure(xml("impactOnOppositeDirection/capacityRemaining", "50"))},
       {"closed closed",
        event("GeneralNetworkManagement",
              xml("generalNetworkManagementType", "bridgeSwingInOperation"), spot)},
       {"open closed", closure("", xml("openlrLinear/firstDirection", openlr))},
       {"open closed", closure("", xml("gmlLineString/coordinates", "5.04,52 5.02,52"))},
       {"open closed",
        closure("", xml("pointAlongLinearElement",
                        xml("directionRelativeAtPoint", "opposite") + xml("linearElement", line) +
                            xml("distanceAlongLinearElement/distanceAlong", "500")))},
       {"open closed", open511("{'direction': 'W', 'state': 'CLOSED'}")},
       {"slower closed", open511("{'direction': 'E', 'state': 'SOME_LANES_CLOSED'}, {'direction': "
                                 "'W', 'state': 'CLOSED'}")},
       {"closed closed", open511("{'direction': 'BOTH', 'state': 'CLOSED'}")}});
}

TEST_CASE("A closure holds at the times that its record means", "[meanings]") {
  // It is noon on the fourth and not the last Monday of June, in that month's fourth calendar week.
  const auto on = [](std::string_view field, std::string_view value) {
    return closure(times(xml("validPeriod/recurringDayWeekMonthPeriod", xml(field, value))));
  };
  const auto special = [](std::string_view intersect, std::string_view day) {
    return closure(times(xml("validPeriod", xml("recurringDayWeekMonthPeriod/applicableDay", day) +
                                                xml("recurringSpecialDay",
                                                    xml("intersectWithApplicableDays", intersect) +
                                                        xml("specialDayType", "publicHoliday")))));
  };
  const auto scheduled = [](std::string_view schedule) {
    return open511("{'direction': 'E', 'state': 'CLOSED'}",
                   fmt::format("'schedule': {{{}}}", schedule));
  };
  const std::string mornings =
      "'recurring_schedules': [{'start_date': '2026-06-01', 'end_date': '2026-06-22', "
      "'daily_start_time': '11:00', 'daily_end_time': '13:00'}]";
  const std::string overrun = xml("overrunning", "true");
  expect(
      Road(),
      {{"closed open", on("applicableInstanceOfDayWithinMonth", "fourthInstance")},
       {"open open", on("applicableInstanceOfDayWithinMonth", "lastInstance")},
       {"closed open", on("applicableCalenderWeekWithinMonth", "fourthWeek")},
       {"open open", on("applicableCalenderWeekWithinMonth", "lastWeek")},
       {"closed open",
        on("_dayWeekMonthExtension/dayWeekMonthExtended/applicableDaysWithinMonth", "evenDay")},
       {"open open", on("applicableDaysWithinMonth", "daysFromOneToFifteen")},
       {"closed open", special("false", "monday")},
       {"open open", special("false", "sunday")},
       {"open open", special("true", "monday")},
       {"slower open",
        closure(times(xml("validPeriod/recurringSpecialDay/specialDayType", "schoolDay")))},
       {"slower open",
        closure(times(xml("exceptionPeriod/_periodExtension/periodExtended/fuzzyPeriod", "dusk")))},
       {"open open", closure(times(xml("overallEndTime", "2026-06-22T11:30:00")))},
       {"closed open", closure(times(xml("overallStartTime", "2026-06-22T11:30:00")))},
       {"closed open", closure(times(xml("overallEndTime", "2026-06-22")))},
       {"open open", closure(times(xml("overallEndTime", "2026-06-21T24:00:00Z")))},
       {"closed open",
        closure(xml("validity", overrun + xml("validityTimeSpecification/validPeriod/endOfPeriod",
                                              "2026-06-22T05:00:00Z")))},
       {"slower open", measure("overnightClosures")},
       {"closed open",
        measure("overnightClosures",
                times(xml("validPeriod/recurringTimePeriodOfDay",
                          xml("startTimeOfPeriod", "23:00") + xml("endTimeOfPeriod", "13:00"))))},
       {"open open", closure(xml("validity/validityStatus", "planned"))},
       {"open open", closure(xml("probabilityOfOccurrence", "probable") +
                             xml("operatorActionStatus", "requested"))},
       {"closed open", cifs(xml("schedule/everyday", "06:00-07:00, 11:00 - 13:00"))},
       {"closed open",
        cifs(xml("schedule", xml("everyday", "18:00-22:00") + xml("monday", "11:00-13:00")))},
       {"slower open", cifs(xml("schedule/weekends", "18:00-22:00"))},
       {"closed open", scheduled(mornings)},
       {"open open", scheduled(mornings + ", 'exceptions': ['2026-06-22']")},
       {"open open", scheduled(mornings + ", 'exceptions': ['2026-06-22 08:00-09:00']")},
       {"closed open",
        scheduled(mornings + ", 'exceptions': ['2026-06-22 08:00-09:00 11:30-12:30']")},
       {"closed open", scheduled("'intervals': ['2026-06-22T11:00/']")},
       {"open open", scheduled("'intervals': ['2026-06-22T09:00/2026-06-22T11:00']")}});
}

TEST_CASE("What is not understood closes no road, and is reported", "[meanings]") {
  const Road map;
  const std::string novel = xml("novel", "1");
  for (const std::string& body :
       {closure(novel), closure(xml("situationRecordExtension/ourExtended", novel)),
        closure("", line + novel), closure("", described(novel)),
        closure("", described(xml("carriageway", novel))), closure(xml("validity", novel)),
        closure(times(novel)), closure(times(xml("validPeriod", novel))),
        closure(xml("impact", novel)), closure(for_vehicles(novel)),
        closure(for_vehicles("<vehicleType _extendedValue='novel'>_extended</vehicleType>")),
        cifs(novel), work_zone("'vehicle_impact': 'all-lanes-closed', 'novel': 1"),
        open511("{'direction': 'E', 'state': 'CLOSED', 'novel': 1}")}) {
    CAPTURE(body);
    const Answer answer = map.publish(body);
    CHECK(map.seen() == "slower open");
    CHECK_THAT(answer.json.at("warnings").items()[0].at("reason").string(),
               Catch::Contains("'novel' is not understood"));
  }
}

}  // namespace edsger::test::road
