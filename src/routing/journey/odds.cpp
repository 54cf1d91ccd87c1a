#include "src/graph/snap_at.hpp"
#include "src/routing/evaluate/opening_hours.hpp"
#include "src/routing/journey/navigator.hpp"

// How a Navigator prices the roads that a journey has.

namespace edsger::routing {

using namespace graph;

Seconds Odds::driving() const {
  if (is_blocked()) return forever;
  Seconds sum(0);
  for (const Leg& leg : route.legs) sum += leg.duration;
  return sum;
}

Query Navigator::query_for(const JourneyPlan& plan, Instant departure) const {
  return {.now = now,
          .departs_in = std::max(Seconds(0), departure - now),
          .excluded = plan.excluded,
          .vehicle = plan.vehicle,
          .path = plan.path};
}

Whereabouts Navigator::locate(const Journey& journey) const {
  constexpr Seconds longest_guess = std::chrono::minutes(3);
  constexpr Seconds standing(30);
  const JourneyTrack& track = journey.track;
  const Instant as_of = journey.as_of(now);
  if (journey.log.at_stop) return {as_of, std::max(as_of, journey.due_to_leave()), 0_m};
  Whereabouts found{as_of, as_of, track.along};
  const JourneyRoads& own = *journey.roads;
  if (own.legs.empty() || track.fixes.empty()) return found;
  const Instant seen = track.fixes.back().time;
  if (as_of - seen < Seconds(1) || (track.halt && seen - track.halt->time >= standing))
    return found;

  // Only a fix can show which way it has gone where the advice leaves the route.
  const auto fork =
      own.has_advice() ? own.legs.front().fork_from(roads, own.better.front()) : std::nullopt;
  Seconds left = std::min(as_of - seen, longest_guess);
  const Metres furthest = std::min(fork.value_or(Metres(infinity)), track.along + 200_kmh * left);
  const Leg ahead{own.legs.front().drives(roads, track.along, furthest)};
  const Query query = query_for(*journey.plan, now);
  const std::vector<Seconds> times =
      workspace.evaluator.time_drives({.model = model,
                                       .snapshot = snapshot,
                                       .query = query,
                                       .path = journey.plan->path,
                                       .under_way = {.moving = true}},
                                      {&ahead, 1});
  for (std::size_t i = 0; i < times.size() && left > Seconds(0); ++i) {
    const Drive& drive = ahead.drives[i];
    const Seconds time = drive.turn + times[i];
    found.along += (drive.to - drive.from) * (time > left ? left / time : 1);
    left -= time;
  }
  found.along = std::min(found.along, std::max(furthest, track.along));
  return found;
}

std::optional<Odds> Navigator::odds(const Journey& journey) const {
  if (journey.roads->legs.empty()) return std::nullopt;
  return price(journey, journey.roads->legs, locate(journey));
}

Odds Navigator::price(const Journey& journey, std::span<const JourneyLeg> legs,
                      Whereabouts from) const {
  const JourneyPlan& plan = *journey.plan;
  Odds odds{from, query_for(plan, from.sets_off)};
  Route& route = odds.route;
  // A service that is under way ends at `sets_off` on average, and cannot end before now.
  Stop& outset = odds.query.stops.emplace_back();
  if (journey.log.at_stop) {
    outset.service_stddev =
        std::min(plan.stops[journey.log.last_stop].service_stddev, odds.query.departs_in);
  }
  const auto add_waypoint = [&](const Leg& leg, bool end, const JourneyStop& stop, bool at_stop) {
    Snap snap =
        leg.drives.empty() ? snap_location(model.dataset(), {stop.on_road}, 0).snap
        : end
            ? snap_at(roads, roads.edges[leg.drives.back().edge].heading, leg.drives.back().to)
            : snap_at(roads, roads.edges[leg.drives.front().edge].heading, leg.drives.front().from);
    if (at_stop) snap.distance = distance(snap.location, snap.point = stop.point);
    route.waypoints.push_back(snap);
  };
  for (const JourneyLeg& own : legs) {
    const bool first = route.legs.empty();
    Leg& leg = route.legs.emplace_back(Leg{own.drives(roads, first ? from.along : 0_m)});
    for (const Drive& drive : leg.drives) {
      leg.distance += drive.to - drive.from;
      leg.weight += drive.penalty;
    }
    if (first) add_waypoint(leg, false, plan.stops[own.from_stop], journey.log.at_stop);
    add_waypoint(leg, true, plan.stops[own.to_stop], true);
    odds.query.stops.push_back(plan.stops[own.to_stop]);
  }

  const RulesMet met = apply_rules(model, snapshot, odds.query, workspace.pricing, route.legs);
  odds.trespass = met.trespass;
  route.outlook = workspace.evaluator.assess(
      {.model = model,
       .snapshot = snapshot,
       .query = odds.query,
       .path = plan.path,
       .under_way = {.moving = !journey.log.at_stop, .pace = journey.pace()}},
      route.legs);
  // The evaluator knows of reported closures, and not of roads that their hours have shut. Given
  // roads are priced as they stand, as by follow_road.
  if (met.open_legs < legs.size() && !plan.keeps_to_roads)
    strand_from(met.open_legs, route.outlook);
  for (std::size_t i = 0; i < legs.size(); ++i) {
    const Arrival& arrival = route.outlook.arrivals[i];
    if (arrival.mean < forever) continue;
    route.legs[i].duration = route.legs[i].weight = route.outlook.mean = forever;
    route.outlook.travel_time = arrival.time;
    route.outlook.all_on_time *= arrival.on_time;
  }
  return odds;
}

}  // namespace edsger::routing
