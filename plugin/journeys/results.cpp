#include "plugin/journeys/results.hpp"

#include <fmt/core.h>

#include "plugin/answers/given_line.hpp"
#include "plugin/answers/outside_corridors.hpp"
#include "plugin/answers/policy_results.hpp"
#include "plugin/answers/stops.hpp"
#include "plugin/directions/road_words.hpp"
#include "plugin/directions/steps.hpp"
#include "plugin/journeys/events.hpp"
#include "src/graph/snap_at.hpp"
#include "src/routing/journey/advice.hpp"

namespace edsger::plugin::journeys {
namespace {

using routing::Journey;
using routing::JourneyLeg;
using routing::Odds;

/// Null if it is infinite.
JsonWriter& write_unix_time(JsonWriter& json, Instant time) {
  return json.number(time.time_since_epoch().count(), 3);
}

std::string path_of_link(const std::string& secret) {
  return "/follow/v1/" + secret;
}

/// A journey with its odds at one moment.
class Priced {
 public:
  explicit Priced(const Followed& followed)
      : navigator(*followed.engine), journey(followed.journey), own(navigator->odds(journey)) {
    if (own && journey.roads->has_advice())
      better = navigator->price(journey, journey.roads->better, own->from);
  }

  /// Writes what has happened at a stop, or else what is expected, into an open object.
  void write_visit(JsonWriter& json, std::size_t stop) const {
    const routing::JourneyStop& planned = journey.plan->stops[stop];
    const routing::Visit& visit = journey.log.visits[stop];
    if (planned.has_window()) {
      write_unix_time(json.key("time_window").begin_array(), planned.opens);
      write_unix_time(json, planned.closes).end_array();
    }
    if (visit.arrived) write_unix_time(json.key("arrived_at"), *visit.arrived);
    if (visit.skipped) json.key("skipped").boolean(true);
    if (!visit.is_pending()) return;
    const std::vector<JourneyLeg>& legs = journey.roads->legs;
    const auto leg = std::ranges::find(legs, stop, &JourneyLeg::to_stop);
    if (leg == legs.end()) return void(json.key("arrival").null());
    // A vehicle cannot keep to a road that will not open.
    const Odds& odds = own->is_blocked() && better ? *better : *own;
    write_arrival(json, odds.route.outlook.arrivals[leg - legs.begin()], planned, odds.stays());
  }

