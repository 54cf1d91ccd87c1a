#include "plugin/monitor/route_times.hpp"

#include "edsger/routing/given_route.hpp"
#include "plugin/answers/encounters.hpp"

namespace edsger::plugin::monitor {
namespace {

/// A route also meets an incident if it only passes the queue behind it.
bool closes_road(const routing::Encounter& encounter, std::span<const graph::Stretch> road) {
  const auto closes = [&](const traffic::Cover& cover) {
    return cover.closed() && passes(road, cover);
  };
  return encounter.probability_on_arrival > 0.5 &&
         std::ranges::any_of(encounter.incident->covers, closes);
}

}  // namespace

RouteTimes::RouteTimes(const NamedRoute& route, const traffic::Snapshot& snapshot, Instant now,
                       routing::Router& router) {
  const auto follow = [&](const traffic::Snapshot& traffic, Seconds departs_in) {
    return follow_road(router, route.engine->model, traffic, {.now = now, .departs_in = departs_in},
                       route.road);
  };
  routing::GivenRoute given = follow(snapshot, Seconds(0));
  outlook = std::move(given.route.outlook);
  in_an_hour = follow(snapshot, std::chrono::hours(1)).route.outlook.mean;
  usual = follow(traffic::Snapshot(), Seconds(0)).route.outlook.mean;
  closed = std::ranges::count(given.violations, false, &routing::Violation::banned_turn) > 0 ||
           std::ranges::any_of(outlook.encounters, [&](const routing::Encounter& encounter) {
             return closes_road(encounter, route.road);
           });
}

}  // namespace edsger::plugin::monitor
