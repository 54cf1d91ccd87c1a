#include <map>

#include <fmt/core.h>

#include "plugin/answers/encounters.hpp"
#include "plugin/answers/geojson.hpp"
#include "plugin/answers/map_view.hpp"
#include "plugin/feeds/answers.hpp"
#include "plugin/osrm/parameters.hpp"
#include "plugin/services/all.hpp"
#include "plugin/store/rows.hpp"

namespace edsger::plugin {
namespace {

using traffic::Incident;

using Lines = std::vector<std::vector<graph::Coordinate>>;

void write_odds(JsonWriter& json, const Incident& incident, Instant now) {
  json.key("probability").number(incident.lifetime.probability(now), 4);
  json.key("expected_remaining_s")
      .number(incident.lifetime.expected_presence(now, never).count(), 0);
}

/// What the server made of a report.
void write_state(JsonWriter& json, const Call& call, const graph::RoadGraph& roads,
                 const Incident& incident, const Lines& lines) {
  json.key("state").begin_object();
  json.key("reported").string(format_instant(incident.reported));
  const std::string source = call.engine.repository->source_of(incident.report.id);
  if (!source.empty()) json.key("source").string(source);
  json.key("road").string(road_of(roads, incident));
  json.key("speed_kmh").number(in_kmh(incident.speed), 1);
  write_odds(json, incident, call.now);
  json.key("length_m").number(incident.length().count(), 1);
  json.key("side_unsure").boolean(incident.side_unsure);
  json.key("lines").begin_array();
  for (const auto& line : lines) write_points(json, line);
  json.end_array().end_object();
}

/// The report and its state in one flat table.
void write_feature_properties(JsonWriter& json, const graph::RoadGraph& roads,
                              const Incident& incident, Instant now) {
  write_incident_properties(json, incident);
  json.key("description").string(incident.report.description);
  json.key("road").string(road_of(roads, incident));
  json.key("closed").boolean(std::ranges::any_of(incident.covers, &traffic::Cover::closed));
  json.key("started").boolean(incident.lifetime.start <= now);
  json.key("reported").string(format_instant(incident.reported));
  write_odds(json, incident, now);
}

void write_unplaced(JsonWriter& json, const store::UnplacedIncident& unplaced) {
  const Incident& incident = *unplaced.incident;
  json.begin_object().key("id").string(incident.report.id).key("reason").string(unplaced.reason);
  json.key("reported").string(format_instant(incident.reported));
  if (!unplaced.source.empty()) json.key("source").string(unplaced.source);
  write_report(json.key("report").begin_object(), incident.report);
  json.end_object().end_object();
}

ApiError no_such_incident(const Call& call) {
  return {codes::not_found, fmt::format("There is no incident '{}'", call.url.rest)};
}

/// All of them, or the one that the path names.
Response list(Call& call) {
  const MapView view = MapView::take(call);
  call.url.options.refuse_the_rest();
  // Each is shown as it lies on the first dataset that has it.
  const Fleet fleet = call.host.fleet();
  std::map<std::string_view, std::pair<std::shared_ptr<const Incident>, const graph::RoadGraph*>>
      listed;
  const auto is_wanted = [&](const Incident& incident) {
    return (call.url.rest.empty() || call.url.rest == incident.report.id) &&
           !incident.lifetime.over(call.now);
  };
  for (const auto& engine : fleet) {
    const auto snapshot = engine->state.snapshot();
    for (const auto& incident : snapshot->incidents->all()) {
      if (is_wanted(*incident))
        listed.try_emplace(incident->report.id, incident, &engine->dataset.roads());
    }
  }
  store::UnplacedIncidents unplaced = *call.engine.repository->unplaced();
  std::erase_if(unplaced, [&](const auto& one) { return !is_wanted(*one.second.incident); });
  if (listed.empty() && unplaced.empty() && !call.url.rest.empty()) throw no_such_incident(call);
  const auto write_placed = [&](JsonWriter& json) {
    for (const auto& [id, placed] : listed) {
      const auto& [incident, roads] = placed;
      const Lines lines = incident->lines(*roads);
      if (!view.shows_any(lines)) continue;
      view.begin_item(json, id);
      if (view.is_geojson()) {
        write_feature_properties(json, *roads, *incident, call.now);
        write_lines(view.geometry(json), lines);
      } else {
        write_report(json, incident->report);
        write_state(json, call, *roads, *incident, lines);
      }
      json.end_object();
    }
  };
  return view.answer("incidents", std::nullopt, write_placed, [&](JsonWriter& json) {
    json.key("unplaced").begin_array();
    for (const auto& [id, one] : unplaced) write_unplaced(json, one);
    json.end_array();
  });
}

Response report(const Call& call) {
  const Value body = call.json_body();
  const Value* removal = body.find("restore");
  if (removal != nullptr) body.allow_only({"restore"});
  store::Repository& repository = *call.engine.repository;
  const store::Outcome outcome =
      removal != nullptr
          ? repository.put_back(store::read_removal(*removal, call.now + clock_skew), call.now)
          : repository.post(traffic::read_incidents(body), call.now);
  return ok([&](JsonWriter& json) { feeds::write_outcome(json, outcome); });
}

Response remove(const Call& call) {
  const auto removal = call.engine.repository->take_out(call.url.rest, call.now);
  if (!removal) throw no_such_incident(call);
  return ok([&](JsonWriter& json) {
    json.key("removed").string(call.url.rest);
    store::write_removal(json.key("undo").begin_object().key("restore"), *removal);
    json.end_object();
  });
}

Response answer_incidents(Call& call) {
  call.allow_methods({"GET", call.url.rest.empty() ? "POST" : "DELETE"});
  if (call.request.reads_only()) return list(call);
  call.url.options.refuse_the_rest();
  return call.request.method == "POST" ? report(call) : remove(call);
}

}  // namespace

Service incidents_service() {
  return {"incidents", "v1", answer_incidents};
}

}  // namespace edsger::plugin
