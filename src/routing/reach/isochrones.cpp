#include "src/routing/reach/isochrones.hpp"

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

}  // namespace

Isochrones find_isochrones(RouteTreeSearch& search, const traffic::Model& model,
                           const traffic::Snapshot& snapshot, const Query& query,
                           std::span<const Seconds> contours, std::optional<double> confidence) {
  const Waypoint origin = snap_origin(model.dataset(), query);
  const RouteTree tree =
      search.run(model, snapshot, query, origin, std::ranges::max(contours), confidence);
  const TimeField field(model.dataset(), tree, origin.snap.location);
  Isochrones found{origin.snap};
  for (const Seconds contour : contours) found.areas.push_back(field.area_within(contour));
  return found;
}

}  // namespace edsger::routing
