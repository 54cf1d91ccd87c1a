#include "src/routing/search/cost_rules.hpp"

#include "edsger/graph/trace.hpp"

namespace edsger::routing {

void LiveRule::drive(Label& label, const graph::Edge& edge, Metres from, Metres to) const {
  const Covers covers = incidents_.on(edge.heading);
  for_each_part(edge, from, to, [&](const Part& part) {
    if (label.leaving_closure && !still_closed(covers, part)) label.leaving_closure = 0;
    label.time += time_of(edge, part, label.leaving_closure).first;
    return true;
  });
}

std::pair<Seconds, const traffic::IncidentSet::Entry*> LiveRule::time_of(
    const graph::Edge& edge, const Part& part, bool leaving_closure) const {
  Seconds usual = part.free_flow * pace(edge, part);
  if (part.section.valid()) usual /= forecast_.current_speed_factor(part.section);
  std::pair<Seconds, const traffic::IncidentSet::Entry*> slowest{usual, nullptr};
  for_each_cover(incidents_.on(edge.heading), part, leaving_closure, [&](const auto& entry) {
    if (!entry.incident->lifetime.in_force(now_)) return;
    const Seconds time = time_under(*entry.cover, part.length(), usual);
    if (slowest.second == nullptr || time > slowest.first) slowest = {time, &entry};
  });
  return slowest;
}

void ExpectedRule::drive_in_parts(Label& label, const graph::Edge& edge, Covers covers, Metres from,
                                  Metres to) {
  for_each_part(model_.roads(), model_.speeds(), speeds_.at(label.time).paces, edge, covers, from,
                to, [&](const Part& part) {
                  if (covers.empty()) {
                    label.leave_incidents();
                    const Seconds usual = part.free_flow + section_delay(label, part);
                    label.time = speeds_.finish(edge, part.from, part.to, label.time, usual);
                    return true;
                  }
                  // After a wait the section is as it is then, whenever the vehicle entered it.
                  if (passage_.enter(label, covers, part)) label.run.section = {};
                  if (label.time < forever)
                    passage_.cross(label, edge, part, part.free_flow + section_delay(label, part));
                  return label.time < forever;
                });
}

Seconds ExpectedRule::section_delay(Label& label, const Part& part) {
  constexpr float same_place = 0.5;  // metres
  SectionRun& run = label.run;
  if (!part.section.valid() || model_.sections().chain(part.section) == nullptr) {
    run.section = {};
    return Seconds(0);
  }
  const auto offset = static_cast<float>(part.section_offset.count());
  if (run.section != part.section || std::abs(run.reached_m - offset) > same_place) {
    run = {.section = part.section,
           .entered_m = offset,
           .curve = forecast_.delay_on_entering(part.section, label.time)};
  }
  run.reached_m = offset + static_cast<float>(part.length().count());
  const Seconds so_far = run.curve.after((run.reached_m - run.entered_m) /
                                         model_.roads().sections[run.section].length_m);
  const Seconds before(std::exchange(run.delay_s, static_cast<float>(so_far.count())));
  return std::max(Seconds(0), so_far - before);
}

bool starts_inside_closure(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                           graph::Heading heading, Metres offset) {
  // It does if the road that leads up to the point is closed.
  const auto closed_before = [&](graph::Heading along, Metres point) {
    return std::ranges::any_of(incidents.on(along), [&](const auto& entry) {
      return traffic::lets_out(entry) && entry.cover->stretch.from < point &&
             point <= entry.cover->stretch.to;
    });
  };
  if (offset > 0_m || incidents.on(heading).empty()) return closed_before(heading, offset);
  return std::ranges::any_of(graph::feeders(roads, heading), [&](graph::Heading feeder) {
    return closed_before(feeder, roads.length(feeder.link()));
  });
}

}  // namespace edsger::routing
