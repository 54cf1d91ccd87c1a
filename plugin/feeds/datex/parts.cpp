#include "plugin/feeds/datex/parts.hpp"

#include <utility>

#include "plugin/feeds/fields.hpp"

namespace edsger::plugin::feeds::datex {
namespace {

/// The elements that we know and do not read, since none of them narrows whom a record binds, where
/// or when. They come from the schemas and from the extensions of the publishers in docs/feeds.md.
bool is_harmless(std::string_view name) {
  static const WordList names =
      // Of any record
      "situationRecordCreationReference situationRecordCreationTime situationRecordObservationTime "
      "situationRecordFirstSupplierVersionTime severity safetyRelatedMessage source urlLink "
      "nonGeneralPublicComment informationManagerOverride areaOfInterest urgency periodName "
      // Of operators' actions and works
      "actionOrigin actionPlanIdentifier automaticallyInitiated publicTransportAlternative "
      "roadworksDuration roadworksDurationClassification roadworksIdentifier roadworksScale "
      "urgentRoadworks maintenanceVehicles numberOfSubjects streetWorksType "
      "generalMessageToRoadUsers trafficManuallyDirectedBy minimumCarOccupancy "
      "reroutingItineraryDescription signedRerouting alternativeRouteIdentifier entry exit "
      "roadOrJunctionNumber alternativeRoute genericSituationRecordName speed "
      // Of events
      "numberOfVehiclesWaiting relativeTrafficFlow trafficFlowCharacteristics trafficTrendType "
      "accidentCause collisionType totalNumberOfPeopleInvolved totalNumberOfVehiclesInvolved "
      "vehicleInvolved groupOfVehiclesInvolved groupOfPeopleInvolved numberOfObstructions alive "
      "depth involvedVehicleType vehicleProblemCause obstructingVehicle venueName "
      "precipitationDetail visibility pollution temperature wind "
      "humidity pressure roadSurfaceConditionMeasurements "
      // Of an impact
      "residualLaneWidth delaysType classifiedDelay "
      // Of a location: its names, and other ways to give it
      "externalReferencing locationDescription sequentialRampNumber namedArea roadInformation "
      "locationPrecision geographicDescriptor directionPurpose houseNumberSide description "
      "administrativeAreaOfLinearSection administrativeAreaOfPoint heightGradeOfLinearSection "
      "heightGradeOfPoint tpegLinearLocationType tpegSimplePointLocationType "
      "tpegFramedPointLocationType openlrPointLocationReference openlrPointAlongLine "
      "openlrPoiWithAccessPoint openlrGeoCoordinate roadName roadNumber junction "
      // Of the Dutch and German extensions
      "observationDetermination observationReport roadsideReferencePoint laneStatusCoded "
      "extendedLaneStatusCoded roadworksLayout";
  return names.contains(name);
}

/// Such as <_impactExtension>, <impactExtended> or <extendedLinear>.
bool wraps_an_extension(std::string_view name, Element element) {
  return name.find("xten") != std::string_view::npos && element.text().empty() &&
         (name.find("xtension") != std::string_view::npos ||
          name.find("xtended") != std::string_view::npos);
}

}  // namespace

std::string_view value_of(Element element) {
  const std::string_view extended = element.attribute("_extendedValue");
  return element.text() == "_extended" && !extended.empty() ? extended : element.text();
}

Parts::Parts(Element element, Record& record) : record_(record) {
  add_children(element, 0);
}

void Parts::add_children(Element element, int depth) {
  constexpr int deepest_extension = 4;
  for (const Element child : element.children()) {
    if (depth < deepest_extension && wraps_an_extension(child.name(), child)) {
      add_children(child, depth + 1);
    } else {
      left_.emplace_back(child.name(), child);
    }
  }
}

Element Parts::take(std::string_view name) {
  for (auto& [own, element] : left_) {
    if (element && own == name) return std::exchange(element, {});
  }
  return {};
}

std::vector<Element> Parts::take_all(std::string_view name) {
  std::vector<Element> taken;
  for (auto& [own, element] : left_) {
    if (element && own == name) taken.push_back(std::exchange(element, {}));
  }
  return taken;
}

std::optional<double> Parts::take_number(std::string_view name, double highest) {
  return read_number(name, take(name).text(), 0, highest);
}

void Parts::report_the_rest() {
  for (const auto& [name, element] : std::exchange(left_, {})) {
    if (element && !is_harmless(name)) record_.not_understood(an_element, name);
  }
}

}  // namespace edsger::plugin::feeds::datex
