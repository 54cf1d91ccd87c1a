#include "src/routing/journey/start.hpp"

#include <fmt/core.h>

#include "edsger/graph/trace.hpp"

namespace edsger::routing {

using namespace graph;

namespace {

void check_near(Metres distance, std::size_t stop, std::string_view what) {
  constexpr Metres furthest = 500_m;
  if (distance <= furthest) return;
  throw Error(fmt::format("location {} lies {:.0f} m from {}, and may lie {} m", stop,
                          distance.count(), what, furthest.count()));
}

/// Removes and returns the part of a line up to where it first passes a stop.
std::vector<Coordinate> cut_at(std::vector<Coordinate>& line, Coordinate point, std::size_t stop) {
  constexpr Metres as_near = 15_m;  // the two sides of a street
  const Plane plane(point);
  std::vector<Plane::Foot> feet;
  for (std::size_t i = 1; i < line.size(); ++i)
    feet.push_back(Plane::foot(plane.project(line[i - 1]), plane.project(line[i])));
  const auto distance_of = [](const Plane::Foot& foot) { return Metres(std::sqrt(foot.square)); };
  const Metres least = distance_of(std::ranges::min(feet, {}, &Plane::Foot::square));
  check_near(least, stop, "the geometry after the location before it");
  std::size_t at = 0;
  while (distance_of(feet[at]) > least + as_near ||
         (at + 1 < feet.size() && feet[at + 1].square < feet[at].square))
    ++at;

  const auto cut = line.begin() + static_cast<std::ptrdiff_t>(at);
  std::vector<Coordinate> before(line.begin(), cut + 1);
  before.push_back(interpolate(line[at], line[at + 1], feet[at].share));
  *line.erase(line.begin(), cut) = before.back();
  return before;
}

/// Each leg is traced by itself, since a vehicle may turn round at a stop.
std::vector<JourneyLeg> legs_along(const Navigator& navigator, JourneyPlan& plan,
                                   std::vector<Coordinate> line) {
  std::vector<JourneyStop>& stops = plan.stops;
  check_near(distance(stops.front().point, line.front()), 0, "the start of the geometry");
  check_near(distance(stops.back().point, line.back()), stops.size() - 1,
             "the end of the geometry");
  stops.front().on_road = line.front();
  std::vector<JourneyLeg> legs;
  for (std::size_t stop = 1; stop < stops.size(); ++stop) {
    const auto part = stop + 1 < stops.size() ? cut_at(line, stops[stop].point, stop) : line;
    stops[stop].on_road = part.back();
    legs.push_back(trace_leg(navigator, part, stop - 1, stop));
  }
  return legs;
}

std::vector<JourneyLeg> best_legs_for(const Navigator& navigator, JourneyPlan& plan) {
  Query query = navigator.query_for(plan, plan.departure);
  for (const JourneyStop& stop : plan.stops) {
    query.locations.push_back({stop.point});
    query.stops.push_back(stop);
  }
  const Route route =
      navigator.workspace.planner.router.route(navigator.model, navigator.snapshot, query);
  std::vector<JourneyLeg> legs;
  for (std::size_t stop = 0; stop < plan.stops.size(); ++stop) {
    plan.stops[stop].on_road = route.waypoints[stop].location;
    if (stop > 0) legs.push_back(JourneyLeg::of(route.legs[stop - 1], stop - 1, stop));
  }
  return legs;
}

}  // namespace

JourneyLeg trace_leg(const Navigator& navigator, std::span<const Coordinate> line,
                     std::size_t from_stop, std::size_t to_stop) {
  constexpr Metres matching_radius = 50_m;
  if (length_of(line) < 2_m) return {from_stop, to_stop};
  const std::vector<Stretch> road = trace_line(navigator.model.dataset(), line, matching_radius);
  const Query unpriced{.algorithm = Algorithm::free_flow, .now = Instant(), .assessed = false};
  const GivenRoute given =
      follow_road(navigator.workspace.planner.router, navigator.model, {}, unpriced, road);
  return JourneyLeg::of(given.route.legs.front(), from_stop, to_stop);
}

Journey start_journey(const Navigator& navigator, JourneyPlan plan,
                      std::span<const Coordinate> line) {
  plan.made = navigator.now;
  plan.keeps_to_roads = !line.empty();
  std::vector<JourneyLeg> legs = line.empty()
                                     ? best_legs_for(navigator, plan)
                                     : legs_along(navigator, plan, {line.begin(), line.end()});
  const auto shared = std::make_shared<JourneyPlan>(std::move(plan));
  Journey journey{shared, std::make_shared<JourneyRoads>(JourneyRoads{std::move(legs)})};
  journey.log.visits.resize(shared->stops.size());
  const Odds odds = navigator.odds(journey).value();
  shared->expected_end = odds.from.sets_off + (odds.is_blocked() ? odds.route.outlook.free_flow
                                                                 : odds.route.outlook.mean);
  return journey;
}

}  // namespace edsger::routing
