#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"
#include "plugin/speeds/datex/reading.hpp"

// One value: its <basicData>, and what stands round that. Speeds are in km/h and times in seconds.

namespace edsger::plugin::speeds::datex {
namespace {

constexpr std::string_view no_result = "it is an error, impossible, or of no vehicles";

void pass_over(Parts& parts, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) parts.take_all(name);
}

/// Publishers mark a lane with no result by <dataError>, by -1, or by a count of 0 vehicles.
LaneValue read_figure(Element figure, bool is_speed) {
  const std::optional<double> value = parse_number(figure[is_speed ? "speed" : "duration"].text());
  const std::optional<double> count = parse_number(figure.attribute("numberOfInputValuesUsed"));
  if (!value || *value < 0 || (count && *count <= 0) || figure["dataError"].is_true() ||
      (is_speed ? kmh(*value) > fastest_reading : *value == 0))
    throw Error(std::string(no_result));
  for (const char* name : {"supplierCalculatedDataQuality", "accuracy"}) {
    if (parse_number(figure.attribute(name)) == 0) throw Error(fmt::format("its {} is 0", name));
  }
  LaneValue lane{.value = Seconds(*value)};
  if (is_speed) lane.value = kmh(*value);
  if (count) lane.weight = std::min(*count, 1e6);
  return lane;
}

void check_faults(Parts& holder) {
  // Whatever its type and severity, each fault says that values are missing or cannot be trusted.
  for (const char* name :
       {"measurementEquipmentFault", "elaboratedDataFault", "physicalQuantityFault"}) {
    const Element fault = holder.take(name);
    if (!fault) continue;
    const std::string_view type =
        value_of(fault[name] ? fault[name] : fault["physicalQuantityFaultType"]);
    throw Error(fmt::format("it has a fault{}{:.40}", type.empty() ? "" : ": ", type));
  }
  if (const Element reliable = holder.take("source")["reliable"]; reliable && !reliable.is_true())
    throw Error("its source is marked as unreliable");
}

/// Returns the time of a value that gives no other.
std::optional<Instant> check_validity(Element validity, const Reading& reading) {
  if (value_of(validity["validityStatus"]) == "suspended") throw Error("it is suspended");
  const Element times = validity["validityTimeSpecification"];
  if (times["validPeriod"] || times["exceptionPeriod"])
    throw Error("it holds for recurring periods, as a typical value does");
  const std::optional<Instant> end = time_of_data(times["overallEndTime"], reading.document.zone);
  // An end that has passed closes the period that was measured.
  if (end && end <= reading.publication.published) return end;
  return time_of_data(times["overallStartTime"], reading.document.zone);
}

void check_travel_time_type(Parts& data) {
  static const feeds::Vocabulary<bool> measured{
      // TravelTimeTypeEnum
      {true, "best estimated instantaneous reconstituted sum"},
      {false, "predictor profile"}};
  if (data.take("travelTimeType", measured) == false)
    throw Error("it is a forecast or a typical time, and no measurement");
}

}  // namespace

std::optional<Instant> time_of_data(Element element, const TimeZone& zone) {
  // Version 3 gives a moment, a period or both. The end of a period is the nearest to now.
  for (const Element one : {element["period"]["endOfPeriod"], element["timeValue"],
                            element["period"]["startOfPeriod"], element}) {
    if (one.text().empty()) continue;
    if (const std::optional<Instant> time = feeds::parse_feed_time(one.text(), zone)) return time;
    throw Error(fmt::format("'{:.40}' is no time", one.text()));
  }
  return std::nullopt;
}

Element current_data(Element holder, const Reading& reading) {
  const std::vector<Element> all = holder.children("basicData");
  if (all.size() < 2) return holder["basicData"];
  return std::ranges::max(all, {}, [&](Element data) {
    const auto time = time_of_data(data["measurementOrCalculationTime"], reading.document.zone);
    const std::optional<Instant> published = reading.publication.published;
    return std::tuple(lack_of_speed(data).empty(), !published || time <= published, time);
  });
}

std::string_view lack_of_speed(Element data) {
  if (data["averageVehicleSpeed"] || data["travelTime"]) return {};
  if (data["trafficStatus"]) return "it gives only a status of the traffic, and no speed";
  if (data["individualVehicleSpeed"] || data["speed"])
    return "it gives only the speed of a single vehicle";
  if (data["speedPercentile"] || data["minimumSpeed"] || data["maximumSpeed"])
    return "it gives only percentiles of the speed, and no mean";
  for (const char* name : {"freeFlowTravelTime", "normallyExpectedTravelTime", "freeFlowSpeed",
                           "normallyExpectedSpeed", "travelTimeDelay"}) {
    if (data[name]) return "it gives only what is usual or a delay, and no speed or travel time";
  }
  return "it gives no speed and no travel time";
}

void check_standstill(const LaneValue& lane) {
  const Speed* speed = std::get_if<Speed>(&lane.value);
  if (speed != nullptr && *speed == 0_kmh && !lane.weight) throw Error(std::string(no_result));
}

Quantity read_quantity(Element holder, Element data, Reading& reading) {
  feeds::Record remarks;
  Parts around(holder, remarks);
  Parts within(data, remarks);
  if (around.take("forecast").is_true()) throw Error("it is a forecast, and no measurement");
  check_faults(around);
  const Element speed = within.take("averageVehicleSpeed");
  Quantity quantity{{read_figure(speed ? speed : within.take("travelTime"), bool(speed))}};
  check_travel_time_type(within);
  check_period(within.take("measurementOrCalculationPeriod"));

  const Element changes = around.take("locationCharacteristicsOverride");
  if (changes["reversedFlow"].is_true()) throw Error("its lane is driven the other way for now");
  extent_of_lanes(changes.children("measurementLanesOverride"), reading);
  if (!is_of_all_vehicles(within.take_all("forVehiclesWithCharacteristicsOf"),
                          within.take_all("vehicleType"), reading))
    quantity.channel.extent = LaneValue::Extent::some_vehicles;

  const std::optional<Instant> valid_at = check_validity(around.take("validity"), reading);
  quantity.time = time_of_data(within.take("measurementOrCalculationTime"), reading.document.zone);
  if (!quantity.time) quantity.time = valid_at;
  quantity.location = around.take("pertinentLocation");
  if (const Element own = within.take("pertinentLocation")) quantity.location = own;

  pass_over(around, {"basicData", "measurementEquipmentTypeUsed"});
  pass_over(within, {"speedPercentile", "normallyExpectedSpeed", "minimumSpeed", "maximumSpeed",
                     "travelTimeTrendType", "freeFlowTravelTime", "normallyExpectedTravelTime",
                     "travelTimeDelay", "freeFlowSpeed"});
  around.report_the_rest();
  within.report_the_rest();
  reading.heed(remarks);
  return quantity;
}

}  // namespace edsger::plugin::speeds::datex
