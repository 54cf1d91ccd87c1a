#include "src/routing/reach/isochrones.hpp"

#include <numeric>

#include "src/routing/reach/allowances.hpp"
#include "src/routing/reach/time_field.hpp"

namespace edsger::routing {
namespace {

/// As a route would, it moves off an island if it can.
Waypoint snap_origin(const graph::Dataset& dataset, const Query& query) {
  const Location& location = query.locations.at(0);
  const auto on_a_network = find_waypoint(dataset, location, Needs::of(query, true, false, true));
  return on_a_network ? *on_a_network
                      : snap_location(dataset, location, 0, Needs::of(query, true, false, false));
}

Waypoint waypoint_at_end(const graph::RoadGraph& roads, const RouteTree::Node& node) {
  const graph::LinkId link = node.heading.link();
  const Metres offset(node.to_m);
  std::vector<graph::Coordinate> line{roads.shape(link).front()};
  roads.append_shape({node.heading, 0_m, offset}, line);
  return {.snap = {.link = link,
                   .offset = node.heading.backward() ? roads.length(link) - offset : offset,
                   .location = line.back(),
                   .point = line.back()},
          .arrivals = {{node.heading, offset}}};
}

}  // namespace

Isochrones find_isochrones(RouteTreeSearch& search, Router& router, const traffic::Model& model,
                           const traffic::Snapshot& snapshot, const Query& query,
                           std::span<const Seconds> contours, std::optional<double> confidence) {
  constexpr std::size_t most_routes = 48;  // for each contour
  const Waypoint origin = snap_origin(model.dataset(), query);
  const auto time_needed = [&](const RouteTree::Node& node) {
    const std::array ends{origin, waypoint_at_end(model.roads(), node)};
    const std::optional<Route> route = router.route(model, snapshot, query, ends);
    if (!route) return Seconds(node.to_s);
    return confidence ? route->outlook.travel_time.quantile(*confidence) : route->duration();
  };

  std::vector<std::size_t> rising(contours.size());
  std::iota(rising.begin(), rising.end(), 0);
  std::ranges::sort(rising, {}, [&](std::size_t i) { return contours[i]; });
  // A route may need less than its estimate, as the median does where long delays are rare. The
  // search then goes further.
  const Seconds longest = contours[rising.back()];
  const Seconds first_limit = longest * 1.05;
  RouteTree tree = search.run(model, snapshot, query, origin, first_limit);
  auto outermost = allowances_for(tree, longest, most_routes, time_needed);
  if (const Seconds limit(outermost.empty() ? 0 : std::ranges::max(outermost));
      limit > first_limit) {
    tree = search.run(model, snapshot, query, origin, std::min(limit * 1.05, 3 * longest));
    outermost = allowances_for(tree, longest, most_routes, time_needed);
  }

  const TimeField field(model.dataset(), tree, origin.snap.location);
  Isochrones found{origin.snap, std::vector<std::vector<Polygon>>(contours.size())};
  found.areas[rising.back()] = field.area_within(outermost);
  IdVector<RouteTree::NodeId, float> allowances = std::move(outermost);
  for (std::size_t i = rising.size() - 1; i-- > 0;) {
    const auto own = allowances_for(tree, contours[rising[i]], most_routes, time_needed);
    for (const auto id : own.ids()) allowances[id] = std::min(allowances[id], own[id]);
    found.areas[rising[i]] = field.area_within(allowances);
  }
  return found;
}

}  // namespace edsger::routing
