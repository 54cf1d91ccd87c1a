#include <climits>

#include <fmt/core.h>

#include "plugin/feeds/datex/lines.hpp"
#include "plugin/feeds/fields.hpp"
#include "plugin/feeds/geometry.hpp"
#include "plugin/speeds/datex/reading.hpp"

// MeasurementSiteTablePublication and PredefinedLocationsPublication.

namespace edsger::plugin::speeds::datex {
namespace {

using feeds::datex::Way;

/// The indexes of a site's speeds and travel times in one direction.
struct Side {
  /// Of DirectionEnum. Empty if the indexes do not say.
  std::string_view word;
  std::vector<int> of_all;
  std::vector<int> of_cars;
};

const feeds::Vocabulary<bool>& kinds_with_speed() {
  static const feeds::Vocabulary<bool> words{
      // MeasuredOrDerivedDataTypeEnum
      {true, "trafficSpeed travelTimeInformation"},
      {false,
       "humidityInformation individualVehicleMeasurements pollutionInformation "
       "precipitationInformation pressureInformation radiationInformation "
       "roadSurfaceConditionInformation temperatureInformation trafficConcentration trafficFlow "
       "trafficGap trafficHeadway trafficStatusInformation visibilityInformation windInformation"}};
  return words;
}

std::optional<Way> way_of_side(std::string_view word, Reading& reading) {
  feeds::Record remarks;
  const auto way = feeds::datex::direction_words().read("measurementSide", word, remarks);
  reading.heed(remarks);
  if (way == Way::both) throw Error(std::string(of_both_ways));
  return way;
}

/// `usual_lanes` are those of the site's location.
void add_index(Element indexed, const std::vector<Element>& usual_lanes, std::vector<Side>& sides,
               Reading& reading) {
  constexpr std::size_t most_sides = 8;
  const Element inner = indexed[indexed.name()];
  feeds::Record remarks;
  Parts parts(inner ? inner : indexed, remarks);
  const auto has_speed = parts.take("specificMeasurementValueType", kinds_with_speed());
  reading.heed(remarks);
  if (has_speed != true) return;
  const auto index = feeds::read_number("index", indexed.attribute("index"), INT_MIN, INT_MAX);
  if (!index) throw Error("it has no index");
  check_period(parts.take("period"));
  const std::vector<Element> lanes = parts.take_all("specificLane");
  extent_of_lanes(lanes.empty() ? usual_lanes : lanes, reading);
  const bool of_all =
      is_of_all_vehicles(parts.take_all("specificVehicleCharacteristics"), {}, reading);
  const std::string_view word = value_of(parts.take("measurementSide"));
  way_of_side(word, reading);
  for (const char* name : {"accuracy", "smoothingFactor", "computationMethod",
                           "defaultMeasurementHeight", "axleCharacteristics"})
    parts.take(name);
  parts.report_the_rest();
  reading.heed(remarks);

  auto side = std::ranges::find(sides, word, &Side::word);
  if (side == sides.end() && sides.size() == most_sides) throw Error("it has too many sides");
  if (side == sides.end()) side = sides.insert(side, {word});
  (of_all ? side->of_all : side->of_cars).push_back(static_cast<int>(*index));
}

std::vector<Side> sides_of(Element record, const Place& place, Reading& reading) {
  const std::vector<Element> indexes = record.children("measurementSpecificCharacteristics");
  if (indexes.empty()) {
    extent_of_lanes(place.lanes, reading);
    return {Side()};
  }
  std::vector<Side> sides;
  std::string cause;
  for (const Element indexed : indexes) {
    try {
      add_index(indexed, place.lanes, sides, reading);
    } catch (const Error& error) {
      if (cause.empty()) cause = fmt::format(": {}", error.what());
    }
  }
  if (sides.empty()) throw Error("it measures no speed of cars on a driving lane" + cause);
  return sides;
}

/// Where the indexes name a side, the location's own direction only shows how the road runs.
traffic::Site on_side(traffic::Site site, std::string_view word, bool is_of_index,
                      Reading& reading) {
  if (way_of_side(word, reading) == Way::opposite) turn_round(site);
  const std::optional<Degrees> compass = feeds::compass_bearing(word);
  if (!compass) return site;
  const std::optional<Degrees> own = bearing_of(site);
  const Degrees angle = own ? graph::angle_between(*own, *compass) : 90_deg;
  if (!own || (site.is_point() && is_of_index && angle > 45_deg && angle <= 135_deg)) {
    site.bearing = compass;
    site.signposted = true;
  } else if (angle > 135_deg) {
    if (site.is_point() && !is_of_index)
      throw Error(fmt::format("it is {}, and yet has a bearing of {:g}°", word, own->count()));
    turn_round(site);
  }
  return site;
}

/// A record with values for several directions gives a site for each.
void add_record(Element record, const std::vector<Element>& members,
                traffic::CodedDirections& codes, Reading& reading) {
  const Place place = read_place(members, reading);
  if (place.site.line.empty()) throw Error("its place is not given in coordinates");
  std::vector<traffic::Site> sites;
  for (const Side& side : sides_of(record, place, reading)) {
    const bool is_of_index = !side.word.empty();
    const std::string_view word = is_of_index ? side.word : value_of(record["measurementSide"]);
    traffic::Site site = on_side(place.site, word, is_of_index, reading);
    for (const traffic::Site& other : sites) {
      if (other.line == site.line &&
          (other.bearing == site.bearing || !other.bearing || !site.bearing))
        throw Error("its values are for several sides of the road, which cannot be told apart");
    }
    site.id = id_of_side(read_site_id(record.attribute("id")), sites.size());
    site.channels = side.of_all.empty() ? side.of_cars : side.of_all;
    if (!site.channels.empty()) site.version = parse_number(record.attribute("version"));
    if (site.is_point()) {
      const std::string_view code = value_of(members.front().find("alertCDirectionCoded"));
      codes.add(site, code.empty() ? word : code);
    }
    sites.push_back(std::move(site));
  }
  std::ranges::move(sites, std::back_inserter(reading.batch.sites));
}

/// Version 2 wraps each location of an itinerary in an element with its index.
std::vector<Element> predefined_in(Element container) {
  std::vector<Element> members =
      feeds::datex::in_order_of_index(container.find_all("predefinedLocation"));
  for (Element& member : members) {
    if (const Element inner = member["predefinedLocation"]) member = inner;
  }
  return members;
}

std::vector<Element> locations_of(Element record) {
  for (const char* name : {"measurementSiteLocation", "location", "itinerary"}) {
    if (record[name]) return members_of(record[name]);
  }
  std::vector<Element> members = predefined_in(record);
  for (Element& member : members) member = member["location"];
  return members;
}

}  // namespace

void read_sites(Element payload, Reading& reading) {
  std::vector<Element> records = payload.find_all("measurementSiteRecord");
  std::ranges::copy(payload.find_all("measurementSite"), std::back_inserter(records));
  for (const char* name :
       {"predefinedLocationContainer", "predefinedLocationReference", "predefinedLocationSet"}) {
    for (const Element container : payload.children(name)) {
      if (container["location"] || container["itinerary"] ||
          container.type() == "PredefinedItinerary")
        records.push_back(container);
      std::ranges::copy(predefined_in(container), std::back_inserter(records));
    }
  }
  for (const Element record : records) {
    if (record["location"]) reading.predefined.emplace(record.attribute("id"), record["location"]);
  }
  const std::string unreal =
      feeds::datex::why_not_real(payload["headerInformation"]["informationStatus"]);
  // A table that is sent as a test must not replace the real one.
  if (unreal.empty()) reading.batch.is_site_table = true;
  traffic::CodedDirections codes;
  for (const Element record : records) {
    add_or_skip(reading.batch, [&](std::string& id) {
      id = read_site_id(record.attribute("id"));
      if (!unreal.empty()) throw Error(unreal);
      add_record(record, locations_of(record), codes, reading);
    });
  }
  for (const auto& [id, reason] : codes.drop_doubtful(reading.batch.sites))
    reading.batch.skipped.push_back({id, reason});
}

}  // namespace edsger::plugin::speeds::datex
