#include "src/routing/journey/navigator.hpp"

#include "src/graph/snap_at.hpp"

// How a Navigator finds roads. odds.cpp prices them.

namespace edsger::routing {

using namespace graph;

Waypoint Navigator::waypoint_at(Position position) const {
  return {snap_at(roads, position.heading, position.offset), {}, {position}, {position}};
}

std::optional<Waypoint> Navigator::waypoint_of(const JourneyPlan& plan, std::size_t stop,
                                               bool on_a_network) const {
  const Query timeless{.now = Instant(), .excluded = plan.excluded, .vehicle = plan.vehicle};
  return find_waypoint(model.dataset(), {plan.stops[stop].on_road},
                       Needs::of(timeless, stop + 1 < plan.stops.size(), stop > 0, on_a_network));
}

std::vector<Waypoint> Navigator::waypoints(const Journey& journey, Whereabouts from) const {
  const std::vector<JourneyLeg>& legs = journey.roads->legs;
  std::vector<Waypoint> found;
  const auto add_stop = [&](std::size_t stop) {
    if (auto waypoint = waypoint_of(*journey.plan, stop, false))
      found.push_back(std::move(*waypoint));
  };
  if (legs.empty()) return found;
  if (journey.log.at_stop || legs.front().edges.empty()) {
    add_stop(journey.log.last_stop);
  } else {
    found.push_back(waypoint_at(legs.front().position_at(roads, from.along)));
  }
  for (const JourneyLeg& leg : legs) add_stop(leg.to_stop);
  if (found.size() <= legs.size()) found.clear();
  return found;
}

std::optional<JourneyLeg> Navigator::best_leg(const Journey& journey, const Odds& odds,
                                              std::size_t leg) const {
  const JourneyLeg& own = journey.roads->legs[leg];
  if (own.edges.empty()) return own;
  const bool is_on_it = leg == 0 && !journey.log.at_stop;
  // A search that began inside a turn restriction of several ways would not know of it.
  Metres along = odds.from.along;
  for (const Drive& drive : odds.route.legs.front().drives) {
    if (drive.edge < roads.first_copy()) break;
    along += drive.to - drive.from + Metres(0.01);
  }
  const auto from = is_on_it ? waypoint_at(own.position_at(roads, along))
                             : waypoint_of(*journey.plan, own.from_stop, false);
  const auto to = waypoint_of(*journey.plan, own.to_stop, false);
  Instant departure = odds.from.sets_off;
  for (std::size_t i = 0; i < leg && odds.route.legs[i].duration < forever; ++i)
    departure += odds.route.legs[i].duration + odds.route.legs[i + 1].stay;
  Query query = query_for(*journey.plan, departure);
  query.path.reset();  // it changes no route
  const auto route =
      from && to ? workspace.planner.router.route(model, snapshot, query, std::array{*from, *to})
                 : std::nullopt;
  if (!route) return std::nullopt;
  JourneyLeg best = is_on_it ? own.part(roads, 0_m, along) : JourneyLeg{own.from_stop, own.to_stop};
  best.append(JourneyLeg::of(route->legs.front(), own.from_stop, own.to_stop));
  return best;
}

std::optional<Leg> Navigator::find_leg(const JourneyPlan& plan, Instant time, const Waypoint& from,
                                       const Waypoint& to) const {
  Query query = query_for(plan, time);
  query.path.reset();
  auto route = workspace.planner.router.route(model, snapshot, query, std::array{from, to});
  if (route) return std::move(route->legs.front());
  // Every way is closed for good. The journey keeps one all the same, and its odds say so.
  const Query open{.algorithm = Algorithm::free_flow,
                   .now = Instant(),
                   .assessed = false,
                   .excluded = plan.excluded,
                   .vehicle = plan.vehicle};
  route = workspace.planner.router.route(model, {}, open, std::array{from, to});
  return route ? std::optional(std::move(route->legs.front())) : std::nullopt;
}

/// The way back onto the first leg, and then the rest of it. It joins ever further past the nearest
/// point of the leg, until the vehicle need not go far out of its way to get there.
std::optional<JourneyLeg> Navigator::rejoin(const Journey& journey, Instant time,
                                            const Waypoint& vehicle) const {
  const JourneyLeg& own = journey.roads->legs.front();
  const Metres along = journey.track.along;
  const Coordinate from = vehicle.snap.location;
  const auto nearest = own.project(roads, from, {}, {along, Metres(infinity), along});
  if (!nearest) return std::nullopt;
  for (Metres ahead = 200_m;; ahead = ahead * 2) {
    const Metres joins = nearest->along + ahead;
    const bool is_last = joins >= own.length(roads);
    const Waypoint there = waypoint_at(own.position_at(roads, joins));
    const std::optional<Leg> back = find_leg(*journey.plan, time, vehicle, there);
    if (back && (is_last || back->distance <= distance(from, there.snap.location) * 2 + 500_m)) {
      JourneyLeg leg = JourneyLeg::of(*back, own.from_stop, own.to_stop);
      leg.append(own.part(roads, joins));
      return leg;
    }
    if (is_last) return std::nullopt;
  }
}

std::vector<JourneyLeg> Navigator::connect(const Journey& journey, Instant time,
                                           const std::optional<Waypoint>& vehicle) const {
  const JourneyPlan& plan = *journey.plan;
  const std::vector<JourneyLeg>& own = journey.roads->legs;
  const auto leg_between = [&](std::size_t from, std::size_t to,
                               const std::optional<Waypoint>& start) -> std::optional<JourneyLeg> {
    for (std::size_t i = 1; !start && i < own.size(); ++i) {
      if (own[i].from_stop == from && own[i].to_stop == to) return own[i];
    }
    if (start && plan.keeps_to_roads && !own.empty() && own.front().to_stop == to) {
      if (auto leg = rejoin(journey, time, *start)) return leg;
    }
    // On another map than that of the plan, the nearest road may lead nowhere.
    for (const bool on_a_network : {false, true}) {
      const auto first = start ? start : waypoint_of(plan, from, on_a_network);
      const auto last = waypoint_of(plan, to, on_a_network);
      if (!first || !last) break;
      if (const auto leg = find_leg(plan, time, *first, *last))
        return JourneyLeg::of(*leg, from, to);
    }
    return std::nullopt;
  };
  std::vector<JourneyLeg> legs;
  for (std::size_t stop = 1, from = journey.log.last_stop; stop < plan.stops.size(); ++stop) {
    if (!journey.log.visits[stop].is_pending()) continue;
    auto leg = leg_between(std::exchange(from, stop), stop, legs.empty() ? vehicle : std::nullopt);
    if (!leg) return {};
    legs.push_back(std::move(*leg));
  }
  return legs;
}

}  // namespace edsger::routing
