#include "src/routing/journey/traffic_change.hpp"

#include <unordered_map>

#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::routing {

using namespace graph;
using traffic::Incident;
using traffic::MeasuredLayer;
using traffic::Snapshot;

namespace {

bool any_marked(const IdVector<EdgeId, bool>& marks, std::span<const EdgeId> edges) {
  return !marks.empty() && std::ranges::any_of(edges, [&](EdgeId edge) { return marks[edge]; });
}

}  // namespace

TrafficChange::TrafficChange(const traffic::Model& model, const Snapshot& before,
                             const Snapshot& after)
    : roads_(model.roads()),
      global_(before.conditions.global_state != after.conditions.global_state ||
              before.conditions.announced != after.conditions.announced) {
  if (before.incidents != after.incidents) compare_incidents(*before.incidents, *after.incidents);
  if (before.measured != after.measured) compare_measurements(before, after);
  if (before.conditions.section_states == after.conditions.section_states) return;
  for (const SectionId section : roads_.sections.ids()) {
    if (before.conditions.state_of(section) != after.conditions.state_of(section))
      states_.push_back(section);
  }
}

bool TrafficChange::has_incidents_on(std::span<const EdgeId> edges) const {
  return any_marked(incidents_, edges);
}

bool TrafficChange::bears_on(std::span<const EdgeId> edges,
                             std::span<const SectionId> sections) const {
  const auto has_changed = [&](SectionId id) { return std::ranges::binary_search(states_, id); };
  return global_ || any_marked(cleared_, edges) || any_marked(measured_, edges) ||
         (!states_.empty() && std::ranges::any_of(sections, has_changed));
}

void TrafficChange::mark(Marks& marks, Heading heading) const {
  marks.resize(roads_.edges.size());
  roads_.for_each_edge(heading, [&](EdgeId edge) { marks[edge] = true; });
}

void TrafficChange::compare_incidents(const traffic::IncidentSet& before,
                                      const traffic::IncidentSet& after) {
  const auto mark_covers = [&](Marks& marks, const Incident& incident) {
    for (const traffic::Cover& cover : incident.covers) mark(marks, cover.stretch.heading);
  };
  std::unordered_map<std::string_view, const Incident*> gone;
  for (const auto& incident : before.all()) gone.emplace(incident->report.id, incident.get());
  for (const auto& incident : after.all()) {
    const auto old = gone.find(incident->report.id);
    if (old != gone.end() && (old->second == incident.get() ||
                              to_json(old->second->report) == to_json(incident->report))) {
      gone.erase(old);
    } else {
      mark_covers(incidents_, *incident);
    }
  }
  for (const auto& [id, incident] : gone) {
    mark_covers(incidents_, *incident);
    mark_covers(cleared_, *incident);
  }
}

/// A reading that has only grown older, or that is about the same again, is no change.
void TrafficChange::compare_measurements(const Snapshot& before, const Snapshot& after) {
  const auto pace_on = [](const Snapshot& snapshot, Heading heading) {
    double sum = 0;
    if (!snapshot.measured) return sum;
    const MeasuredLayer& layer = *snapshot.measured->layer;
    for (const MeasuredLayer::Piece& piece : layer.on(heading))
      sum += (piece.to_m - piece.from_m) * (piece.excess.pace(1, 1, layer.steps.front().decay) - 1);
    return sum;
  };
  constexpr double noticeable = 0.05;  // of the time at free flow
  for (const Snapshot* snapshot : {&before, &after}) {
    if (!snapshot->measured) continue;
    for (const Heading heading : snapshot->measured->layer->listed) {
      if (std::abs(pace_on(before, heading) - pace_on(after, heading)) >
          noticeable * roads_.length(heading.link()).count())
        mark(measured_, heading);
    }
  }
}

}  // namespace edsger::routing
