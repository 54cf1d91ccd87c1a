#include <sstream>

#include <catch2/catch.hpp>

#include "plugin/feeds/interpret.hpp"
#include "plugin/feeds/read.hpp"
#include "test/feed_meanings/road.hpp"

// Every value in enumerations.txt is put in its place in a record, which is then read.

namespace edsger::test::road {
namespace {

namespace feeds = plugin::feeds;

/// For each enumeration, a publication with @ in place of the value.
std::map<std::string, std::string> templates() {
  const auto in_closure = [](std::string_view path) { return closure(xml(path, "@")); };
  const auto in_place = [](std::string_view path) { return closure("", line + xml(path, "@")); };
  const auto in_description = [](std::string_view path) {
    return closure("", described(xml(path, "@")));
  };
  const auto in_days = [](std::string_view name) {
    return closure(times(xml("validPeriod/recurringDayWeekMonthPeriod", xml(name, "@"))));
  };
  const auto in_vehicles = [](std::string_view path) {
    return closure(for_vehicles(xml(path, "@")));
  };
  const auto in_zone = [](std::string_view members) {
    return work_zone(fmt::format("'vehicle_impact': 'all-lanes-closed', {}", members));
  };
  const auto in_road = [](std::string_view members) {
    return open511(fmt::format("{{'state': 'CLOSED', 'direction': 'E', {}}}", members));
  };
  const std::string closed_road = "{'state': 'CLOSED', 'direction': 'E'}";
  return {
      {"datex class", event("@", "")},
      {"datex AlertCDirectionEnum", in_place("alertCLinear/alertCDirection/alertCDirectionCoded")},
      {"datex ApplicableDaysWithinMonthEnum", in_days("applicableDaysWithinMonth")},
      {"datex CalendarWeekWithinMonthEnum", in_days("applicableCalenderWeekWithinMonth")},
      {"datex CarriagewayEnum", in_description("carriageway/carriageway")},
      {"datex CauseTypeEnum",
       event("GenericSituationRecord",
             xml("cause/causeType", "@") + xml("trafficConstrictionType", "roadBlocked"))},
      {"datex ComparisonOperatorEnum", in_vehicles("heightCharacteristic/comparisonOperator")},
      {"datex ComplianceOptionEnum", in_closure("complianceOption")},
      {"datex DayEnum", in_days("applicableDay")},
      {"datex DelayBandEnum", in_closure("impact/delays/delayBand")},
      {"datex DirectionEnum", in_closure("applicableForTrafficDirection")},
      {"datex InfrastructureDescriptorEnum", in_description("infrastructureDescriptor")},
      {"datex InstanceOfDayEnum", in_days("applicableInstanceOfDayWithinMonth")},
      {"datex LaneEnum", in_description("affectedCarriagewayAndLanes/lane")},
      {"datex LinearDirectionEnum",
       in_place("linearWithinLinearElement/directionRelativeOnLinearSection")},
      {"datex LoadTypeEnum", in_vehicles("loadType")},
      {"datex LoadType2Enum", in_vehicles("loadType2")},
      {"datex LocationDescriptorEnum", in_description("locationDescriptor")},
      {"datex MobilityTypeEnum", in_closure("mobility/mobilityType")},
      {"datex MonthOfYearEnum", in_days("applicableMonth")},
      {"datex OperatorActionStatusEnum", in_closure("operatorActionStatus")},
      {"datex PlacesEnum", in_closure("placesAtWhichApplicable")},
      {"datex ProbabilityOfOccurrenceEnum", in_closure("probabilityOfOccurrence")},
      {"datex RelativePositionOnCarriagewayEnum", in_description("positionOnCarriageway")},
      {"datex SpecialDayTypeEnum",
       closure(times(xml("exceptionPeriod/recurringSpecialDay/specialDayType", "@")))},
      {"datex TrafficTypeEnum", in_closure("applicableForTrafficType")},
      {"datex ValidityStatusEnum", in_closure("validity/validityStatus")},
      {"datex VehicleTypeEnum", in_vehicles("vehicleType")},
      {"datex VehicleType2Enum", in_vehicles("vehicleType2")},
      {"datex VehicleUsageEnum", in_vehicles("vehicleUsage")},
      {"datex WeekOfMonthEnum", in_days("applicableWeek")},
      {"datex WeightTypeEnum", in_vehicles("grossWeightCharacteristic/typeOfWeight")},
      {"wzdx Direction", work_zone("'vehicle_impact': 'all-lanes-closed'", "@")},
      {"wzdx EventStatus", in_zone("'event_status': '@'")},
      {"wzdx EventType", work_zone("'vehicle_impact': 'all-lanes-closed'", "eastbound", "@")},
      {"wzdx LaneStatus", in_zone("'lanes': [{'type': 'general', 'status': '@'}]")},
      {"wzdx LaneType", in_zone("'lanes': [{'type': '@', 'status': 'closed'}]")},
      {"wzdx RestrictionType", in_zone("'restrictions': [{'type': '@'}]")},
      {"wzdx UnitOfMeasurement",
       in_zone("'restrictions': [{'type': 'reduced-width', 'value': 9, 'unit': '@'}]")},
      {"wzdx VehicleImpact", work_zone("'vehicle_impact': '@'")},
      {"wzdx WorkZoneType", in_zone("'work_zone_type': '@'")},
      {"cifs type", cifs("", "@")},
      {"cifs subtype", cifs(xml("subtype", "@"))},
      {"cifs direction", cifs(xml("direction", "@"))},
      {"cifs status", cifs(xml("lanes/lane/status", "@"))},
      {"cifs day", cifs(xml("schedule/@", "00:00-24:00"))},
      {"waze type",
       json("{'alerts': [{'uuid': 'r', 'type': '@', 'location': {'x': 5.03, 'y': 52}}]}")},
      {"open511 status", open511(closed_road, "'status': '@'")},
      {"open511 event_type", open511(closed_road, "'severity': 'MINOR'", "@")},
      {"open511 event_subtype", open511(closed_road, "'event_subtypes': ['@']")},
      {"open511 certainty", open511(closed_road, "'certainty': '@'")},
      {"open511 state", open511("{'state': '@'}")},
      {"open511 direction", open511("{'state': 'CLOSED', 'direction': '@'}")},
      {"open511 impacted_system", in_road("'impacted_systems': ['@']")},
      {"open511 restriction_type",
       in_road("'restrictions': [{'restriction_type': '@', 'value': 9}]")}};
}

std::map<std::string, std::vector<std::string>> enumerations() {
  std::map<std::string, std::vector<std::string>> all;
  const std::string text = read_bytes(project_file("test/feed_meanings/enumerations.txt"));
  std::string name;
  for (const std::string_view row : split(text, '\n')) {
    if (row.starts_with('#') || row.empty()) continue;
    if (!row.starts_with(' ')) name = row.substr(0, row.find(':'));
    std::istringstream words(std::string(row.substr(row.find(':') + 1)));
    all[name].insert(all[name].end(), std::istream_iterator<std::string>(words), {});
  }
  return all;
}

struct Verdict {
  bool understood = true;
  bool closes = false;
};

Verdict verdict_on(std::string body, const std::string& value) {
  static const auto rules = traffic::Profile::load("none").feed_rules;
  for (std::size_t at = 0; (at = body.find('@')) != std::string::npos;) body.replace(at, 1, value);
  const feeds::Publication publication = feeds::read_publication(body);
  const feeds::Record& record = publication.records.at(0);
  Verdict verdict{record.status != feeds::Record::Status::unreadable};
  if (record.status != feeds::Record::Status::current) return verdict;
  try {
    const auto [reports, warnings, notes, schedule] =
        feeds::Interpreter{*rules, TimeZone("UTC"), "s", publication.format, monday}.interpret(
            record);
    verdict.understood =
        fmt::format("{}", fmt::join(warnings, "")).find("not understood") == std::string::npos;
    verdict.closes = std::ranges::count(reports, 0_kmh, &traffic::IncidentReport::speed) > 0;
  } catch (const Error& error) {
    verdict.understood = std::string_view(error.what()).find("no rule") == std::string_view::npos;
  }
  return verdict;
}

}  // namespace

TEST_CASE("Every value of every enumeration has a meaning, and any other closes no road",
          "[meanings]") {
  auto unused = templates();
  for (const auto& [name, values] : enumerations()) {
    constexpr std::string_view type = "datex type ";
    const std::string body = name.starts_with(type)
                                 ? event("Accident", xml(name.substr(type.size()), "@") +
                                                         xml("impact/capacityRemaining", "0"))
                                 : unused.at(name);
    unused.erase(name);
    std::vector<std::string> without_meaning;
    for (const std::string& value : values) {
      if (!verdict_on(body, value).understood) without_meaning.push_back(value);
    }
    CAPTURE(name, without_meaning);
    CHECK(without_meaning.empty());
    const Verdict made_up = verdict_on(body, "madeUp");
    CHECK_FALSE(made_up.understood);
    CHECK_FALSE(made_up.closes);
  }
  CHECK(unused.empty());
}

TEST_CASE("Periods on public holidays follow the calendar, if there is one", "[meanings]") {
  using namespace std::chrono;
  const auto rules = traffic::Profile::load("none").feed_rules;
  const TimeZone zone("Europe/Amsterdam");
  const auto windows = [&](std::string_view period, std::string_view day, bool with_calendar) {
    const std::string body =
        closure(times(xml("overallEndTime", "2026-06-28T00:00:00") +
                      xml(period, xml("recurringSpecialDay/specialDayType", day))));
    feeds::Interpreter interpreter{*rules, zone, "s", feeds::Format::datex, monday};
    if (with_calendar)
      interpreter.is_holiday = [](sys_days date) { return date == sys_days(2026y / June / 25); };
    const auto publication = feeds::read_publication(body, feeds::default_size_limit, {}, zone);
    std::string text;
    for (const auto& report : interpreter.interpret(publication.records.at(0)).reports) {
      text += fmt::format("until {:.13} at {}; ", format_instant(report.end.value()),
                          report.probability);
    }
    return text;
  };
  CHECK(windows("validPeriod", "publicHoliday", true) == "until 2026-06-25T22 at 1; ");
  CHECK(windows("validPeriod", "dayBeforePublicHoliday", true) == "until 2026-06-24T22 at 1; ");
  CHECK(windows("validPeriod", "dayFollowingPublicHoliday", true) == "until 2026-06-26T22 at 1; ");
  CHECK(windows("exceptionPeriod", "publicHoliday", true) ==
        "until 2026-06-24T22 at 1; until 2026-06-27T22 at 1; ");
  CHECK(windows("exceptionPeriod", "publicHoliday", false) == "until 2026-06-27T22 at 0.8; ");
  CHECK(windows("exceptionPeriod", "marketDay", true) == "until 2026-06-27T22 at 0.8; ");
  CHECK_THROWS_WITH(windows("validPeriod", "publicHoliday", false),
                    Catch::Contains("special days"));
}

}  // namespace edsger::test::road
