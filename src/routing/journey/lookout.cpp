#include "src/routing/journey/lookout.hpp"

#include "src/routing/journey/advice.hpp"

namespace edsger::routing {

using namespace graph;
using namespace std::chrono_literals;

void Lookout::notice(const TrafficChange& change, const Journey& journey) {
  const JourneyRoads& own = *journey.roads;
  const auto is_hit = [&](const JourneyLeg& leg) { return change.has_incidents_on(leg.edges); };
  const auto is_touched = [&](const JourneyLeg& leg) { return change.bears_on(leg.edges, {}); };
  if (std::ranges::any_of(own.legs, is_hit)) urgent_ = Need::alert;
  // A new incident makes no other road better, so it matters there only once it fades.
  needs_advice_ =
      needs_advice_ || !corridor_ || change.bears_on(corridor_->edges, corridor_->processes) ||
      std::ranges::any_of(own.better, is_hit) || std::ranges::any_of(own.better, is_touched);
  if (corridor_ && change.has_incidents_on(corridor_->edges)) has_incidents_ = is_disturbed_ = true;
}

Lookout::Need Lookout::need(const Journey& journey, Instant now) const {
  // The odds drift as the vehicle is early or late, and as incidents grow older.
  constexpr Seconds often = 30s;
  constexpr Seconds seldom = 10min;
  if (journey.roads->legs.empty()) return Need::nothing;
  if (urgent_ != Need::nothing) return urgent_;
  if (needs_advice_) return Need::advice;
  const Instant as_of = journey.as_of(now);
  // The next fix may bring the old route back, unless it is long in coming.
  if (journey.roads->doubted && as_of < journey.due_to_report() + 90s) return Need::nothing;
  if (journey.roads != roads_ || journey.log.at_stop != at_stop_) return Need::advice;
  const bool is_resting = journey.log.silent || as_of + 1h < journey.plan->departure;
  if (as_of - advised_ >= (is_disturbed_ && !is_resting ? often : seldom)) return Need::advice;
  if (as_of - priced_ >= often && std::ranges::any_of(journey.plan->stops, &Stop::has_window))
    return Need::odds;
  return corridor_ ? Need::nothing : Need::corridor;
}

void Lookout::attend(const Navigator& navigator, Journey& journey, Need need, JourneyNews& news) {
  if (need == Need::corridor) return find_corridor(navigator, journey);
  const bool had_its_roads = journey.roads == roads_;
  review(navigator, journey,
         need == Need::advice      ? Searched::all
         : need == Need::way_round ? Searched::with_incidents
                                   : Searched::none,
         news);
  priced_ = journey.as_of(navigator.now);
  urgent_ = need == Need::alert ? Need::way_round : Need::nothing;
  if (had_its_roads) roads_ = journey.roads;  // what it has advised needs no review
  if (need != Need::advice) return;
  const auto is_watched = [&](const JourneyLeg& leg) {
    return std::ranges::all_of(
        leg.edges, [&](EdgeId edge) { return std::ranges::binary_search(corridor_->edges, edge); });
  };
  if (corridor_ && journey.roads != roads_ && !std::ranges::all_of(journey.roads->legs, is_watched))
    corridor_.reset();
  // With no corridor every change concerns it, so it must not wait for one while others are busy.
  if (!corridor_ && (needs_advice_ || had_its_roads)) find_corridor(navigator, journey);
  needs_advice_ = false;
  roads_ = journey.roads;
  at_stop_ = journey.log.at_stop;
  advised_ = priced_;
  survey(navigator.snapshot, navigator.roads);
}

void Lookout::find_corridor(const Navigator& navigator, const Journey& journey) {
  Corridor corridor;
  const Whereabouts from = navigator.locate(journey);
  const std::vector<Waypoint> waypoints = navigator.waypoints(journey, from);
  if (!journey.plan->keeps_to_roads && !waypoints.empty()) {
    corridor = navigator.workspace.planner.corridor_router.corridor(
        navigator.model, navigator.snapshot, navigator.query_for(*journey.plan, from.sets_off),
        waypoints);
  }
  for (const JourneyLeg& leg : journey.roads->legs)
    corridor.add({Corridor::Path::Reason::shortest, leg.edges});
  const std::vector<SectionId> processes = corridor.processes(navigator.model);
  corridor_ = std::make_shared<const Watched>(Watched{
      {corridor.edges().begin(), corridor.edges().end()}, {processes.begin(), processes.end()}});
  survey(navigator.snapshot, navigator.roads);
}

void Lookout::survey(const traffic::Snapshot& snapshot, const RoadGraph& roads) {
  const auto is_covered = [&](EdgeId edge) {
    return !snapshot.incidents->on(roads.edges[edge].heading).empty();
  };
  const auto is_measured = [&](EdgeId edge) {
    return !snapshot.measured->layer->on(roads.edges[edge].heading).empty();
  };
  const auto has_queue = [&](SectionId id) { return snapshot.conditions.state_of(id) != 0; };
  has_incidents_ = corridor_ && !snapshot.incidents->all().empty() &&
                   std::ranges::any_of(corridor_->edges, is_covered);
  is_disturbed_ = !corridor_ || has_incidents_ ||
                  std::ranges::any_of(corridor_->processes, has_queue) ||
                  (snapshot.measured && std::ranges::any_of(corridor_->edges, is_measured));
}

}  // namespace edsger::routing
