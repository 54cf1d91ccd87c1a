#include <catch2/catch.hpp>

#include "test/detectors/datex_speeds.hpp"

namespace edsger::test {

using Catch::Contains;

TEST_CASE("Each lane of DATEX II counts for cars or is left out", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  const auto speed_with = [&](const std::string& lane) {
    road.send_site(road.index(0, lane) + road.index(-1), road.point());
    road.send_values({{0, road.speed(20)}, {-1, road.speed(60)}});
    return road.speed_on("ln");
  };
  for (const char* use : {"allLanesCompleteCarriageway", "lane1", "lane9", "leftLane", "middleLane",
                          "rightLane", "expressLane", "localTrafficLane", "overtakingLane",
                          "rushHourLane", "throughTrafficLane", "tidalFlowLane"}) {
    CAPTURE(use);
    CHECK(speed_with(road.lane("specificLane", use)) == 40);
  }
  for (const char* use :
       {"busLane", "busStop", "carPoolLane", "centralReservation", "crawlerLane", "cycleLane",
        "emergencyLane", "escapeLane", "hardShoulder", "heavyVehicleLane", "layBy",
        "leftHandTurningLane", "opposingLanes", "rightHandTurningLane", "setDownArea",
        "slowVehicleLane", "turningLane", "verge", "newLane"}) {
    CAPTURE(use);
    CHECK(speed_with(road.lane("specificLane", use)) == 60);
    CHECK_THAT(reason(road.send_site(road.index(1, road.lane("specificLane", use)), road.point())),
               Contains(use));
  }
  CHECK(speed_with(nest("specificLane/laneNumber", "2")) == 40);
  CHECK(speed_with(nest("specificLane/laneNumber", "0")) == 60);
  CHECK(speed_with(nest("period", "86400")) == 60);

  const std::string on_bus_lane =
      road.described("mainCarriageway", road.lane("lane", "busLane")) + road.point();
  CHECK_THAT(reason(road.send_site("", on_bus_lane)), Contains("busLane"));
  road.send_site(road.index(1) + road.index(2, road.lane("specificLane", "leftLane")), on_bus_lane);
  road.send_values({{1, road.speed(20)}, {2, road.speed(60)}});
  CHECK(road.speed_on("ln") == 60);
}

TEST_CASE("A site that has only classes of vehicles gives the speed of cars", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  const auto length = [](const char* comparison, const char* metres) {
    return nest("lengthCharacteristic",
                nest("comparisonOperator", comparison) + nest("vehicleLength", metres));
  };
  const std::string cars =
      road.index(1, nest("specificVehicleCharacteristics",
                         length("greaterThan", "0") + length("lessThan", "5.6")));
  const std::string lorries =
      road.index(2, nest("specificVehicleCharacteristics", length("greaterThan", "12.2")));
  CHECK_THAT(reason(road.send_site(lorries, road.point())), Contains("no ordinary car"));
  road.send_site(cars + lorries, road.point());
  road.send_values({{1, road.speed(60)}, {2, road.speed(20)}});
  CHECK(road.speed_on("ln") == 60);
  CHECK_THAT(reason(road.send_values({{2, road.speed(20)}})), Contains("none of its values"));
  CHECK_THAT(reason(road.send_values({{1, road.speed(60)}}, 5)), Contains("version 5"));
  CHECK(applied_by(road.send_values({{1, road.speed(60)}}, 3)) == 1);
}

TEST_CASE("A DATEX II site lies on the side and the carriageway that it names", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  const auto side = [&](const char* word) {
    const std::string element = nest("measurementSide", word);
    return road.version == 2 ? element + road.index(1) : road.index(1, element);
  };
  const auto outcome = [&](const std::string& indexes, const std::string& location) -> std::string {
    if (std::string why = reason(road.send_site(indexes, location)); !why.empty()) return why;
    road.send_values({{1, road.speed(20)}, {2, road.speed(40)}});
    return fmt::format("{} east, {} west", road.speed_on("ln"), road.speed_on("nl"));
  };
  const std::string east = "20 east, 85 west";
  const std::string west = "85 east, 20 west";
  CHECK(outcome(side("westBound"), road.point("")) == west);
  CHECK(outcome(side("westBound"), road.gml("cd")) == west);
  CHECK(outcome(side("aligned"), road.gml("cd")) == east);
  CHECK(outcome(side("opposite"), road.point()) == west);
  CHECK_THAT(outcome(side("westBound"), road.point()),
             Contains(road.version == 2 ? "and yet" : west));
  CHECK_THAT(outcome(side("northBound"), road.point("")), Contains("needs a bearing"));
  CHECK_THAT(outcome(side("clockwise"), road.point("")), Contains("either side"));
  CHECK_THAT(outcome(side("bothWays"), road.point()), Contains("both directions"));
  CHECK_THAT(outcome(side("uphill"), road.point()), Contains("not understood"));

  const std::string one = road.index(1);
  CHECK(outcome(one, road.described("oppositeCarriageway") + road.point()) == west);
  CHECK(outcome(one, road.described("flyover") + road.point()) == east);
  CHECK_THAT(outcome(one, road.described("cycleTrack") + road.point()),
             Contains("not on the road"));
  CHECK_THAT(outcome(one, road.described("serviceRoad") + road.point()), Contains("beside"));
  CHECK_THAT(outcome(one, road.described("towpath") + road.point()), Contains("not understood"));

  const auto two = [&](const char* first, const char* second) {
    return road.index(1, nest("measurementSide", first)) +
           road.index(2, nest("measurementSide", second));
  };
  CHECK(outcome(two("eastBound", "westBound"), road.point("")) == "20 east, 40 west");
  CHECK(outcome(two("opposite", "aligned"), road.gml("cd")) == "40 east, 20 west");
  CHECK(outcome(two("eastBound", "bothWays"), road.point()) == east);
  CHECK_THAT(outcome(two("innerRing", "outerRing"), road.point()), Contains("told apart"));

  const auto coded = [&](const std::string& code) {
    return nest("measurementSite id='" + code + "'/measurementSiteLocation",
                nest("alertCPoint/alertCDirection/alertCDirectionCoded", code) + road.point(""));
  };
  CHECK_THAT(
      reason(put(road, "sites",
                 road.payload("MeasurementSiteTable", coded("positive") + coded("negative")))),
      Contains("gives both directions one place"));
}

TEST_CASE("OpenLR's offsets are measured along the road", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  const auto reference = [&](const std::string& offsets) {
    return nest("openlrLocationReferencePoint",
                nest("openlrCoordinate", road.degrees('a')) +
                    nest("openlrLineAttributes/openlrBearing", "90")) +
           nest("openlrLastLocationReferencePoint/openlrCoordinate", road.degrees('f')) +
           nest("openlrOffsets", offsets);
  };
  const auto line = [&](const char* start, const char* end) {
    return nest(road.pick("linearExtension/openlrExtendedLinear/firstDirection",
                          "openlrLinear/firstDirection"),
                reference(nest("openlrPositiveOffset", start) + nest("openlrNegativeOffset", end)));
  };
  // The two lines have the same reference points.
  road.send_elaborated(road.elaborated(line("2000", "2000"), road.travel_time(360)) +
                       road.elaborated(line("4000", "1000"), road.travel_time(90)));
  CHECK(road.speed_on("bc") == road.free);
  CHECK(road.speed_on("cd") == 20);
  CHECK(road.speed_on("de") == 40);
  CHECK(road.speed_on("ef") == road.free);
  CHECK_THAT(reason(road.send_site("", line("4000", "4000"))), Contains("no length"));

  road.send_site("", nest("openlrPointLocationReference",
                          nest("openlrOrientation", "againstLineDirection") +
                              reference(nest("openlrPositiveOffset", "3000"))));
  road.send_values({{1, road.speed(20)}});
  CHECK(road.speed_on("ln") == road.free);
  CHECK(road.speed_on("nl") == 20);
}

TEST_CASE("A DATEX II travel time is for the whole of its itinerary", "[detectors]") {
  const DatexSpeeds road(GENERATE(2, 3));
  std::string members;
  for (const auto& [number, ends] : {std::pair(0, "cm"), {1, "md"}}) {
    const std::string member =
        nest(fmt::format("predefinedLocation id='{}'/location", ends), road.gml(ends));
    members += road.version == 2
                   ? nest(fmt::format("predefinedLocation index='{}'", number), member)
                   : member;
  }
  const std::string container =
      road.pick("predefinedLocationContainer", "predefinedLocationReference");
  REQUIRE(applied_by(put(road, "places",
                         road.payload("PredefinedLocations",
                                      nest(container + " xsi:type='PredefinedItinerary' id='r'",
                                           members)))) == 3);
  const auto to = [](const std::string& id) {
    return "<predefinedLocationReference id='" + id + "'/>";
  };
  const auto along = [](const std::string& first, const std::string& second) {
    return nest("locationContainedInItinerary index='1'/location", second) +
           nest("locationContainedInItinerary index='0'/location", first);
  };
  const auto timed = [&](const std::string& location) {
    return road.elaborated(location, road.travel_time(360));
  };
  for (const std::string& location :
       Words{"<predefinedItineraryReference id='r'/>", along(to("cm"), to("md")),
             along(road.gml("cm"), road.gml("md"))}) {
    CAPTURE(location);
    CHECK(applied_by(road.send_elaborated(timed(location))) == 1);
    CHECK(road.speed_on("cm") == 20);
    CHECK(road.speed_on("md") == 20);
  }
  road.send_elaborated(timed(to("md")) + timed(along(to("cm"), to("md"))));
  CHECK(road.speed_on("cm") == 20);
  CHECK(road.speed_on("md") == 10);
  CHECK_THAT(reason(road.send_elaborated(timed(along(to("cm"), to("x"))))),
             Contains("'x' is an unknown site"));
  CHECK_THAT(reason(road.send_elaborated(timed(along(road.gml("cm"), nest("alertCLinear"))))),
             Contains("a part of its itinerary"));
  CHECK_THAT(reason(road.send_elaborated(timed(nest("locationContainedInGroup", to("cm")) +
                                               nest("locationContainedInGroup", to("md"))))),
             Contains("in no order"));
}

}  // namespace edsger::test
