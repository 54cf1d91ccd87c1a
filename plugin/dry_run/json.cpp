#include "plugin/answers/geojson.hpp"
#include "plugin/dry_run/reports.hpp"
#include "plugin/dry_run/words.hpp"
#include "plugin/feeds/check/check.hpp"

namespace edsger::plugin::dry_run {
namespace {

using feeds::write_texts;

/// Into an open object.
JsonWriter& write_volume(JsonWriter& json, const Volume& volume) {
  json.key("trips").integer(static_cast<std::int64_t>(volume.trips));
  return json.key("vehicles").number(volume.vehicles, 3);
}

void write_figures(JsonWriter& json, const std::optional<Figures>& figures) {
  if (!figures) {
    json.null();
    return;
  }
  json.begin_object().key("duration").number(figures->duration.count(), 1);
  json.key("p90").number(figures->p90.count(), 1);
  json.key("distance").number(figures->distance.count(), 1).end_object();
}

void write_outcome(JsonWriter& json, const Outcome& outcome, const DryRun& run) {
  const Trip& trip = outcome.trip;
  const Impact& impact = outcome.impact;
  json.begin_object().key("line").integer(static_cast<std::int64_t>(trip.line));
  json.key("id").string(trip.name);
  json.key("status").string(fate_names.at(static_cast<std::size_t>(impact.fate)));
  traffic::write_coordinate(json.key("from"), trip.from);
  traffic::write_coordinate(json.key("to"), trip.to);
  json.key("depart_at").string(format_instant(trip.departure));
  json.key("vehicles").number(trip.vehicles);
  write_figures(json.key("without"), impact.usual);
  write_figures(json.key("with"), impact.changed);
  const bool is_made = impact.fate != Fate::cut_off;
  json.key("delay").number(is_made ? impact.delay().count() : infinity, 1);
  json.key("extra_distance").number(is_made ? impact.extra_distance().count() : infinity, 1);
  json.key("wait").number(impact.changed ? impact.wait.count() : infinity, 1);
  write_texts(json, "via", via_names(outcome, run.dataset.roads()));
  write_texts(json, "incidents", cause_ids(outcome, run));
  json.end_object();
}

void write_totals(JsonWriter& json, const Summary& summary) {
  constexpr std::size_t most_worst = 10;
  constexpr std::chrono::hours hour(1);
  write_volume(json.begin_object(), summary.all);
  write_volume(json.key("affected").begin_object(), summary.affected).end_object();
  for (std::size_t i = 0; i < fate_names.size(); ++i)
    write_volume(json.key(fate_names.at(i)).begin_object(), summary.by_fate.at(i)).end_object();
  json.key("vehicle_hours_lost").number(summary.time_lost / hour, 3);
  json.key("vehicle_hours_waited").number(summary.time_waited / hour, 3);
  json.key("vehicle_km_added").number(summary.distance_added / 1_km, 3);
  json.key("worst_trips").begin_array();
  for (std::size_t i = 0; i < std::min(summary.affected.trips, most_worst); ++i)
    write_outcome(json, *summary.worst_first[i], summary.run);
  json.end_array().key("gaining_roads").begin_array();
  for (const Gain& gain : summary.gains) {
    write_volume(json.begin_object().key("road").string(gain.road), gain.volume);
    json.key("vehicle_km").number(gain.driven / 1_km, 3).end_object();
  }
  json.end_array().end_object();
}

/// Into an open object.
void write_notice(JsonWriter& json, std::size_t position, const Summary& summary) {
  const Notice& notice = summary.run.notices[position];
  json.key("id").string(notice.id).key("file").string(notice.file);
  json.key("description").string(notice.description).key("applied").boolean(notice.applies());
  if (!notice.applies()) {
    json.key("reason").string(notice.why_skipped);
    return;
  }
  const traffic::Incident& incident = *notice.first;
  json.key("effect").string(feeds::describe_effect(incident));
  json.key("place").string(feeds::describe_place(incident, summary.run.dataset.roads()));
  if (incident.report.start) json.key("start").string(format_instant(*incident.report.start));
  if (incident.report.end) json.key("end").string(format_instant(*incident.report.end));
  json.key("recurs").boolean(notice.recurs);
  write_texts(write_volume(json, summary.by_notice[position]), "warnings", notice.warnings);
}

JsonWriter& begin_feature(JsonWriter& json, std::string_view role) {
  json.begin_object().key("type").string("Feature").key("properties").begin_object();
  return json.key("role").string(role);
}

void end_feature(JsonWriter& json, const std::vector<feeds::Report::Line>& lines) {
  write_lines(json.end_object().key("geometry"), lines);
  json.end_object();
}

/// The parts of a road that carry the same trips are one feature.
void write_flows(JsonWriter& json, std::string_view role, const Flows& flows,
                 const graph::RoadGraph& roads) {
  std::map<std::pair<Volume, std::string>, std::vector<feeds::Report::Line>> alike;
  for (const auto& [heading, flow] : flows) {
    roads.append_shape(flow.stretch,
                       alike[{flow.volume, road_name(roads, heading.link())}].emplace_back());
  }
  for (auto& [key, lines] : alike) {
    std::erase_if(lines, [](const auto& line) { return line.size() < 2; });
    write_volume(begin_feature(json, role).key("road").string(key.second), key.first);
    end_feature(json, lines);
  }
}

}  // namespace

std::string as_json(const Summary& summary) {
  const DryRun& run = summary.run;
  std::string text;
  JsonWriter json(text);
  write_texts(json.begin_object().key("caveat").string(caveat), "warnings", summary.warnings);
  write_totals(json.key("summary"), summary);
  json.key("incidents").begin_array();
  for (std::size_t i = 0; i < run.notices.size(); ++i) {
    write_notice(json.begin_object(), i, summary);
    json.end_object();
  }
  json.end_array().key("trips").begin_array();
  for (const Outcome& outcome : run.outcomes) write_outcome(json, outcome, run);
  json.end_array().key("skipped_trips").begin_array();
  for (const auto& [line, reason] : run.skipped) {
    json.begin_object().key("line").integer(static_cast<std::int64_t>(line));
    json.key("reason").string(reason).end_object();
  }
  json.end_array().end_object();
  return text + '\n';
}

std::string as_geojson(const Summary& summary) {
  const DryRun& run = summary.run;
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("type").string("FeatureCollection").key("caveat").string(caveat);
  json.key("features").begin_array();
  write_flows(json, "usual", run.usual_flows, run.dataset.roads());
  write_flows(json, "diversion", run.diverted_flows, run.dataset.roads());
  for (const std::size_t position : summary.applied) {
    write_notice(begin_feature(json, "incident"), position, summary);
    end_feature(json, run.notices[position].lines);
  }
  json.end_array().end_object();
  return text + '\n';
}

}  // namespace edsger::plugin::dry_run
