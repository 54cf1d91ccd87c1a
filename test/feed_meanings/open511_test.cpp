#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "plugin/feeds/interpret.hpp"
#include "plugin/feeds/read.hpp"
#include "test/feed_meanings/road.hpp"

namespace edsger::test::road {
namespace {

std::string part(std::string_view ends, std::string_view direction, std::string_view state,
                 std::string_view more = "") {
  return fmt::format(
      "{{'name': 'Main', 'from': '{}', 'to': '{}', 'direction': '{}', 'state': '{}'{}}}", ends[0],
      ends[1], direction, state, more);
}

std::vector<traffic::IncidentReport> open511_reports(
    const std::string& body, const plugin::feeds::SourceSettings& settings = {}) {
  static const auto rules = traffic::Profile::load("none").feed_rules;
  const TimeZone zone("UTC");
  const auto publication = plugin::feeds::read_publication(body, 1 << 20, settings, zone);
  return plugin::feeds::Interpreter{*rules, zone, "s", publication.format, monday}
      .interpret(publication.records.at(0))
      .reports;
}

/// The day of the month and the time in UTC at which each incident starts and ends.
std::string open511_times(std::string_view schedule, std::string_view exceptions,
                          std::string_view zone = "UTC") {
  std::vector<std::string> times;
  for (const auto& report : open511_reports(open511(
           part("AB", "E", "CLOSED"),
           fmt::format(
               "'timezone': '{}', 'schedule': {{'recurring_schedules': [{}], 'exceptions': [{}]}}",
               zone, schedule, exceptions)))) {
    times.push_back(format_instant(report.start.value()).substr(8, 8) + '/' +
                    format_instant(report.end.value()).substr(8, 8));
  }
  return fmt::format("{}", fmt::join(times, " "));
}

std::string daily(std::string_view first, std::string_view last, std::string_view from,
                  std::string_view until) {
  return fmt::format(
      "{{'start_date': '2026-{}', 'end_date': '2026-{}', 'daily_start_time': '{}', "
      "'daily_end_time': '{}'}}",
      first, last, from, until);
}

}  // namespace

TEST_CASE("Open511 closes a side only if every part of its geometry is closed", "[meanings]") {
  const Road map;
  const std::string sidewalk = ", 'impacted_systems': ['SIDEWALK']";
  for (const auto& [expected, one, other] : std::vector<std::array<std::string, 3>>{
           {"slower slower", part("AB", "BOTH", "CLOSED"), part("BC", "BOTH", "ALL_LANES_OPEN")},
           {"slower open", part("AB", "E", "SOME_LANES_CLOSED"), part("BC", "E", "CLOSED")},
           {"slower slower", part("AB", "E", "CLOSED"), part("BC", "W", "CLOSED")},
           {"slower open", part("AB", "E", "CLOSED"), part("BC", "E", "CLOSED", sidewalk)},
           {"slower slower", part("AB", "E", "CLOSED"), part("AB", "BOTH", "ALL_LANES_OPEN")},
           {"closed closed", part("AB", "BOTH", "CLOSED"), part("BC", "BOTH", "CLOSED")},
           {"closed open", part("AB", "E", "CLOSED"), part("BC", "E", "CLOSED")},
           {"closed open", part("AB", "E", "CLOSED"), part("AB", "E", "ALL_LANES_OPEN", sidewalk)},
           {"closed slower", part("AB", "E", "CLOSED"), part("BA", "W", "ALL_LANES_OPEN")}}) {
    CAPTURE(one, other);
    CHECK(map.after(open511(one + "," + other)) == expected);
    CHECK(map.after(open511(other + "," + one)) == expected);
  }
  CHECK(open511_reports(open511(part("AB", "E", "CLOSED") + "," + part("BC", "E", "CLOSED")))
            .size() == 1);
  CHECK(map.after(open511(part("AB", "E", "CLOSED", ", 'lanes_open': 1"))) == "slower open");
}

TEST_CASE("Open511's lanes, speeds and causes", "[meanings]") {
  const std::string lanes = ", 'lanes_open': 3, 'lanes_closed': 1";
  const std::string turns = open511(part("AB", "E", "SINGLE_LANE_ALTERNATING", lanes));
  CHECK(Road().after(turns) == "slower slower");
  CHECK(open511_reports(turns).at(0).speed_factor == 0.4);
  const auto factor = [](const std::string& more) {
    return open511_reports(open511(part("AB", "E", "SOME_LANES_CLOSED", more))).at(0).speed_factor;
  };
  CHECK(factor(lanes) > factor(", 'lanes_open': 1, 'lanes_closed': 3"));
  CHECK(factor(", 'lanes_open': 1") == 0.7);

  const std::string limited =
      open511(part("AB", "E", "ALL_LANES_OPEN",
                   ", 'restrictions': [{'restriction_type': 'SPEED', 'value': 25}, "
                   "{'restriction_type': 'SPEED', 'value': 40}]"));
  CHECK(in_kmh(open511_reports(limited).at(0).speed.value()) == Approx(25));
  CHECK(in_kmh(open511_reports(limited, {.in_miles = true}).at(0).speed.value()) ==
        Approx(40.2336));
  const std::string spill =
      open511(part("AB", "E", "SOME_LANES_CLOSED"), "'event_subtypes': ['SPILL']", "INCIDENT");
  CHECK(open511_reports(spill).at(0).kind == traffic::IncidentKind::incident);
}

TEST_CASE("An exception of Open511 replaces what starts on its date", "[meanings]") {
  const std::string nights = daily("06-23", "06-25", "22:00", "05:00");
  CHECK(open511_times(nights, "'2026-06-24'") == "23T22:00/24T05:00 25T22:00/26T05:00");
  CHECK(open511_times(nights, "'2026-06-23', '2026-06-25'") == "24T22:00/25T05:00");
  CHECK(open511_times(nights, "'2026-06-24 09:00-10:00 23:00-01:00', '2026-06-25'") ==
        "23T22:00/24T05:00 24T09:00/24T10:00 24T23:00/25T01:00");
  CHECK(open511_times(daily("06-23", "06-23", "09:00", "10:00"),
                      "'2026-06-27 08:00-09:00', '2026-06-27 12:00-13:00'") ==
        "23T09:00/23T10:00 27T08:00/27T09:00 27T12:00/27T13:00");
  const std::string days = daily("06-23", "06-27", "00:00", "23:59");
  CHECK(open511_times(days, "") == "23T00:00/28T00:00");
  CHECK(open511_times(days, "'2026-06-26', '2026-06-24 09:00-10:00'") ==
        "23T00:00/24T00:00 24T09:00/24T10:00 25T00:00/26T00:00 27T00:00/28T00:00");
  // The clocks go back in this night.
  CHECK(open511_times(daily("10-24", "10-24", "22:00", "05:00"), "", "Europe/Amsterdam") ==
        "24T20:00/25T04:00");
}

TEST_CASE("The dialects of 511 SF Bay and DriveBC", "[meanings]") {
  const Road map;
  const auto bay_area = [](std::string_view direction, std::string_view lanes,
                           std::string_view subtype) {
    return json(fmt::format(
        "{{'events': [{{'id': '511.org/1', 'event_type': 'CONSTRUCTION', 'event_subtypes': ['{}'], "
        "'severity': 'Severe', 'geography': {{'type': 'Point', 'coordinates': [5.02, 52]}}, "
        "'+closure_geography': {}, '+source_type': 'CHP', 'roads': [{{'direction': '{}', 'state': "
        "'CLOSED', '+lane_type': '{}', '+lane_status': 'closed'}}], 'schedule': {{'intervals': "
        "['2026-06-22T09:30Z/']}}}}]}}",
        subtype, geojson, direction, lanes));
  };
  CHECK(map.after(bay_area("Westbound", "All lanes", "Utility work")) == "open closed");
  CHECK(map.after(bay_area("Eastbound and Westbound", "All lanes", "Repaving")) == "closed closed");
  CHECK(map.after(bay_area("Eastbound", "Left lane", "Utility work")) == "slower open");
  CHECK(map.after(bay_area("Eastbound", "All lanes", "Test message")) == "open open");
  CHECK(map.after(xml("open511/events/event",
                      xml("id", "drivebc.ca/1") + xml("event_type", "INCIDENT") +
                          xml("protected:ivr_message", "Closed") +
                          xml("geography/gml:MultiCurve/gml:curveMember/gml:LineString/gml:posList",
                              "52 5.02 52 5.04") +
                          xml("roads/road", xml("direction", "W") + xml("state", "CLOSED")))) ==
        "open closed");
}

}  // namespace edsger::test::road