  const LiveNavigator navigator;
  const Journey& journey;
  const std::optional<Odds> own;
  std::optional<Odds> better;
};

/// The name, or else the number. Empty if a new map has no road there.
std::string_view road_at(const Followed& followed, const routing::JourneyStop& stop) {
  const routing::JourneyPlan& plan = *followed.journey.plan;
  const graph::Dataset& dataset = followed.engine->dataset;
  const auto found = routing::find_waypoint(dataset, {stop.on_road, given_line_radius},
                                            {.excluded = plan.excluded, .vehicle = plan.vehicle});
  return found ? directions::address_label(dataset.roads(), found->snap.link) : "";
}

/// Writes where a stop is into an open object.
void write_address(JsonWriter& json, const Followed& followed, std::size_t stop) {
  const routing::JourneyStop& planned = followed.journey.plan->stops[stop];
  traffic::write_coordinate(json.key("location"), planned.point);
  json.key("name").string(followed.booking->names[stop]);
  json.key("road").string(road_at(followed, planned));
}

void write_stops(JsonWriter& json, const Followed& followed, const Priced& priced,
                 bool with_links) {
  const Booking& booking = *followed.booking;
  json.begin_array();
  for (std::size_t stop = 1; stop < booking.links.size(); ++stop) {
    const routing::Visit& visit = priced.journey.log.visits[stop];
    write_address(json.begin_object(), followed, stop);
    json.key("service_time").number(priced.journey.plan->stops[stop].service.count());
    priced.write_visit(json, stop);
    if (visit.left) write_unix_time(json.key("left_at"), *visit.left);
    if (visit.at_risk) json.key("at_risk").boolean(true);
    if (visit.promise) {
      write_promise(json.key("promised").begin_object(), *visit.promise);
      json.end_object();
    }
    if (with_links) json.key("link").string(path_of_link(booking.links[stop]));
    json.end_object();
  }
  json.end_array();
}

/// Writes where the better route first leaves the journey's own, and what to do there.
void write_fork(JsonWriter& json, const Priced& priced, const directions::Wording& wording) {
  constexpr Metres in_sight = 1500_m;
  const graph::Dataset& dataset = priced.navigator->model.dataset();
  const graph::RoadGraph& roads = dataset.roads();
  const routing::JourneyRoads& own = *priced.journey.roads;
  Metres ahead = 0_m - priced.own->from.along;
  for (std::size_t i = 0; i < own.legs.size(); ahead += own.legs[i++].length(roads)) {
    const JourneyLeg& leg = own.better[i];
    const std::optional<Metres> fork = own.legs[i].fork_from(roads, leg);
    if (!fork || leg.edges.empty()) continue;
    const routing::Position position = leg.position_at(roads, *fork);
    traffic::write_coordinate(json.key("fork").begin_object().key("location"),
                              snap_at(roads, position.heading, position.offset).location);
    json.key("distance").number(std::max(0_m, ahead + *fork).count(), 1);
    const Metres from = std::max(0_m, *fork - in_sight);
    const graph::Access access(dataset, priced.journey.plan->vehicle.get(),
                               priced.journey.plan->excluded);
    json.key("instruction")
        .string(directions::instruction_at(
            dataset, access, leg.drives(roads, from, *fork + in_sight), *fork - from, wording));
    json.end_object();
    return;
  }
}

void write_routes(JsonWriter& json, const Call& asked, const Followed& followed,
                  const Priced& priced, RouteStyle style) {
  const routing::Navigator& navigator = *priced.navigator;
  const Call call{asked.request,    {},
                  *followed.engine, navigator.snapshot,
                  navigator.now,    navigator.workspace.planner.router,
                  asked.host};
  const auto write = [&](const Odds& odds) {
    style.reliability.has_windows =
        std::ranges::any_of(odds.query.stops, &routing::Stop::has_window);
    write_route(json, call, odds.query, odds.route, style);
    json.end_object();
  };
  if (priced.own) {
    json.key("route").begin_object();
    write(*priced.own);
  } else {
    json.key("route").null();
  }
  if (!priced.better) return void(json.key("better_route").null());
  json.key("better_route").begin_object();
  json.key("saving").number(saving_of(*priced.better, *priced.own).count(), 1);
  json.key("offer").integer(followed.journey.log.offers);
  write_fork(json, priced, *style.directions.wording);
  write(*priced.better);
}

}  // namespace

void write_journey(JsonWriter& json, const Call& call, const Followed& followed,
                   const JourneyStyle& style) {
  const Priced priced(followed);
  const Journey& journey = followed.journey;
  const Booking& booking = *followed.booking;
  const graph::Dataset& dataset = followed.engine->dataset;
  json.begin_object().key("id").string(booking.id).key("vehicle").string(booking.vehicle);
  json.key("profile").string(booking.profile);
  json.key("status").string(
      routing::journey_status_names.at(static_cast<std::size_t>(journey.status())));
  json.key("silent").boolean(journey.log.silent);
  write_unix_time(json.key("as_of"), journey.as_of(priced.navigator->now));
  write_unix_time(json.key("depart_at"), journey.plan->departure);
  if (const auto left = journey.log.visits.front().left)
    write_unix_time(json.key("departed_at"), *left);
  if (priced.own && journey.log.at_stop)
    json.key("leaves_in").number(priced.own->stays().count(), 1);
  if (!journey.track.fixes.empty()) {
    const graph::Fix& fix = journey.track.fixes.back();
    traffic::write_coordinate(json.key("position").begin_object().key("location"), fix.point);
    write_unix_time(json.key("time"), fix.time).end_object();
  }
  json.key("pace").number(journey.pace(), 3);
  if (style.with_links) json.key("driver_link").string(path_of_link(booking.links.front()));
  write_address(json.key("origin").begin_object(), followed, 0);
  json.end_object();
  write_stops(json.key("stops"), followed, priced, style.with_links);
  write_routes(json, call, followed, priced, style.route);
  const auto policy = style.with_decision && !priced.navigator->snapshot.incidents->all().empty()
                          ? policy_for(*priced.navigator, journey)
                          : std::nullopt;
  policy ? write_next_decision(json.key("decision"), dataset, *policy)
         : void(json.key("decision").null());
  if (!journey.plan->keeps_to_roads) {
    std::vector<graph::Snap> points;
    for (const routing::JourneyStop& stop : journey.plan->stops)
      points.push_back({.point = stop.point});
    warn_outside_corridors(json, dataset, points);
  }
  json.end_object();
}

void write_for_customer(JsonWriter& json, const Followed& followed, std::size_t stop) {
  const Priced priced(followed);
  write_unix_time(json.begin_object().key("as_of"), followed.journey.as_of(priced.navigator->now));
  priced.write_visit(json, stop);
  json.end_object();
}

void write_kept_promises(JsonWriter& json, const Tally& tally) {
  constexpr auto levels = routing::Promise::levels;
  // The tally counts a leg before it scores it, so in this order no share exceeds 1.
  std::array<std::int64_t, levels.size()> within{};
  for (std::size_t i = 0; i < levels.size(); ++i) within[i] = tally.legs_within[i];
  const std::int64_t legs = tally.legs;
  json.begin_object().key("legs").integer(legs);
  if (legs == 0) return void(json.key("within").null().key("error").null().end_object());
  const auto all = static_cast<double>(legs);
  json.key("within").begin_object();
  for (std::size_t i = 0; i < levels.size(); ++i)
    json.key(fmt::format("p{}", levels[i])).number(static_cast<double>(within[i]) / all, 4);
  json.end_object().key("error").number(tally.error_s / all, 1).end_object();
}

}  // namespace edsger::plugin::journeys
