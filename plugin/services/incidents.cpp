#include <map>

#include <fmt/core.h>

#include "plugin/feeds/answers.hpp"
#include "plugin/services/all.hpp"

namespace edsger::plugin {
namespace {

using traffic::Incident;

/// What the server made of a report.
void write_state(JsonWriter& json, const graph::RoadGraph& roads, const Incident& incident,
                 Instant now) {
  json.key("state").begin_object();
  json.key("reported").string(format_instant(incident.reported));
  json.key("speed_kmh").number(in_kmh(incident.speed), 1);
  json.key("probability").number(incident.lifetime.probability(now), 4);
  json.key("expected_remaining_s")
      .number(incident.lifetime.expected_presence(now, never).count(), 0);
  json.key("length_m").number(incident.length().count(), 1);
  json.key("side_unsure").boolean(incident.side_unsure);
  json.key("lines").begin_array();
  for (const auto& line : incident.lines(roads)) {
    json.begin_array();
    for (const graph::Coordinate point : line) traffic::write_coordinate(json, point);
    json.end_array();
  }
  json.end_array().end_object();
}

ApiError no_such_incident(const Call& call) {
  return {codes::not_found, fmt::format("There is no incident '{}'", call.url.rest)};
}

/// All of them, or the one that the path names.
Response list(const Call& call) {
  // Each is shown as it lies on the first dataset that has it.
  const Fleet fleet = call.host.fleet();
  std::map<std::string_view, std::pair<std::shared_ptr<const Incident>, const graph::RoadGraph*>>
      listed;
  for (const auto& engine : fleet) {
    const auto snapshot = engine->state.snapshot();
    for (const auto& incident : snapshot->incidents->all()) {
      const bool wanted = call.url.rest.empty() || call.url.rest == incident->report.id;
      if (wanted && !incident->lifetime.over(call.now))
        listed.try_emplace(incident->report.id, incident, &engine->dataset.roads());
    }
  }
  if (listed.empty() && !call.url.rest.empty()) throw no_such_incident(call);
  return ok([&](JsonWriter& json) {
    json.key("incidents").begin_array();
    for (const auto& [id, placed] : listed) {
      const auto& [incident, roads] = placed;
      write_report(json.begin_object(), incident->report);
      write_state(json, *roads, *incident, call.now);
      json.end_object();
    }
    json.end_array();
  });
}

Response report(const Call& call) {
  const store::Outcome outcome =
      call.engine.repository->post(traffic::read_incidents(call.json_body()), call.now);
  return ok([&](JsonWriter& json) { feeds::write_outcome(json, outcome); });
}

Response remove(const Call& call) {
  if (!call.engine.repository->remove(call.url.rest, call.now)) throw no_such_incident(call);
  return ok([&](JsonWriter& json) { json.key("removed").string(call.url.rest); });
}

Response answer_incidents(Call& call) {
  call.allow_methods({"GET", call.url.rest.empty() ? "POST" : "DELETE"});
  call.url.options.refuse_the_rest();
  if (call.request.method == "POST") return report(call);
  if (call.request.method == "DELETE") return remove(call);
  return list(call);
}

}  // namespace

Service incidents_service() {
  return {"incidents", "v1", answer_incidents};
}

}  // namespace edsger::plugin
