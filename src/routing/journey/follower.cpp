#include "src/routing/journey/follower.hpp"

#include "src/routing/journey/advice.hpp"

// Most fixes lie on the route, and a projection onto it places them. Only the others go through the
// matcher, together with the few before them.

namespace edsger::routing {

using namespace graph;
using Type = JourneyEvent::Type;

namespace {

constexpr std::size_t fixes_held = 5;
/// How much further apart two fixes may be than the vehicle has driven.
constexpr Metres both_errors = 200_m;

bool can_drive(const Fix& from, const Fix& to) {
  constexpr Speed top_speed = 250_kmh;
  return distance(from.point, to.point) <=
         top_speed * std::chrono::abs(to.time - from.time) + both_errors;
}

}  // namespace

FixUse Follower::follow() {
  constexpr Seconds clock_skew = std::chrono::minutes(5);
  std::vector<Fix>& fixes = track_.fixes;
  if (fix_.time < std::min(plan_.made, plan_.departure) - clock_skew) return FixUse::before_plan;
  if (std::ranges::count(fixes, fix_.time, &Fix::time) > 0) return FixUse::repeated;
  if (!fixes.empty() && fix_.time < fixes.back().time) return take_late();
  // A finished journey keeps no position, unless a skipped stop may yet be served.
  const bool finished = !journey_.next_stop();
  if (finished && std::ranges::none_of(log_.visits, &Visit::skipped)) return FixUse::applied;
  if (!is_within_reach()) return FixUse::out_of_reach;

  previous_ = fixes.empty() ? Fix{plan_.stops.front().point, Instant(-forever)} : fixes.back();
  gap_ = fix_.time - previous_.time;
  if (fixes.size() == fixes_held) fixes.erase(fixes.begin());
  fixes.push_back(fix_);
  if (std::exchange(log_.silent, false)) tell(Type::heard_again, fix_.time);
  if (track_.halt && (finished || !log_.at_stop)) notice_halt_at_a_stop();
  if (!track_.halt || distance(track_.halt->point, fix_.point) > scatter) track_.halt = fix_;
  was_driving_ = !log_.at_stop;
  if (!journey_.next_stop() || (log_.at_stop && !has_left_stop())) return FixUse::applied;
  move_on();
  add_to_trace();
  notice_arrival();
  return FixUse::applied;
}

/// It cannot move the vehicle, but it may tell what happened at a stop.
FixUse Follower::take_late() {
  std::vector<Fix>& fixes = track_.fixes;
  const auto after = std::ranges::upper_bound(fixes, fix_.time, {}, &Fix::time);
  if (after == fixes.begin()) return FixUse::too_old;
  const std::array beside{after[-1], *after};
  if (!can_drive(beside[0], fix_) || !can_drive(fix_, beside[1])) return FixUse::out_of_reach;
  fixes.insert(after, fix_);
  if (fixes.size() > fixes_held) fixes.erase(fixes.begin());
  add_to_trace();
  correct_visits(beside[0], beside[1]);
  return FixUse::applied;
}

/// If three fixes in a row agree with each other and not with those before, those were the wild
/// ones.
bool Follower::is_within_reach() {
  std::vector<Fix>& jumps = track_.jumps;
  if (!track_.fixes.empty() && !can_drive(track_.fixes.back(), fix_)) {
    if (!jumps.empty() && fix_.time <= jumps.back().time) return false;
    if (!jumps.empty() && !can_drive(jumps.back(), fix_)) jumps.clear();
    if (jumps.size() < 2) {
      jumps.push_back(fix_);
      return false;
    }
    track_.fixes = jumps;
  }
  jumps.clear();
  return true;
}

void Follower::add_to_trace() {
  constexpr Seconds spacing(10);  // a fit gains nothing from more
  constexpr std::size_t part_size = 20;
  std::vector<Fix>& trace = track_.trace;
  const auto after = std::ranges::upper_bound(trace, fix_.time, {}, &Fix::time);
  if (after == trace.begin() || fix_.time - after[-1].time < spacing) return;
  trace.insert(after, fix_);
  if (trace.size() <= part_size) return;
  // The last two stay, since late fixes mostly fall between them.
  news_.traces.push_back({track_.trace_start, {trace.begin(), trace.end() - 2}});
  trace.erase(trace.begin(), trace.end() - 2);
}

void Follower::tell(Type type, Instant time, std::optional<std::size_t> stop) {
  news_.events.push_back({type, time, stop});
}

void Follower::move_on() {
  if (settle_doubt() || move_along_route()) return;
  // Its fixes scatter round the place where it already has been found.
  if (was_driving_ && track_.halt->time < fix_.time) return note_pace({});
  const std::optional<Matched> matched = match();
  if (matched && move_to(matched->position)) return;
  if (pass_stops(matched ? std::optional(matched->position) : std::nullopt)) return;
  if (matched) {
    if (matched->way) note_pace(usual_time(*matched->way, 0_m, Metres(infinity)));
    return leave_route(navigator_.waypoint_at(matched->position));
  }
  if (gap_ <= longest_gap) return;  // the fix is wild, or the vehicle is off the map's roads
  const Location alone{.point = fix_.point, .radius = plan_.radius, .under_way = true};
  if (const auto waypoint = find_waypoint(navigator_.model.dataset(), alone))
    leave_route(*waypoint);
}

/// Returns whether the vehicle is on the route that the fix before had put in doubt.
bool Follower::settle_doubt() {
  if (!journey_.roads->doubted) return false;
  const std::vector<Fix>& fixes = track_.fixes;
  const auto back =
      project(*journey_.roads->doubted, 0_m, fixes[std::max<std::size_t>(fixes.size(), 3) - 3]);
  if (!back) {
    confirm_straying(journey_, previous_.time, news_);
    return false;
  }
  JourneyRoads& own = journey_.edit_roads();
  own.legs.front() = *std::exchange(own.doubted, std::nullopt);
  track_.along = 0_m;
  was_driving_ = false;
  advance(back->along);
  return true;
}

/// Returns false if the fix lies neither on the journey's own leg nor on the better one.
bool Follower::move_along_route() {
  const JourneyRoads& own = *journey_.roads;
  if (own.legs.empty()) return false;
  const auto on_own = project(own.legs.front(), track_.along, previous_);
  const auto fork =
      own.better.empty() ? std::nullopt : own.legs.front().fork_from(roads_, own.better.front());
  const auto on_better = fork ? project(own.better.front(), track_.along, previous_) : std::nullopt;
  if (on_better && !on_own) {
    take_advice(journey_, fix_.time, news_);
    advance(on_better->along);
    return true;
  }
  if (!on_own) return false;
  // While the two run side by side, no fix tells which of them it has taken.
  const bool is_undecided = on_better && on_better->along < *fork + 1_km;
  advance(is_undecided ? std::min(on_own->along, *fork) : on_own->along);
  return true;
}

/// The same for the place that the matcher has found.
bool Follower::move_to(Position position) {
  const JourneyRoads& own = *journey_.roads;
  // One wild fix may have moved it too far on.
  const JourneyLeg::Range ahead{track_.along - both_errors - scatter, Metres(infinity)};
  auto along = own.legs.empty() ? std::nullopt : own.legs.front().find(roads_, position, ahead);
  const auto on_better =
      own.better.empty() ? std::nullopt : own.better.front().find(roads_, position, ahead);
  if (!along && on_better) {
    along = on_better;
    take_advice(journey_, fix_.time, news_);
  }
  if (!along) return false;
  track_.along = std::min(track_.along, *along);
  advance(*along);
  return true;
}

/// The odds follow the vehicle at once, and the event waits for the next fix.
void Follower::leave_route(const Waypoint& vehicle) {
  std::vector<JourneyLeg> legs = navigator_.connect(journey_, fix_.time, vehicle);
  if (legs.empty()) return;  // it is in a yard from which the map has no way out
  JourneyRoads& own = journey_.edit_roads();
  if (!own.legs.empty()) own.doubted = own.legs.front().part(roads_, track_.along);
  if (!own.better.empty()) own.better.front() = own.better.front().part(roads_, track_.along);
  own.legs = std::move(legs);
  track_.along = 0_m;
}

void Follower::advance(Metres along) {
  const JourneyRoads& own = *journey_.roads;
  along = std::max(along, track_.along);
  note_pace(usual_time(own.legs.front(), std::exchange(track_.along, along), along));
  if (own.better.empty()) return;
  const auto fork = own.legs.front().fork_from(roads_, own.better.front());
  if (fork && along > *fork) withdraw_advice(journey_, fix_.time, news_);
}

std::optional<Follower::Matched> Follower::match() const {
  constexpr Metres usual_accuracy = 15_m;
  if (gap_ > longest_gap) return std::nullopt;
  const std::vector<Fix>& fixes = track_.fixes;
  std::vector<FixHint> hints(fixes.size(), {usual_accuracy});
  hints.back() = {std::max(usual_accuracy, fix_.accuracy.value_or(0_m)), fix_.bearing, 60_deg};
  const Match found = navigator_.workspace.matcher.match(navigator_.model.dataset(), fixes,
                                                         {.longest_gap = longest_gap}, hints);
  if (found.fixes.empty() || found.fixes.back().time != fix_.time) return std::nullopt;
  const MatchedFix& to = found.fixes.back();
  const MatchedFix& from = found.fixes[found.fixes.size() - 2];
  JourneyLeg way{.start = from.offset, .end = to.offset};
  bool is_unbroken = from.time == previous_.time;
  Seconds free_flow(0);
  for (std::uint32_t i = from.path_index; i <= to.path_index; ++i) {
    const PathEdge& part = found.path[i];
    way.edges.push_back(part.edge);
    is_unbroken = is_unbroken && (i == from.path_index || part.join == Join::turn);
    free_flow += free_flow_time(roads_.edges[part.edge],
                                part.to - (i == from.path_index ? from.offset : part.from));
  }
  // The matcher has to end at the newest fix, even if that takes twice the speed limit.
  if (free_flow > 2 * (to.time - from.time) + Seconds(5)) return std::nullopt;
  return Matched{{roads_.edges[way.edges.back()].heading, to.offset},
                 is_unbroken ? std::optional(way) : std::nullopt};
}

/// Empty unless the fix lies on the leg, and not too far on from where the vehicle was `seen`.
std::optional<JourneyLeg::Projection> Follower::project(const JourneyLeg& leg, Metres along,
                                                        const Fix& seen) const {
  const Metres tolerance = std::clamp(fix_.accuracy.value_or(0_m) * 2, scatter, 80_m);
  const Metres straight = distance(seen.point, fix_.point);
  // The matcher judges a way that winds more than this.
  const Metres furthest(fix_.time - seen.time > longest_gap ? infinity
                                                            : 2 * straight.count() + 100);
  const auto found = leg.project(roads_, fix_.point, fix_.bearing,
                                 {along - scatter, along + furthest, along + straight});
  return found && found->distance <= tolerance ? found : std::nullopt;
}

Follower::UsualTime Follower::usual_time(const JourneyLeg& leg, Metres from, Metres to) const {
  const traffic::Snapshot& snapshot = navigator_.snapshot;
  const traffic::RoadSpeeds& speeds = navigator_.model.speeds();
  traffic::Paces paces =
      speeds.at(fix_.time, snapshot.measured ? snapshot.measured->layer.get() : nullptr).first;
  paces.kind = traffic::PathKind::known;
  UsualTime usual;
  EdgeId before;
  for (const Drive& drive : leg.drives(roads_, from, to)) {
    const Edge& edge = roads_.edges[drive.edge];
    if (before.valid()) usual.time += drive.turn + speeds.turn_delay(before, drive.edge);
    if (drive.from < drive.to) {
      usual.time += free_flow_time(edge, drive.to - drive.from) *
                    speeds.pace(edge, drive.from, drive.to, paces);
    }
    before = drive.edge;
    if (!snapshot.incidents->on(edge.heading).empty() ||
        (edge.section.valid() && snapshot.conditions.state_of(edge.section) != 0))
      usual.is_undisturbed = false;
  }
  return usual;
}

/// Time in a queue or at a break says nothing of how the vehicle drives.
void Follower::note_pace(UsualTime usual) {
  constexpr Seconds longest_signal(90);
  if (!was_driving_ || gap_ > longest_gap || !usual.is_undisturbed ||
      fix_.time - track_.halt->time > longest_signal)
    return;
  track_.taken += gap_;
  track_.usual += usual.time;
}

}  // namespace edsger::routing
