#include "edsger/routing/given_route.hpp"

#include "src/graph/access.hpp"
#include "src/graph/snap_at.hpp"

namespace edsger::routing {

using namespace graph;

GivenRoute follow_road(Router& router, const traffic::Model& model,
                       const traffic::Snapshot& snapshot, const Query& asked,
                       std::span<const Stretch> road) {
  Query query = asked;
  query.path = asked.path.value_or(traffic::PathKind::known);
  const RoadGraph& roads = model.roads();
  GivenRoute given;
  const auto note = [&](const Stretch& stretch, bool banned_turn) {
    given.violations.push_back(
        {snap_at(roads, stretch.heading, stretch.from).location, banned_turn});
  };
  Leg& leg = given.route.legs.emplace_back();
  for (const Stretch& stretch : road) {
    Drive drive{roads.edge_of(stretch.heading), stretch.from, stretch.to};
    if (!leg.drives.empty() && stretch.from == 0_m) {
      const Edge& before = roads.edges[leg.drives.back().edge];
      const auto turns = roads.turns[leg.drives.back().edge];
      const auto turn = std::ranges::find(
          turns, stretch.heading, [&](const Turn& next) { return roads.edges[next.to].heading; });
      if (turn != turns.end()) {
        drive = {turn->to, stretch.from, stretch.to, turn->time(), {}, turn->penalty()};
      } else if (stretch.heading != before.heading.reversed()) {  // it may turn round at a stop
        note(stretch, true);
      }
    }
    leg.distance += stretch.length();
    leg.weight += drive.penalty;
    leg.drives.push_back(drive);
  }

  const std::vector<Seconds> times = router.time_drives(model, snapshot, query, given.route.legs);
  const Access access(model.dataset(), query.vehicle.get(), 0);
  bool was_closed = false;
  for (std::size_t i = 0; i < times.size(); ++i) {
    leg.duration += leg.drives[i].turn;
    const bool closed =
        leg.duration < forever &&
        access.passage(access.timetable(leg.drives[i].edge),
                       query.now + query.departs_in + leg.duration) == Passage::closed;
    if (!std::exchange(was_closed, closed) && closed) note(road[i], false);
    leg.duration += times[i];
  }
  leg.weight += leg.duration;
  given.route.waypoints = {snap_at(roads, road.front().heading, road.front().from),
                           snap_at(roads, road.back().heading, road.back().to)};
  given.route.outlook = router.evaluate(model, snapshot, query, given.route.legs);
  if (query.algorithm == Algorithm::edsger_star && leg.duration < forever) {
    leg.weight += given.route.outlook.mean - leg.duration;
    leg.duration = given.route.outlook.mean;
  }
  return given;
}

}  // namespace edsger::routing
