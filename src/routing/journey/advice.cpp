#include "src/routing/journey/advice.hpp"

namespace edsger::routing {

using Type = JourneyEvent::Type;

namespace {

/// What speaks for one route against another. Penalties count as they do in the search, but the
/// search's taste in turns alone is no reason to disturb a driver.
Seconds gain_of(const Odds& better, const Odds& own) {
  const auto penalties = [](const Odds& odds) {
    Seconds sum(0);
    for (const Leg& leg : odds.route.legs) {
      for (const Drive& drive : leg.drives) sum += drive.penalty;
    }
    return sum;
  };
  return saving_of(better, own) + (own.trespass - better.trespass) +
         std::min(Seconds(0), penalties(own) - penalties(better));
}

bool take_other_roads(const graph::RoadGraph& roads, std::span<const JourneyLeg> some,
                      std::span<const JourneyLeg> others) {
  return !std::ranges::equal(some, others, [&](const JourneyLeg& one, const JourneyLeg& other) {
    return !one.fork_from(roads, other);
  });
}

void tell_of_incidents(const Navigator& navigator, Journey& journey, const Odds& odds,
                       JourneyNews& news) {
  constexpr Seconds worth_telling(5);
  const std::vector<std::string> told = std::exchange(journey.log.incidents, {});
  for (const Encounter& encounter : odds.route.outlook.encounters) {
    const std::string& id = encounter.incident->report.id;
    const bool is_new = std::ranges::count(told, id) == 0;
    if (is_new && encounter.expected_delay < worth_telling) continue;
    journey.log.incidents.push_back(id);
    if (!is_new) continue;
    news.events.push_back({.type = Type::incident,
                           .time = odds.from.as_of,
                           .incident = id,
                           .seconds = encounter.expected_delay});
  }
  const auto has_id = [](const std::string& id) {
    return [&id](const auto& incident) { return incident->report.id == id; };
  };
  for (const std::string& id : told) {
    if (std::ranges::count(journey.log.incidents, id) > 0) continue;
    if (std::ranges::none_of(navigator.snapshot.incidents->all(), has_id(id))) {
      news.events.push_back(
          {.type = Type::incident_cleared, .time = odds.from.as_of, .incident = id});
    }
  }
}

void tell_of_windows(Journey& journey, const Odds& odds, JourneyNews& news) {
  // The two differ, so that a chance near one of them is not news every time.
  constexpr double at_risk_below = 0.8;
  constexpr double safe_from = 0.9;
  for (std::size_t leg = 0; leg < journey.roads->legs.size(); ++leg) {
    const std::size_t stop = journey.roads->legs[leg].to_stop;
    if (journey.plan->stops[stop].closes == never) continue;
    const double on_time = odds.route.outlook.arrivals[leg].on_time;
    bool& at_risk = journey.log.visits[stop].at_risk;
    if (at_risk == (on_time < (at_risk ? safe_from : at_risk_below))) continue;
    at_risk = !at_risk;
    news.events.push_back({.type = at_risk ? Type::window_at_risk : Type::window_safe,
                           .time = odds.from.as_of,
                           .stop = stop,
                           .on_time = on_time});
  }
}

/// All routes are priced alike: by the evaluator, from the same place, and for the same vehicle.
void advise(const Navigator& navigator, Journey& journey, const Odds& own, Searched searched,
            JourneyNews& news) {
  const auto roads = journey.roads;
  std::optional<Odds> standing;
  if (!roads->better.empty()) standing = navigator.price(journey, roads->better, own.from);
  if (standing && gain_of(*standing, own) < worth_attention / 3) standing.reset();

  std::vector<JourneyLeg> best = standing ? roads->better : roads->legs;
  const auto is_covered = [&](const Drive& drive) {
    return !navigator.snapshot.incidents->on(navigator.roads.edges[drive.edge].heading).empty();
  };
  for (std::size_t i = 0; i < best.size() && searched != Searched::none; ++i) {
    if (searched != Searched::all && std::ranges::none_of(own.route.legs[i].drives, is_covered))
      continue;
    if (auto leg = navigator.best_leg(journey, own, i)) best[i] = std::move(*leg);
  }
  if (take_other_roads(navigator.roads, best, roads->legs) &&
      (!standing || take_other_roads(navigator.roads, best, roads->better))) {
    const Odds found = navigator.price(journey, best, own.from);
    if (gain_of(found, own) >= worth_attention &&
        (!standing || gain_of(found, *standing) >= worth_attention)) {
      journey.edit_roads().better = best;
      ++journey.log.offers;
      news.events.push_back(
          {.type = Type::better_route, .time = own.from.as_of, .seconds = saving_of(found, own)});
      return;
    }
  }
  if (!standing) withdraw_advice(journey, own.from.as_of, news);
}

}  // namespace

Seconds saving_of(const Odds& better, const Odds& own) {
  return better.is_blocked() ? -forever : own.driving() - better.driving();
}

void review(const Navigator& navigator, Journey& journey, Searched searched, JourneyNews& news) {
  if (journey.roads->doubted) confirm_straying(journey, journey.as_of(navigator.now), news);
  const std::optional<Odds> own = navigator.odds(journey);
  if (!own) return;
  tell_of_incidents(navigator, journey, *own, news);
  tell_of_windows(journey, *own, news);
  if (!journey.plan->keeps_to_roads) advise(navigator, journey, *own, searched, news);
}

std::optional<Policy> policy_for(const Navigator& navigator, const Journey& journey) {
  const Whereabouts from = navigator.locate(journey);
  std::vector<Waypoint> ends = navigator.waypoints(journey, from);
  if (ends.empty() || journey.plan->keeps_to_roads) return std::nullopt;
  ends.resize(2);
  const Query query = navigator.query_for(*journey.plan, from.sets_off);
  auto& [router, corridors] = navigator.workspace.planner;
  std::optional<Route> route = router.route(navigator.model, navigator.snapshot, query, ends);
  if (!route || route->distance() == 0_m) return std::nullopt;
  Corridor corridor = corridors.corridor(navigator.model, navigator.snapshot, query, ends);
  return find_policy(corridors, navigator.model, navigator.snapshot, query,
                     {std::move(ends), std::move(corridor), std::move(*route)}, {});
}

void take_advice(Journey& journey, Instant time, JourneyNews& news) {
  JourneyRoads& roads = journey.edit_roads();
  roads.legs = std::exchange(roads.better, {});
  news.events.push_back({Type::route_changed, time});
}

void confirm_straying(Journey& journey, Instant time, JourneyNews& news) {
  journey.edit_roads().doubted.reset();
  journey.log.strayed = true;
  news.events.push_back({Type::left_route, time});
  withdraw_advice(journey, time, news);
}

void withdraw_advice(Journey& journey, Instant time, JourneyNews& news) {
  if (journey.roads->better.empty()) return;
  journey.edit_roads().better.clear();
  news.events.push_back({Type::better_route_withdrawn, time});
}

}  // namespace edsger::routing
