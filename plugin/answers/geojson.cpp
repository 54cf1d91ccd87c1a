#include "plugin/answers/geojson.hpp"

#include "plugin/directions/road_words.hpp"
#include "plugin/feeds/check/check.hpp"

namespace edsger::plugin {

using graph::Coordinate;

void write_points(JsonWriter& json, std::span<const Coordinate> points) {
  json.begin_array();
  for (const Coordinate point : points) traffic::write_coordinate(json, point);
  json.end_array();
}

void write_place(JsonWriter& json, std::span<const Coordinate> points) {
  if (points.empty()) {
    json.null();
    return;
  }
  const bool is_point = points.size() == 1;
  json.begin_object().key("type").string(is_point ? "Point" : "LineString").key("coordinates");
  if (is_point) {
    traffic::write_coordinate(json, points.front());
  } else {
    write_points(json, points);
  }
  json.end_object();
}

void write_lines(JsonWriter& json, std::span<const std::vector<Coordinate>> lines) {
  json.begin_object().key("type").string("MultiLineString").key("coordinates").begin_array();
  for (const std::vector<Coordinate>& line : lines) {
    // A line needs two positions, also where it is too short for its ends to differ.
    if (line.size() == 1) write_points(json, std::array{line.front(), line.front()});
    if (line.size() > 1) write_points(json, line);
  }
  json.end_array().end_object();
}

void write_incident_properties(JsonWriter& json, const traffic::Incident& incident) {
  const traffic::IncidentReport& report = incident.report;
  json.key("id").string(report.id);
  json.key("kind").string(traffic::incident_kind_names.at(static_cast<std::size_t>(report.kind)));
  json.key("effect").string(feeds::describe_effect(incident));
  json.key("speed_kmh").number(in_kmh(incident.speed), 2);
  json.key("length_m").number(incident.length().count(), 1);
  json.key("side_unsure").boolean(incident.side_unsure);
  if (report.start) json.key("start").string(format_instant(*report.start));
  if (report.end) json.key("end").string(format_instant(*report.end));
}

std::string_view road_label(const graph::RoadGraph& roads, const graph::Stretch& stretch) {
  return directions::short_label(roads, stretch.heading.link());
}

}  // namespace edsger::plugin
