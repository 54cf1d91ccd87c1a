#include "plugin/answers/geojson.hpp"

#include "plugin/feeds/check/check.hpp"

namespace edsger::plugin::feeds {
namespace {

/// Null if it gives no coordinates.
void write_stated_places(JsonWriter& json, const Record& record) {
  std::vector<Report::Line> lines;
  Report::Line points;
  const auto add = [&](const Report::Place& place) {
    if (const auto* line = std::get_if<Report::Line>(&place)) lines.push_back(*line);
    if (const auto* spot = std::get_if<Report::Spot>(&place)) points.push_back(spot->location);
  };
  if (record.report) add(record.report->place);
  for (const Location& location : record.locations) add(location.place);
  if (!lines.empty()) return write_lines(json, lines);
  if (points.empty()) {
    json.null();
    return;
  }
  write_points(json.begin_object().key("type").string("MultiPoint").key("coordinates"), points);
  json.end_object();
}

/// Leaves the feature and its properties open.
void begin_feature(JsonWriter& json, const CheckedRecord& checked) {
  const Record& record = *checked.record;
  json.begin_object().key("type").string("Feature").key("properties").begin_object();
  json.key("record").string(record.id).key("applied").boolean(checked.why_skipped.empty());
  json.key("description").string(record.report ? record.report->description : record.description);
  write_texts(json, "why", checked.notes);
  write_texts(json, "warnings", checked.warnings);
}

}  // namespace

void write_texts(JsonWriter& json, std::string_view key, const std::vector<std::string>& texts) {
  json.key(key).begin_array();
  for (const std::string& text : texts) json.string(text);
  json.end_array();
}

std::string as_geojson(const FeedCheck& check) {
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("type").string("FeatureCollection");
  json.key("format").string(name_of(check.publication.format));
  json.key("now").string(format_instant(check.now));
  json.key("records").integer(std::ssize(check.records));
  json.key("applied").integer(static_cast<std::int64_t>(check.applied()));
  write_texts(json, "notes", check.publication.notes);
  json.key("features").begin_array();
  for (const CheckedRecord& checked : check.records) {
    for (const auto& incident : checked.incidents) {
      begin_feature(json, checked);
      write_incident_properties(json, *incident);
      json.key("probability").number(incident->report.probability, 4);
      write_lines(json.end_object().key("geometry"), incident->lines(check.roads));
      json.end_object();
    }
    if (!checked.incidents.empty()) continue;
    begin_feature(json, checked);
    json.key("reason").string(checked.why_skipped);
    write_stated_places(json.end_object().key("geometry"), *checked.record);
    json.end_object();
  }
  json.end_array().end_object();
  return text + '\n';
}

}  // namespace edsger::plugin::feeds
