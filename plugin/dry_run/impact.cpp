#include "plugin/dry_run/impact.hpp"

#include <unordered_set>

namespace edsger::plugin::dry_run {
namespace {

using graph::Stretch;
using routing::Encounter;
using traffic::Incident;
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

/// Those that would bear on a trip if it kept to its usual roads. The figures of two routes may
/// differ by ties and rounding, so only what the evaluator puts down to an incident counts.
std::vector<const Incident*> obstacles(std::span<const Encounter> encounters, const Covers& passed,
                                       Instant departure) {
  std::vector<const Incident*> found;
  for (const auto& [incident, cover] : passed) {
    const auto met = std::ranges::find(encounters, incident, &Encounter::incident);
    const bool bars = cover->closed() || incident->bars_through_traffic;
    // A trip that starts inside a closure does not meet it, and yet must take the nearest way out.
    const bool bears = met == encounters.end() ? bars && incident->lifetime.in_force(departure)
                                               : met->expected_delay >= least_delay ||
                                                     (bars && met->probability_on_arrival > 0.5);
    if (bears && std::ranges::count(found, incident) == 0) found.push_back(incident);
  }
  return found;
}

/// Adds the incidents that still delay the trip on its new route, and its wait at those.
void add_losses(const routing::Route& route, const Covers& passed, Comparison& result) {
  for (const Encounter& met : route.outlook.encounters) {
    if (met.expected_delay < least_delay) continue;
    if (std::ranges::count(result.causes, met.incident) == 0) result.causes.push_back(met.incident);
    const auto stops_it = [&](const auto& entry) {
      return entry.incident == met.incident && entry.cover->closed();
    };
    if (met.probability_on_arrival > 0 && std::ranges::any_of(passed, stops_it))
      result.impact.wait += met.expected_delay;
  }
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

  const std::vector<const Incident*> in_the_way =
      obstacles(router.evaluate(model, snapshot, query, usual.legs).encounters, passed,
                query.now + query.departs_in);
  result.causes = in_the_way;
  routing::Route changed;
  try {
    changed = router.route(model, snapshot, query);
  } catch (const routing::NoRoute&) {
    changed.outlook.mean = forever;
  }
  if (changed.outlook.mean == forever) {
    impact.fate = Fate::cut_off;
    impact.changed.reset();
    return result;
  }
  impact.changed = figures_of(changed);
  const std::vector<Stretch> driven = roads_of(changed, model.roads());
  const bool goes_round = std::ranges::any_of(
      covers_on(not_among(result.usual_roads, driven), incidents),
      [&](const auto& entry) { return std::ranges::count(in_the_way, entry.incident) > 0; });
  if (!goes_round) result.causes.clear();
  add_losses(changed, covers_on(driven, incidents), result);
  if (result.causes.empty()) return result;

  if (impact.wait > longest_wait) {
    impact.fate = Fate::cut_off;
    return result;
  }
  if (goes_round) result.diversion = not_among(driven, result.usual_roads);
  // A diversion with a small risk of another closure is still a diversion.
  const Seconds lost = changed.duration() - usual.duration();
  const bool waits = impact.wait > Seconds(0) && impact.wait >= lost / 2;
  impact.fate = waits ? Fate::waits : goes_round ? Fate::diverted : Fate::delayed;
  return result;
}

}  // namespace edsger::plugin::dry_run
