#include "src/routing/evaluate/route_steps.hpp"

#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::routing {

void RouteSteps::cut(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     std::span<const Leg> legs, std::span<const Stop> stops, traffic::PathKind path,
                     bool has_set_off) {
  steps.clear();
  leg_ends_.clear();
  terminal_delays.clear();
  for (Stint stint{.has_set_off = has_set_off}; const Leg& leg : legs) {
    append(model, snapshot, leg.drives, true);
    const bool halts = &leg == &legs.back() || stop_of(stops, leg_count()).halts();
    terminal_delays.push_back(stint.add(leg, halts, model.speeds(), path));
  }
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

}  // namespace edsger::routing
