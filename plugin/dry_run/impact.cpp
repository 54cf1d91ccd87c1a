#include "plugin/dry_run/impact.hpp"

#include <unordered_set>

namespace edsger::plugin::dry_run {
namespace {

using graph::Stretch;
using routing::Encounter;
using Covers = std::vector<traffic::IncidentSet::Entry>;

/// An incident that costs a trip less than this does not affect it.
constexpr Seconds least_delay(1);

Figures figures_of(const routing::Route& route) {
  return {route.duration(), route.outlook.travel_time.quantile(0.9), route.distance()};
}

std::vector<Stretch> roads_of(const routing::Route& route, const graph::RoadGraph& roads) {
  std::vector<Stretch> driven;
  for (const routing::Drive& drive : route.legs.front().drives) {
    if (drive.to > drive.from)
      driven.push_back({roads.edges[drive.edge].heading, drive.from, drive.to});
  }
  return driven;
}

std::vector<Stretch> not_among(std::vector<Stretch> these, std::span<const Stretch> those) {
  std::unordered_set<graph::Heading> headings;
  for (const Stretch& stretch : those) headings.insert(stretch.heading);
  std::erase_if(these, [&](const Stretch& one) { return headings.contains(one.heading); });
  return these;
}

Covers covers_on(std::span<const Stretch> driven, const traffic::IncidentSet& incidents) {
  Covers covers;
  for (const Stretch& stretch : driven) {
    for (const auto& entry : incidents.on(stretch.heading)) {
      const Stretch& covered = entry.cover->stretch;
      if (covered.from < stretch.to && stretch.from < covered.to) covers.push_back(entry);
    }
  }
  return covers;
}

bool is_among(std::span<const Cause> causes, const traffic::Incident* incident) {
  return std::ranges::count(causes, incident, &Cause::incident) > 0;
}

/// Those that would bear on a trip if it kept to its usual roads. The figures of two routes may
/// differ by ties and rounding, so only what the evaluator puts down to an incident counts.
std::vector<Cause> obstacles(std::span<const Encounter> encounters, const Covers& passed,
                             Instant departure) {
  std::vector<Cause> found;
  for (const auto& [incident, cover] : passed) {
    const auto met = std::ranges::find(encounters, incident, &Encounter::incident);
    const bool is_met = met != encounters.end();
    const Seconds cost = is_met ? met->expected_delay : Seconds(0);
    // A trip that starts inside a closure does not meet it, and yet must take the nearest way out.
    const bool is_there =
        is_met ? met->probability_on_arrival > 0.5 : incident->lifetime.in_force(departure);
    const bool bars = is_there && (cover->closed() || incident->bars_through_traffic);
    if ((cost >= least_delay || bars) && !is_among(found, incident))
      found.push_back({incident, cost});
  }
  return found;
}

/// Adds the incidents that still delay the trip on its new route, and its wait at those.
void add_losses(const routing::Route& route, const Covers& passed, Comparison& result) {
  for (const Encounter& met : route.outlook.encounters) {
    if (met.expected_delay < least_delay) continue;
    if (!is_among(result.causes, met.incident))
      result.causes.push_back({met.incident, met.expected_delay});
    const auto stops_it = [&](const auto& entry) {
      return entry.incident == met.incident && entry.cover->closed();
    };
    if (met.probability_on_arrival > 0 && std::ranges::any_of(passed, stops_it))
      result.impact.wait += met.expected_delay;
  }
}

/// Empty if the trip would never arrive.
std::optional<routing::Route> route_among(routing::Router& router, const traffic::Model& model,
                                          const traffic::Snapshot& snapshot,
                                          const routing::Query& query) {
  try {
    routing::Route route = router.route(model, snapshot, query);
    return route.outlook.mean < forever ? std::optional(std::move(route)) : std::nullopt;
  } catch (const routing::NoRoute&) {
    return std::nullopt;
  }
}

/// `result` has the usual route, and the obstacles on it as its causes.
Fate judge(const routing::Route& changed, const graph::RoadGraph& roads,
           const traffic::IncidentSet& incidents, Comparison& result) {
  const std::vector<Stretch> driven = roads_of(changed, roads);
  const bool goes_round = std::ranges::any_of(
      covers_on(not_among(result.usual_roads, driven), incidents),
      [&](const auto& entry) { return is_among(result.causes, entry.incident); });
  if (!goes_round) result.causes.clear();
  add_losses(changed, covers_on(driven, incidents), result);
  if (result.causes.empty()) return Fate::unaffected;
  const Seconds wait = result.impact.wait;
  if (wait > longest_wait) return Fate::cut_off;
  if (goes_round) result.diversion = not_among(driven, result.usual_roads);
  // A diversion with a small risk of another closure is still a diversion.
  const Seconds lost = changed.duration() - result.impact.usual.duration;
  if (wait > Seconds(0) && wait >= lost / 2) return Fate::waits;
  return goes_round ? Fate::diverted : Fate::delayed;
}

}  // namespace

Comparison compare(routing::Router& router, const traffic::Model& model,
                   const traffic::Snapshot& snapshot, const routing::Query& query) {
  const traffic::IncidentSet& incidents = *snapshot.incidents;
  // The day is as busy without the incidents as with them.
  const routing::Route usual = router.route(model, {.conditions = snapshot.conditions}, query);
  Comparison result{.usual_roads = roads_of(usual, model.roads())};
  Impact& impact = result.impact;
  impact.changed = impact.usual = figures_of(usual);
  impact.off_road = std::max(usual.waypoints.front().distance, usual.waypoints.back().distance);
  const Covers passed = covers_on(result.usual_roads, incidents);
  impact.passes = !passed.empty();
  if (!impact.passes) return result;

  result.causes = obstacles(router.evaluate(model, snapshot, query, usual.legs).encounters, passed,
                            query.now + query.departs_in);
  const std::optional<routing::Route> changed = route_among(router, model, snapshot, query);
  impact.changed = changed ? std::optional(figures_of(*changed)) : std::nullopt;
  impact.fate = changed ? judge(*changed, model.roads(), incidents, result) : Fate::cut_off;
  if (impact.fate == Fate::cut_off)
    std::erase_if(result.causes, [](const Cause& cause) { return cause.incident->speed > 0_kmh; });
  std::ranges::stable_sort(result.causes, std::greater(), &Cause::cost);
  return result;
}

}  // namespace edsger::plugin::dry_run
