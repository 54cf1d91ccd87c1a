#include "src/routing/evaluate/route_steps.hpp"

#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::routing {

void RouteSteps::cut(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     std::span<const Leg> legs) {
  steps.clear();
  leg_ends_.clear();
  for (const Leg& leg : legs) append(model, snapshot, leg.drives, true);
}

void RouteSteps::append(const traffic::Model& model, const traffic::Snapshot& snapshot,
                        std::span<const Drive> drives, bool starts_leg) {
  const graph::RoadGraph& roads = model.roads();
  const traffic::IncidentSet& incidents = *snapshot.incidents;
  const traffic::Paces pieces{.measured =
                                  snapshot.measured ? snapshot.measured->layer.get() : nullptr};
  bool leaving = false;
  for (const Drive& drive : drives) {
    const graph::Edge& edge = roads.edges[drive.edge];
    const Covers covers = incidents.on(edge.heading);
    if (starts_leg) leaving = starts_inside_closure(roads, incidents, edge.heading, drive.from);
    Seconds pause = drive.turn;
    Seconds delay = &drive == drives.data()
                        ? Seconds(0)
                        : model.speeds().turn_delay((&drive - 1)->edge, drive.edge);
    const auto add = [&](const Part& part) {
      leaving = leaving && (part.length() == 0_m || still_closed(covers, part));
      steps.push_back({&drive, &edge, part, covers, std::exchange(pause, Seconds(0)),
                       std::exchange(delay, Seconds(0)), leaving,
                       std::exchange(starts_leg, false)});
      return true;
    };
    if (drive.from == drive.to) add({drive.from, drive.to, Seconds(0)});
    for_each_part(roads, model.speeds(), pieces, edge, covers, drive.from, drive.to, add);
  }
  leg_ends_.push_back(steps.size());
}

Seconds RouteSteps::terminal_delay(const traffic::SpeedTimeline& speeds,
                                   std::span<const Stop> stops, std::size_t leg) const {
  const auto halts_after = [&](std::size_t each) {
    return each + 1 == leg_count() || (!stops.empty() && stops[each + 1].halts());
  };
  if (!halts_after(leg) || !speeds.speeds().has_curves()) return Seconds(0);
  std::size_t first = leg;
  while (first > 0 && !halts_after(first - 1)) --first;
  const auto run = std::span(of_leg(first).begin(), of_leg(leg).end());
  if (run.empty()) return Seconds(0);
  Metres driven;
  for (const RouteStep& step : run) driven += step.part.length();
  return speeds.speeds().terminal_delay(run.front().drive->edge, run.back().drive->edge, driven,
                                        speeds.kind());
}

}  // namespace edsger::routing
