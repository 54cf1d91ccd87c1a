#include "plugin/answers/waits.hpp"

#include "plugin/answers/geojson.hpp"

namespace edsger::plugin {
namespace {

struct Wait {
  /// The road that opens, from where the vehicle stands.
  graph::Stretch road;
  Seconds duration;
  /// Null if it opens by its hours.
  const routing::Encounter* closure = nullptr;
};

/// The first part of a stretch that an incident closes.
std::optional<graph::Stretch> closed_part(const traffic::Incident& incident, graph::Stretch road) {
  std::optional<graph::Stretch> first;
  for (const traffic::Cover& cover : incident.covers) {
    if (!cover.closed() || cover.stretch.heading != road.heading) continue;
    const graph::Stretch both{road.heading, std::max(road.from, cover.stretch.from),
                              std::min(road.to, cover.stretch.to)};
    if (both.from < both.to && (!first || both.from < first->from)) first = both;
  }
  return first;
}

std::vector<Wait> waits_of(const graph::RoadGraph& roads, const routing::Route& route) {
  constexpr Seconds least(1);  // a closure that is all but sure to be missed costs less
  std::vector<const routing::Encounter*> closures;
  for (const routing::Encounter& encounter : route.outlook.encounters) {
    if (encounter.expected_wait >= least) closures.push_back(&encounter);
  }
  std::vector<Wait> waits;
  for (const routing::Leg& leg : route.legs) {
    for (const routing::Drive& drive : leg.drives) {
      const graph::Stretch road{roads.edges[drive.edge].heading, drive.from, drive.to};
      if (drive.wait > Seconds(0)) waits.push_back({road, drive.wait});
      std::erase_if(closures, [&](const routing::Encounter* closure) {
        const auto closed = closed_part(*closure->incident, road);
        if (closed) waits.push_back({*closed, closure->expected_wait, closure});
        return closed.has_value();
      });
    }
  }
  return waits;
}

}  // namespace

void write_waits(JsonWriter& json, const graph::RoadGraph& roads, const routing::Route& route) {
  const std::vector<Wait> waits = waits_of(roads, route);
  if (waits.empty()) return;
  json.key("waits").begin_array();
  for (const auto& [road, duration, closure] : waits) {
    std::vector<graph::Coordinate> line;
    roads.append_shape(road, line);
    json.begin_object().key("duration").number(duration.count(), 1);
    if (!line.empty()) traffic::write_coordinate(json.key("location"), line.front());
    json.key("road").string(road_label(roads, road));
    if (closure != nullptr) {
      json.key("incident").string(closure->incident->report.id);
      const Instant end = closure->incident->lifetime.end;
      if (end < never) json.key("end").string(format_instant(end));
    }
    json.end_object();
  }
  json.end_array();
}

}  // namespace edsger::plugin
