#include "plugin/feeds/datex/types.hpp"

#include <fmt/format.h>

namespace edsger::plugin::feeds::datex {
namespace {

/// The elements whose values are types, in the order in which they decide. The traffic profile has
/// a rule for each of their values, or lists it as plain.
constexpr auto type_elements =
    std::to_array<std::string_view>({"drivingConditionType",
                                     "roadOrCarriagewayOrLaneManagementType",
                                     "generalNetworkManagementType",
                                     "abnormalTrafficType",
                                     "accidentType",
                                     "animalPresenceType",
                                     "authorityOperationType",
                                     "constructionWorkType",
                                     "disturbanceActivityType",
                                     "environmentalObstructionType",
                                     "equipmentOrSystemFaultType",
                                     "faultyEquipmentOrSystemType",
                                     "generalInstructionToRoadUsersType",
                                     "infrastructureDamageType",
                                     "nonWeatherRelatedRoadConditionType",
                                     "obstructionType",
                                     "poorEnvironmentType",
                                     "publicEventType",
                                     "reroutingManagementType",
                                     "roadMaintenanceType",
                                     "roadsideAssistanceType",
                                     "speedManagementType",
                                     "vehicleObstructionType",
                                     "weatherRelatedRoadConditionType",
                                     "winterEquipmentManagementType"});

/// The class of record that each cause would have. Empty if it says nothing of the traffic.
const Vocabulary<std::string_view>& cause_words() {
  static const Vocabulary<std::string_view> words{
      // CauseTypeEnum
      {"Accident", "accident earlierAccident"},
      {"AbnormalTraffic",
       "abnormalTraffic congestion holidayTraffic largeNumbersOfVisitors problemsAtBorderPost "
       "problemsAtCustomPost problemsOnLocalRoads rubberNecking shearWeightOfTraffic"},
      {"AnimalPresenceObstruction", "animalPresence"},
      {"AuthorityOperation", "authorityOperation"},
      {"ConstructionWorks", "constructionWork"},
      {"DisturbanceActivity",
       "disturbance radioactiveLeakAlert securityIncident terrorism toxicCloudAlert vandalism"},
      {"EnvironmentalObstruction", "environmentalObstruction"},
      {"EquipmentOrSystemFault", "equipmentFailure equipmentOrSystemFault technicalProblems"},
      {"GeneralInstructionOrMessageToRoadUsers", "instructionToRoadUsers"},
      {"GeneralNetworkManagement", "networkManagement"},
      {"GeneralObstruction", "earlierIncident obstruction"},
      {"InfrastructureDamageObstruction", "infrastructureDamageObstruction infrastructureFailure"},
      {"MaintenanceWorks", "roadMaintenance"},
      {"NonWeatherRelatedRoadConditions", "nonWeatherRelatedRoadConditions"},
      {"PoorEnvironmentConditions", "excessiveHeat pollutionAlert poorEnvironment poorWeather"},
      {"PublicEvent", "earlierEvent publicEvent roadsideEvent"},
      {"ReroutingManagement", "rerouting"},
      {"RoadOrCarriagewayOrLaneManagement", "roadOrCarriagewayOrLaneManagement"},
      {"RoadsideAssistance", "roadsideAssistance"},
      {"SpeedManagement", "speedManagement"},
      {"VehicleObstruction", "vehicleObstruction"},
      {"WeatherRelatedRoadConditions", "drivingConditions frost weatherRelatedRoadConditions"},
      {"WinterDrivingManagement", "winterEquipmentManagement"},
      {"",
       "other roadOperatorServiceDisruption roadsideServiceDisruption transitServiceDisruption"}};
  return words;
}

void add_types(const std::vector<Element>& elements, Record& record) {
  std::string words;
  for (const Element element : elements) {
    const std::string_view word = value_of(element);
    if (word.empty() || word == "other") continue;
    words += fmt::format("{}{:.100}", words.empty() ? "" : " ", word);
  }
  if (!words.empty()) record.types.push_back(std::move(words));
}

/// Whether it never holds for as long as a night and a day.
bool is_by_the_night(const Validity& validity) {
  const auto brief = [](Window window) {
    return window.end - window.start <= std::chrono::hours(16);
  };
  const auto nightly = [&](const Period& period) {
    return !period.hours.empty() || brief(period.window);
  };
  return brief(validity.overall) ||
         (!validity.periods.empty() && std::ranges::all_of(validity.periods, nightly));
}

/// What its types mean by the standard's definitions.
void define(Types& types, const Lanes& lanes, Record& record) {
  static const WordList events =
      "AbnormalTraffic Accident AnimalPresenceObstruction EnvironmentalObstruction "
      "GeneralObstruction VehicleObstruction";
  static const WordList both_ways =
      "roadBlocked roadPartiallyObstructed bridgeSwingInOperation closedPermanentlyForTheWinter "
      "singleAlternateLineTraffic";
  static const WordList leaves_open =
      "carriagewayPartiallyObstructed lanesPartiallyObstructed roadPartiallyObstructed contraflow "
      "intermittentShortTermClosures keepToTheLeft keepToTheRight lanesDeviated narrowLanes "
      "newRoadworksLayout rollingRoadBlock singleAlternateLineTraffic temporaryTrafficLights "
      "trafficBeingManuallyDirected convoyService passableWithCare SpeedManagement";
  static const WordList closes_lanes =
      "laneClosures lanesBlocked doNotUseSpecifiedLanesOrCarriageways";
  static const WordList opens_a_lane =
      "hardShoulderRunningInOperation useOfSpecifiedLanesOrCarriagewaysAllowed "
      "useSpecifiedLanesOrCarriageways hardShoulderRunningNotInOperation";
  const auto has = [&](const WordList& list) {
    return std::ranges::any_of(record.types,
                               [&](const std::string& type) { return list.contains(type); });
  };
  types.is_event = has(events);
  types.both_ways = has(both_ways);
  types.leaves_open = has(leaves_open);
  types.closes_lanes = has(closes_lanes);
  types.closes_carriageway = has("doNotUseSpecifiedLanesOrCarriageways");
  if (has("weightRestrictionInOperation heightRestrictionInOperation"))
    keep_to_large_vehicles(record);
  if (has("overnightClosures") && is_by_the_night(record.validity)) {
    record.types.emplace(record.types.begin(), "roadClosed");
  }
  if (lanes.extent == Lanes::Extent::beside && !has(opens_a_lane)) {
    record.types.insert(record.types.begin(), fmt::format("{:.100}OnShoulder", types.record_class));
  }
}

}  // namespace

Types read_types(Element element, Parts& parts, Element constriction, const Lanes& lanes,
                 Record& record) {
  Types types{element.type()};
  if (types.record_class.empty()) throw Error("it has no xsi:type");
  const Element cause = parts.take("cause");
  record.cause = value_of(cause["causeType"]);
  add_types({constriction, parts.take("trafficConstrictionType")}, record);
  for (const std::string_view name : type_elements) add_types(parts.take_all(name), record);
  if (types.record_class == "GenericSituationRecord") {
    for (const std::string_view name : type_elements) {
      add_types(cause["detailedCauseType"].children(name), record);
    }
    const std::string_view implied =
        cause_words().read("causeType", record.cause, record).value_or("");
    if (!implied.empty()) types.record_class = implied;
  }
  record.types.emplace_back(types.record_class);
  define(types, lanes, record);
  if (parts.take("underTraffic").is_true()) types.leaves_open = true;
  return types;
}

}  // namespace edsger::plugin::feeds::datex
