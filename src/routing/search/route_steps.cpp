#include "src/routing/search/route_steps.hpp"

namespace edsger::routing {

void RouteSteps::cut(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                     std::span<const Leg> legs) {
  steps.clear();
  leg_ends.clear();
  for (const Leg& leg : legs) append(roads, incidents, leg.drives, true);
}

void RouteSteps::cut(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                     std::span<const Drive> drives) {
  steps.clear();
  leg_ends.clear();
  append(roads, incidents, drives, false);
}

void RouteSteps::append(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                        std::span<const Drive> drives, bool starts_leg) {
  bool leaving = false;
  for (const Drive& drive : drives) {
    const graph::Edge& edge = roads.edges[drive.edge];
    const Covers covers = incidents.on(edge.heading);
    if (starts_leg) leaving = starts_inside_closure(roads, incidents, edge.heading, drive.from);
    Seconds pause = drive.turn;
    const auto add = [&](const Part& part) {
      leaving = leaving && (part.length() == 0_m || still_closed(covers, part));
      steps.push_back({&drive, &edge, part, covers, std::exchange(pause, Seconds(0)), leaving,
                       std::exchange(starts_leg, false)});
      return true;
    };
    if (drive.from == drive.to) add({drive.from, drive.to, Seconds(0)});
    for_each_part(roads, edge, covers, drive.from, drive.to, add);
  }
  leg_ends.push_back(steps.size());
}

}  // namespace edsger::routing
