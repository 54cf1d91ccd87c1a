#include "plugin/store/history.hpp"

#include <fmt/core.h>

#include "edsger/base/time.hpp"
#include "plugin/answers/encounters.hpp"

namespace edsger::plugin::store {

bool looks_like_formula(std::string_view text) {
  return text.find_first_of("=+-@\t\r") == 0;
}

std::string csv_cell(std::string text) {
  if (looks_like_formula(text)) text.insert(text.begin(), '\'');
  if (text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::optional<Queue> queue_of(const graph::RoadGraph& roads, const traffic::Incident& incident) {
  if (std::holds_alternative<traffic::IncidentReport::Segment>(incident.report.place)) return {};
  if (incident.covers.empty()) return {};
  // The history is of queues that there were, for all traffic.
  const traffic::IncidentReport& report = incident.report;
  if (report.probability < 1 || !report.vehicles.empty() || report.through_traffic_only) return {};
  const std::vector<graph::Coordinate> line = incident.lines(roads).front();
  if (line.size() < 2) return {};
  return Queue{line.back(), graph::bearing(line[line.size() - 2], line.back()),
               graph::length_of(line), road_of(roads, incident)};
}

Instant end_of(const traffic::Lifetime& lifetime, Instant now) {
  if (!lifetime.over(now)) return now;
  if (lifetime.end <= now && !lifetime.clearance) return lifetime.end;
  return lifetime.confirmed + lifetime.expected_presence(lifetime.confirmed, now);
}

void export_history(Store& store, Instant since,
                    const std::function<void(std::string_view)>& write) {
  write("start,end,kind,lon,lat,bearing,length_m,road\n");
  store.read_history([&](const PastIncident& past) {
    if (past.start < since) return;
    const Queue& queue = past.queue;
    write(fmt::format("{},{},{},{:.6f},{:.6f},{},{:.0f},{}\n", format_instant(past.start),
                      format_instant(past.end),
                      traffic::incident_kind_names.at(static_cast<std::size_t>(past.kind)),
                      queue.head.lon(), queue.head.lat(), std::lround(queue.bearing.count()) % 360,
                      std::max(1.0, queue.length.count()), csv_cell(queue.road)));
  });
}

}  // namespace edsger::plugin::store
