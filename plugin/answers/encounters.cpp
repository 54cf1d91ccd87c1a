#include "plugin/answers/encounters.hpp"

#include <algorithm>

#include "plugin/answers/geojson.hpp"

namespace edsger::plugin {

std::string road_of(const graph::RoadGraph& roads, const traffic::Incident& incident) {
  const auto first = std::ranges::find(incident.covers, false, &traffic::Cover::spillback);
  return first != incident.covers.end() ? std::string(road_label(roads, first->stretch)) : "";
}

bool passes(std::span<const graph::Stretch> road, const traffic::Cover& cover) {
  return std::ranges::any_of(road, [&](const graph::Stretch& own) {
    return own.heading == cover.stretch.heading &&
           std::max(own.from, cover.stretch.from) < std::min(own.to, cover.stretch.to);
  });
}

void write_encounters(JsonWriter& json, const graph::RoadGraph& roads,
                      std::span<const routing::Encounter> encounters,
                      std::span<const graph::Stretch> road) {
  const auto is_reached = [&](const traffic::Cover& cover) {
    return !cover.spillback && passes(road, cover);
  };
  json.key("incidents").begin_array();
  for (const routing::Encounter& encounter : encounters) {
    const traffic::Incident& incident = *encounter.incident;
    json.begin_object().key("id").string(incident.report.id);
    json.key("kind").string(
        traffic::incident_kind_names.at(static_cast<std::size_t>(incident.report.kind)));
    json.key("road").string(road_of(roads, incident));
    json.key("approach_only").boolean(std::ranges::none_of(incident.covers, is_reached));
    json.key("probability_on_arrival").number(encounter.probability_on_arrival, 4);
    json.key("expected_delay").number(encounter.expected_delay.count(), 1);
    json.end_object();
  }
  json.end_array();
}

void write_encounters(JsonWriter& json, const graph::RoadGraph& roads,
                      const routing::Route& route) {
  std::vector<graph::Stretch> road;
  if (!route.outlook.encounters.empty()) {
    for (const routing::Leg& leg : route.legs) {
      for (const routing::Drive& drive : leg.drives)
        road.push_back({roads.edges[drive.edge].heading, drive.from, drive.to});
    }
  }
  write_encounters(json, roads, route.outlook.encounters, road);
}

}  // namespace edsger::plugin
