#include <numeric>

#include "src/routing/journey/advice.hpp"
#include "src/routing/journey/follower.hpp"

// What a Follower makes of a vehicle at its stops. docs/journeys.md has the rules.

namespace edsger::routing {

using namespace graph;
using namespace std::chrono_literals;
using Type = JourneyEvent::Type;

namespace {

constexpr Metres round_the_block = 300_m;

}  // namespace

/// For a vehicle that was at a stop. If it has left, it is at the start of its next leg.
bool Follower::has_left_stop() {
  constexpr Seconds earliest_departure = 30min;
  constexpr Speed pulling_away = 25_kmh;
  if (log_.last_stop == 0 && fix_.time < plan_.departure - earliest_departure) return false;
  while (is_at(log_.last_stop, fix_.point) && next_stop_is_here(fix_.point) &&
         fix_.time >= journey_.due_to_leave()) {
    const Instant time = std::max(journey_.due_to_leave(), track_.at_stop.value_or(fix_).time);
    leave(time);
    arrive(journey_.next_stop().value(), {fix_.point, time});
  }
  const std::optional<std::size_t> next = journey_.next_stop();
  if (!next) return false;
  const Metres away = plan_.stops[log_.last_stop].distance_to(fix_.point);
  if (away <= plan_.radius) track_.at_stop = fix_;
  if (away <= plan_.radius || (away <= plan_.radius * 2 && !is_at(*next, fix_.point))) {
    return track_.seen_away = false;
  }

  const std::vector<JourneyLeg>& legs = journey_.roads->legs;
  const Fix seen = track_.at_stop.value_or(Fix{plan_.stops.front().point, Instant(-forever)});
  const bool is_due = fix_.time >= journey_.due_to_leave();
  const bool on_route =
      is_at(*next, fix_.point) || (!legs.empty() && project(legs.front(), 0_m, seen));
  if (!track_.at_stop && !is_due && !on_route) return false;  // it is on its way to the origin
  // One fix may be wild. It is believed if two of these agree with it: the route, the plan, and
  // enough time to get there.
  const bool is_believed =
      on_route ? is_due || gap_ >= 30s : is_due && gap_ >= 30s && track_.at_stop;
  if (!is_believed && !std::exchange(track_.seen_away, true)) return false;

  const Instant earliest = track_.at_stop ? seen.time : std::min(plan_.departure, fix_.time);
  const Instant time = std::max(earliest, fix_.time - away / pulling_away);
  // It drove past if it cannot have stayed, however fast it has gone since.
  const std::optional<Instant> arrived = log_.visits[log_.last_stop].arrived;
  const Seconds least_stay = std::min<Seconds>(plan_.stops[log_.last_stop].service / 4, 45s);
  if (arrived && least_stay > 0s && fix_.time - *arrived - away / 100_kmh < least_stay) {
    skip(log_.last_stop, time);
  } else {
    while (track_.at_stop && next_stop_is_here(seen.point)) {
      leave(time);
      arrive(journey_.next_stop().value(), {seen.point, time});
    }
    if (!journey_.next_stop()) return false;
    leave(time);
    // A tracker that sleeps while it is parked wakes within a few streets.
    if (track_.at_stop && (fix_.time - seen.time <= longest_gap || away <= 2_km))
      begin_leg(time, seen.point);
  }
  log_.at_stop = track_.seen_away = false;
  track_.at_stop.reset();
  previous_.point = seen.point;
  return true;
}

/// Whether the next stop is at the same address as the one that the vehicle is at.
bool Follower::next_stop_is_here(Coordinate point) const {
  const std::vector<JourneyLeg>& legs = journey_.roads->legs;
  return !legs.empty() && is_at(legs.front().to_stop, point) &&
         legs.front().length(roads_) <= round_the_block;
}

void Follower::notice_arrival() {
  constexpr Speed too_fast_to_stop = 30_kmh;
  const std::size_t next = journey_.next_stop().value();
  if (!is_at(next, fix_.point)) return;
  if (plan_.stops[next].service > 0s && fix_.speed > too_fast_to_stop) return;
  const JourneyRoads& own = *journey_.roads;
  const Metres to_go = own.legs.empty() ? 0_m : own.legs.front().length(roads_) - track_.along;
  // A route may pass its stop on the way round a block, or on the other carriageway. It says little
  // of a driver who has been picking the way.
  const Speed speed =
      fix_.speed.value_or(gap_ < 20s ? distance(previous_.point, fix_.point) / gap_ : 0_kmh);
  if (to_go > plan_.radius * 2 && speed > too_fast_to_stop / 2) return;
  if (to_go > plan_.radius + round_the_block && !log_.strayed && !own.doubted) return;
  if (gap_ > longest_gap) log_.visits[next].promise.reset();
  arrive(next, fix_);
}

/// A stop that the route does not lead to is served if the vehicle stands there for long enough.
void Follower::notice_halt_at_a_stop() {
  constexpr Speed creeping = 10_kmh;
  const Fix halt = track_.halt.value();
  // A tracker may sleep while it is parked, so the fix that ends a halt counts too.
  const Metres moved = distance(halt.point, fix_.point);
  const Seconds stood = fix_.time - halt.time - (moved > scatter ? moved / creeping : 0s);
  const auto least_stay = [&](std::size_t stop) -> Seconds {
    // A vehicle that is back at its depot early may only be loading again.
    if (stop + 1 == plan_.stops.size() && stop != journey_.next_stop() && is_at(0, halt.point))
      return 30min;
    // One that has left its route to get there is not just waiting at a signal.
    if (log_.strayed || log_.visits[stop].skipped) return 30s;
    const Seconds service = plan_.stops[stop].service;
    return service > 0s ? std::clamp<Seconds>(service / 2, 45s, 2min) : 2min;
  };
  if (stood < 30s) return;
  for (std::size_t stop = 1; stop < plan_.stops.size(); ++stop) {
    if (log_.visits[stop].arrived || !is_at(stop, halt.point) || stood < least_stay(stop)) continue;
    arrive(stop, halt);
    if (journey_.next_stop()) track_.at_stop = previous_;
    return;
  }
}

/// Returns whether the vehicle has turned up on a later leg, with the stops before it behind it.
bool Follower::pass_stops(const std::optional<Position>& position) {
  const auto own = journey_.roads;
  const Metres whole(infinity);
  if (own->legs.size() < 2 || (!position && gap_ <= longest_gap) ||
      is_at(own->legs.front().to_stop, fix_.point))
    return false;
  const Seconds gap = fix_.time - std::max(previous_.time, plan_.made);
  // To each stop on the way, and then to the vehicle. Nobody takes under half the usual time.
  std::vector<Seconds> drives{usual_time(own->legs.front(), track_.along, whole).time};
  const auto had_time = [&] { return std::reduce(drives.begin(), drives.end()) / 2 <= gap; };
  for (std::size_t i = 1; i < own->legs.size() && (i == 1 || had_time()); ++i) {
    const JourneyLeg& leg = own->legs[i];
    std::optional<Metres> along;
    if (position) {
      along = leg.find(roads_, *position, {0_m, whole});
    } else if (const auto found = project(leg, 0_m, previous_)) {
      along = found->along;
    }
    drives.push_back(usual_time(leg, 0_m, along.value_or(whole)).time);
    if (!along) continue;
    if (had_time()) {
      pass_unseen(drives);
    } else {
      // A driver who has only missed a turn comes back before long.
      const JourneyStop& missed = plan_.stops[leg.from_stop];
      if (i > 1 || !log_.strayed || *along < std::min(500_m, leg.length(roads_) / 2) ||
          missed.distance_to(fix_.point) <= missed.distance_to(previous_.point))
        return false;
      skip(leg.from_stop, fix_.time);
      drop_first_leg();
    }
    was_driving_ = false;
    advance(*along);
    return true;
  }
  return false;
}

/// Shares the time between two fixes among some drives, and the stops between them that it
/// suffices for.
void Follower::pass_unseen(std::span<const Seconds> drives) {
  Instant time =
      std::max({previous_.time, plan_.made, log_.visits[log_.last_stop].left.value_or(Instant())});
  Seconds needed = std::reduce(drives.begin(), drives.end());
  Seconds spare = std::max<Seconds>(0s, fix_.time - time - needed);
  std::vector<std::optional<Seconds>> stays;  // empty for a stop that it cannot have served
  for (const JourneyLeg& leg : std::span(journey_.roads->legs).first(drives.size() - 1)) {
    const Seconds service = plan_.stops[leg.to_stop].service;
    if (!stays.emplace_back(spare >= service / 2 ? std::optional(service) : std::nullopt)) continue;
    spare -= service / 2;
    needed += service;
  }
  const double scale = (fix_.time - time) / std::max<Seconds>(needed, 1s);
  track_.trace.clear();
  for (std::size_t i = 0; i < stays.size(); ++i) {
    const std::size_t stop = journey_.roads->legs.front().to_stop;
    time += scale * drives[i];
    if (!stays[i]) {
      skip(stop, time);
      drop_first_leg();
      continue;
    }
    if (gap_ > longest_gap) log_.visits[stop].promise.reset();
    arrive(stop, {plan_.stops[stop].on_road, time});
    leave(time += scale * *stays[i]);
  }
  log_.at_stop = false;
  track_.at_stop.reset();
}

/// For a late fix, which lies between two others in time.
void Follower::correct_visits(const Fix& before, const Fix& after) {
  const auto lies_between = [&](std::optional<Instant> time) {
    return time && *time >= before.time && *time <= after.time;
  };
  for (std::size_t stop = 0; stop < plan_.stops.size(); ++stop) {
    if (!is_at(stop, fix_.point)) continue;
    Visit& visit = log_.visits[stop];
    const bool stood = is_at(stop, before.point) && distance(before.point, fix_.point) <= 10_m;
    if (stood && visit.skipped) {
      visit = {before.time, fix_.time};
      tell(Type::arrived, before.time, stop);
    } else if (stood && stop == journey_.next_stop() && !log_.at_stop &&
               !is_at(stop, after.point)) {
      return arrive(stop, before);
    }
    if (!is_at(stop, before.point) && lies_between(visit.arrived)) visit.arrived = fix_.time;
    if (!is_at(stop, after.point) && lies_between(visit.left)) visit.left = fix_.time;
    if (visit.arrived && visit.left) visit.left = std::max(*visit.left, *visit.arrived);
    if (stop == log_.last_stop && track_.at_stop && track_.at_stop->time < fix_.time)
      track_.at_stop = fix_;
  }
}

void Follower::arrive(std::size_t stop, const Fix& fix) {
  const bool in_turn = stop == journey_.next_stop();
  Visit& visit = log_.visits[stop];
  const bool was_skipped = visit.skipped;
  visit = {.arrived = fix.time, .promise = visit.promise};
  news_.events.push_back({Type::arrived, fix.time, stop, visit.promise});
  if (std::vector<Fix> trace = std::exchange(track_.trace, {}); !trace.empty()) {
    std::erase_if(trace, [&](const Fix& one) { return one.time >= fix.time; });
    trace.push_back(fix);
    news_.traces.push_back({track_.trace_start, std::move(trace), true});
  }
  if (!in_turn) reorder_for(stop, was_skipped, fix.time);
  log_.last_stop = stop;
  log_.at_stop = true;
  log_.strayed = false;
  track_.at_stop = fix;
  if (in_turn && !journey_.roads->legs.empty()) {
    drop_first_leg();
  } else {
    withdraw_advice(journey_, fix.time, news_);
    journey_.edit_roads() = {navigator_.connect(journey_, journey_.due_to_leave(), {})};
    track_.along = 0_m;
  }
  if (journey_.next_stop()) return;
  tell(Type::finished, fix.time);
  log_.incidents.clear();
  track_ = {.fixes = {track_.fixes.back()}};
}

/// Decides which stops remain when one is served out of turn.
void Follower::reorder_for(std::size_t stop, bool was_skipped, Instant time) {
  const bool is_last = stop + 1 == plan_.stops.size();
  for (std::size_t other = 1; other < plan_.stops.size(); ++other) {
    Visit& visit = log_.visits[other];
    // A driver who comes back for one stop will do the rest too.
    if (was_skipped && other > stop) visit.skipped = false;
    // One who has put a stop off twice in a row has given it up.
    if (other < stop && visit.is_pending() && (is_last || other < log_.last_stop))
      skip(other, time);
    if (visit.is_pending()) visit.promise.reset();
  }
}

void Follower::leave(Instant time) {
  log_.visits[log_.last_stop].left = time;
  if (log_.last_stop == 0) return tell(Type::departed, time);
  tell(Type::left, time, log_.last_stop);
}

/// Notes what is promised for the leg, and starts its trace.
void Follower::begin_leg(Instant time, Coordinate from) {
  track_.trace = {{from, time}};
  track_.trace_start = time;
  const std::span legs = journey_.roads->legs;
  if (legs.empty()) return;
  // Whether the vehicle halts at the leg's end depends on there being another.
  const Odds odds = navigator_.price(journey_, legs.first(std::min<std::size_t>(legs.size(), 2)),
                                     {time, time, 0_m});
  Promise promise{time};
  for (std::size_t i = 0; i < Promise::levels.size(); ++i)
    promise.percentiles[i] = odds.quantile(0, Promise::levels[i] / 100.0);
  if (promise.percentiles.back() < forever) log_.visits[legs.front().to_stop].promise = promise;
}

void Follower::skip(std::size_t stop, Instant time) {
  log_.visits[stop] = {.skipped = true};
  tell(Type::skipped, time, stop);
}

void Follower::drop_first_leg() {
  JourneyRoads& own = journey_.edit_roads();
  own.legs.erase(own.legs.begin());
  own.doubted.reset();
  track_.along = 0_m;
  if (own.better.empty()) return;
  own.better.erase(own.better.begin());
  if (own.better.empty()) tell(Type::better_route_withdrawn, fix_.time);
}

}  // namespace edsger::routing
