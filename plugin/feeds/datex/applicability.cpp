#include <fmt/core.h>

#include "plugin/feeds/datex/datex.hpp"
#include "plugin/feeds/geometry.hpp"

// The directions, places and kinds of traffic to which a measure of network management applies.

namespace edsger::plugin::feeds::datex {
namespace {

enum class Bound : std::uint8_t { through, local, by_destination };

const Vocabulary<Bound>& traffic_words() {
  static const Vocabulary<Bound> words{
      // TrafficTypeEnum
      {Bound::through, "throughTraffic"},
      {Bound::local, "accessOnlyTraffic localTraffic"},
      {Bound::by_destination,
       "destinedForAirport destinedForAirportArrivals destinedForAirportDepartures "
       "destinedForFerryService destinedForRailService holidayTraffic longDistanceTraffic "
       "regionalTraffic residentsOnlyTraffic visitorTraffic"}};
  return words;
}

enum class Site : std::uint8_t {
  /// A point is at it, and a line has it somewhere.
  feature,
  /// A kind of road or of surroundings, which a location may or may not be in.
  general,
  slip,
  off,
};

const Vocabulary<Site>& place_words() {
  static const Vocabulary<Site> words{
      // PlacesEnum
      {Site::feature,
       "aroundBendsInTheRoad atCustomsPosts atTollPlazas inGalleries inTunnels onBridges "
       "onElevatedSections onEnteringOrLeavingTunnels onFlyovers onPasses onRoundabouts "
       "onUndergroundSections onUnderpasses overTheCrestOfHills"},
      {Site::general,
       "atHighAltitudes inBuiltUpAreas inContraflowSections inForestedAreas inLowLyingAreas "
       "inRoadworksAreas inRuralAreas inShadedAreas inTheCityCentre inTheInnerCityAreas "
       "onDownHillSections onDualCarriagewaySections onEnteringTheCountry onLeavingTheCountry "
       "onMotorways onNonMotorways onSingleCarriagewaySections onUpHillSections other"},
      {Site::slip, "onSlipRoads"},
      {Site::off, "atRestAreas atServiceAreas"}};
  return words;
}

void narrow_to_direction(Location& location, Way way, std::string_view word, Record& record) {
  const bool has_side =
      location.direction == Report::Direction::stated && overall_bearing(location);
  if (way == Way::both) {
    location.direction = Report::Direction::both;
  } else if (const std::optional<Degrees> compass = compass_bearing(word)) {
    if (has_side && !runs_against(location, *compass)) return;
    if (has_side) record.note("its place runs against its direction, and is turned round");
    take_side_towards(location, *compass);
  } else if (way == Way::unknown || !has_side) {
    location.direction = Report::Direction::unknown;
  } else if (way == Way::opposite) {
    turn_round(location);
  }
}

void read_directions(Parts& parts, Record& record) {
  constexpr std::string_view name = "applicableForTrafficDirection";
  const std::vector<Element> elements = parts.take_all(name);
  std::optional<Way> first;
  for (const Element element : elements) {
    const std::string_view word = value_of(element);
    const Way way = direction_words().read(name, word, record).value_or(Way::unknown);
    const auto one = compass_bearing(word);
    const auto other = compass_bearing(value_of(elements.front()));
    // Two directions of one road are both, unless the compass shows them to be much the same.
    const bool differs = one && other ? graph::angle_between(*one, *other) > 90_deg
                                      : word != value_of(elements.front());
    if (!first) first = way;
    if (way == Way::both || (differs && way != Way::unknown && first != Way::unknown))
      first = Way::both;
  }
  if (!first) return;
  for (Location& location : record.locations) {
    narrow_to_direction(location, *first, value_of(elements.front()), record);
  }
}

void read_traffic_types(Parts& parts, Record& record) {
  const std::vector<Bound> bound = parts.take_all("applicableForTrafficType", traffic_words());
  if (std::ranges::count(bound, Bound::through) > 0) {
    record.through_traffic_only = std::ranges::count(bound, Bound::local) == 0;
  } else if (!bound.empty()) {
    record.doubt("it is for traffic with certain destinations");
  }
}

void read_places(Parts& parts, Record& record) {
  const std::vector<Site> sites = parts.take_all("placesAtWhichApplicable", place_words());
  if (sites.empty()) return;
  const auto all = [&](Site site) { return std::ranges::count(sites, site) == std::ssize(sites); };
  if (all(Site::off))
    return record.set_aside("it is not on the road, but at rest or service areas");
  for (Location& location : record.locations) {
    if (all(Site::slip)) {
      location.carriageway = Report::Carriageway::slip;
    } else if (!all(Site::feature) || !std::holds_alternative<Report::Spot>(location.place)) {
      record.doubt("it applies only at certain kinds of place");
    }
  }
}

}  // namespace

void read_applicability(Parts& parts, Record& record) {
  static const Vocabulary<bool> binding{// ComplianceOptionEnum
                                        {true, "mandatory"},
                                        {false, "advisory"}};
  if (!parts.take("complianceOption", binding).value_or(true))
    record.doubt(std::string(only_advice));
  if (parts.take("forNonMotorisedRoadUsers") && record.vehicles.empty()) {
    return record.set_aside("it is for road users without a motor");
  }
  read_directions(parts, record);
  read_traffic_types(parts, record);
  read_places(parts, record);
}

}  // namespace edsger::plugin::feeds::datex
