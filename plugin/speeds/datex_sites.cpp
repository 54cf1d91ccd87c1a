#include "edsger/base/text.hpp"
#include "plugin/feeds/datex/lines.hpp"
#include "plugin/speeds/readers.hpp"

// DATEX II's MeasurementSiteTablePublication and PredefinedLocationsPublication, versions 2 and 3.

namespace edsger::plugin::speeds {

using feeds::Element;

namespace {

bool mentions(Element element, std::initializer_list<std::string_view> words) {
  const std::string text =
      lower_case(element.text().empty() ? element[element.name()].text() : element.text());
  return std::ranges::any_of(words,
                             [&](std::string_view word) { return text.find(word) != text.npos; });
}

/// The indexes of the speeds and travel times that are for all vehicles on a driving lane. A site
/// that has only classes of vehicles keeps those.
std::vector<int> channels_of_site(Element record) {
  std::vector<int> of_all;
  std::vector<int> of_classes;
  const std::vector<Element> channels = record.children("measurementSpecificCharacteristics");
  for (const Element channel : channels) {
    const double index = parse_number(channel.attribute("index")).value_or(0);
    const Element lane = channel.find("specificLane");
    if (index < 1 || index > 1e6 ||
        !mentions(channel.find("specificMeasurementValueType"), {"speed", "traveltime"}) ||
        mentions(lane["laneUsage"] ? lane["laneUsage"] : lane,
                 {"shoulder", "bus", "emergency", "layby", "cycle", "opposing"})) {
      continue;
    }
    const bool any = !channel.find("specificVehicleCharacteristics") ||
                     channel.find("vehicleType").text() == "anyVehicle";
    (any ? of_all : of_classes).push_back(static_cast<int>(index));
  }
  if (!channels.empty() && of_all.empty() && of_classes.empty())
    throw Error("it measures no speed on a driving lane");
  return of_all.empty() ? of_classes : of_all;
}

void add_datex_site(Element record, Element location, Batch& batch) {
  add_or_skip(batch, [&](std::string& id) {
    id = read_site_id(record.attribute("id"));
    traffic::Site site = read_datex_place(location);
    if (site.line.empty()) throw Error("its place is not given in coordinates");
    site.id = id;
    if (site.is_point() && !site.bearing)
      site.bearing = bearing_of_word(record["measurementSide"].text());
    site.channels = channels_of_site(record);
    batch.sites.push_back(std::move(site));
  });
}

}  // namespace

traffic::Site read_datex_place(Element location) {
  std::vector<Element> parts =
      feeds::datex::in_order_of_index(location.children("locationContainedInItinerary"));
  for (Element& part : parts) part = part["location"];
  if (parts.empty()) parts.push_back(location);
  traffic::Site site;
  for (const Element part : parts) {
    feeds::Record remarks;  // of what would narrow an incident, and says nothing of a site
    feeds::datex::Parts children(part, remarks);
    const std::optional<feeds::Location> found =
        feeds::datex::read_shape(children, remarks).location;
    if (!found) continue;
    if (const auto* spot = std::get_if<feeds::Report::Spot>(&found->place)) {
      site.line.push_back(spot->location);
      site.bearing = spot->bearing;
    } else if (const auto* line = std::get_if<feeds::Report::Line>(&found->place)) {
      site.line.insert(site.line.end(), line->begin(), line->end());
    }
  }
  site.line.erase(std::unique(site.line.begin(), site.line.end()), site.line.end());
  if (!site.is_point()) site.bearing.reset();
  // The first point of an OpenLR reference looks along the road.
  const std::optional<double> along = parse_number(location.find("openlrBearing").text());
  if (site.is_point() && !site.bearing && along && 0 <= *along && *along <= 360) {
    const bool against = mentions(location.find("openlrOrientation"), {"against"});
    site.bearing = Degrees(std::fmod(*along + (against ? 180 : 0), 360));
  }
  site.on_slip_road = mentions(location.find("carriageway"), {"slip", "connecting"});
  return site;
}

void read_datex_sites(Element payload, Batch& batch) {
  batch.is_site_table = true;
  for (const char* name : {"measurementSiteRecord", "measurementSite"}) {
    for (const Element record : payload.find_all(name))
      add_datex_site(record, record["measurementSiteLocation"], batch);
  }
  for (const char* name :
       {"predefinedLocationContainer", "predefinedLocationReference", "predefinedLocationSet"}) {
    for (const Element container : payload.children(name)) {
      if (container["location"]) add_datex_site(container, container["location"], batch);
      for (const Element member : container.find_all("predefinedLocation")) {
        const Element record = member["predefinedLocation"] ? member["predefinedLocation"] : member;
        add_datex_site(record, record["location"], batch);
      }
    }
  }
}

}  // namespace edsger::plugin::speeds
