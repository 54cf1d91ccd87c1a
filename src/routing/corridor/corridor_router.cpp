#include "edsger/routing/corridor/corridor_router.hpp"

#include "src/routing/corridor/distinct.hpp"
#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

using graph::EdgeId;
using traffic::Model;
using traffic::Snapshot;

struct CorridorRouter::Workspace {
  Router router;
  CorridorSearch search;

  /// The roads at their fastest during the trip, which is all of time if it has no route.
  static traffic::BaseMetrics::Pointer weights_for(const Model& model, const Snapshot& snapshot,
                                                   const Query& query, const Route* best) {
    const Seconds end = best != nullptr ? query.departs_in + best->duration() : forever;
    return LowerBounds::choose(SearchContext::of(model, snapshot, query), end).base;
  }

  /// `best` is the query's route on the full map, if it has one.
  Corridor find(const Model& model, const Snapshot& snapshot, const Query& query,
                const traffic::BaseMetric& base, std::span<const Waypoint> waypoints,
                CorridorOptions options, const Route* best) {
    Corridor corridor;
    options.labels /= waypoints.size() - 1;
    for (std::size_t i = 1; i < waypoints.size(); ++i) {
      if (best != nullptr && best->legs[i - 1].drives.empty()) continue;
      // A leg that goes straight on from a via point starts where the one before arrived.
      const bool with_best =
          best != nullptr && options.round_incidents && (i == 1 || !query.continue_straight);
      search.run({model, *snapshot.incidents, base, query, waypoints[i - 1], waypoints[i], options,
                  with_best ? edges_of(best->legs[i - 1]) : EdgePath()},
                 corridor);
    }
    return corridor;
  }
};

CorridorRouter::CorridorRouter() : workspace_(std::make_unique<Workspace>()) {}
CorridorRouter::~CorridorRouter() = default;
CorridorRouter::CorridorRouter(CorridorRouter&&) noexcept = default;
CorridorRouter& CorridorRouter::operator=(CorridorRouter&&) noexcept = default;

CorridorRoute CorridorRouter::route(const Model& model, const Snapshot& snapshot,
                                    const Query& query, const CorridorOptions& options) {
  CorridorRoute found{.route = workspace_->router.route(model, snapshot, query)};
  found.waypoints = waypoints_of(model.dataset(), query.locations, found.route);
  const auto base = Workspace::weights_for(model, snapshot, query, &found.route);
  found.corridor =
      workspace_->find(model, snapshot, query, *base, found.waypoints, options, &found.route);
  if (options.round_incidents) return found;  // it holds the best route of all
  const auto edges = found.corridor.edges();
  auto within = route_along(model, snapshot, query, found.waypoints, {edges.begin(), edges.end()});
  if (within) found.route = std::move(*within);
  return found;
}

Corridor CorridorRouter::corridor(const Model& model, const Snapshot& snapshot, const Query& query,
                                  std::span<const Waypoint> waypoints,
                                  const CorridorOptions& options) {
  const auto best = workspace_->router.route(model, snapshot, query, waypoints);
  const auto base = Workspace::weights_for(model, snapshot, query, best ? &*best : nullptr);
  return workspace_->find(model, snapshot, query, *base, waypoints, options,
                          best ? &*best : nullptr);
}

std::vector<Route> CorridorRouter::distinct_routes(const Model& model, const Snapshot& snapshot,
                                                   const Query& query, std::size_t count,
                                                   const Distinctness& distinctness) {
  if (count <= 1 || query.locations.size() != 2) {
    return {workspace_->router.route(model, snapshot, query)};
  }
  Route best = workspace_->router.route(model, snapshot, query);
  const EdgePath trunk = edges_of(best.legs.front());
  if (trunk.empty()) return {best};
  // The next shortest paths and the ways round single sections would not differ enough. A search
  // that is far larger than the route seldom finds anything, so the budget follows its size.
  constexpr std::size_t labels_per_edge = 8;
  const CorridorOptions options{
      .paths = 1, .detours = 0, .labels = labels_per_edge * count * std::max(trunk.size(), 100UL)};
  const std::vector<Waypoint> waypoints = waypoints_of(model.dataset(), query.locations, best);
  const auto base = Workspace::weights_for(model, snapshot, query, &best);
  Corridor corridor = workspace_->find(model, snapshot, query, *base, waypoints, options, &best);
  using Reason = Corridor::Path::Reason;
  for (EdgePath& path : workspace_->search.far_paths(
           {model, *snapshot.incidents, *base, query, waypoints[0], waypoints[1], options}, trunk,
           count + 1, distinctness.stretch * best.weight())) {
    corridor.add({Reason::detour, std::move(path)});
  }

  // Only those that are chosen need their distributions.
  Query rough = query;
  rough.assessed = false;
  std::vector<Route> candidates;
  for (const Corridor::Path& path : corridor.paths()) {
    const bool by_incidents =
        path.reason == Reason::round_incident || &path == &corridor.paths()[0];
    if (path.edges == trunk) continue;
    if (!by_incidents && !lie_apart(model.roads(), path.edges, trunk, distinctness.own_share)) {
      continue;
    }
    if (auto found = route_along(model, snapshot, rough, waypoints, path.edges)) {
      candidates.push_back(std::move(*found));
    }
  }
  std::vector<Route> chosen =
      choose_distinct(model.roads(), std::move(best), std::move(candidates), count, distinctness);
  const std::span others = std::span(chosen).subspan(1);
  for (Route& other : others) {
    if (auto found = route_along(model, snapshot, query, waypoints, edges_of(other.legs.front())))
      other = std::move(*found);
  }
  std::ranges::stable_sort(others, {}, &Route::weight);
  return chosen;
}

std::optional<Route> CorridorRouter::route_along(const Model& model, const Snapshot& snapshot,
                                                 Query query, std::span<const Waypoint> waypoints,
                                                 std::vector<EdgeId> edges) {
  std::ranges::sort(edges);
  query.may_use = [&](EdgeId edge) { return std::ranges::binary_search(edges, edge); };
  return workspace_->router.route(model, snapshot, query, waypoints);
}

}  // namespace edsger::routing
