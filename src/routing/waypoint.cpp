#include "edsger/routing/waypoint.hpp"

#include <fmt/core.h>

#include "edsger/graph/compact.hpp"
#include "src/graph/access.hpp"
#include "src/graph/underground.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// On a compact dataset the nearest road may be far from the nearest real one, so the default is
/// lower there.
Metres radius_of(const Dataset& dataset, const Location& location) {
  if (location.radius_is_given || location.radius != Location().radius) return location.radius;
  const auto compact = read_compact(dataset);
  return compact ? Metres(compact->reach_m) : location.radius;
}

/// The bearing of the very first segment of a heading.
Degrees first_bearing(const RoadGraph& roads, Heading heading) {
  const auto shape = roads.shape(heading.link());
  return heading.backward() ? bearing(shape.back(), shape[shape.size() - 2])
                            : bearing(shape[0], shape[1]);
}

/// Whether a vehicle may stop for a location while it faces this way.
bool may_face(const RoadGraph& roads, const Location& location, const Snap& snap, Heading heading,
              Degrees facing) {
  constexpr Metres on_the_road{0.1};
  if (location.bearing && !location.bearing->contains(facing)) return false;
  if (location.approach == Approach::unrestricted || snap.distance < on_the_road ||
      !roads.edge_of(heading.reversed()).valid()) {
    return true;
  }
  const bool on_the_left = turn_angle(facing, bearing(snap.location, location.point)) < 0_deg;
  const bool keeps_left = (roads.way_of(heading.link()).flags & Way::keeps_left) != 0;
  return (on_the_left == keeps_left) == (location.approach == Approach::curb);
}

bool is_usable(const Dataset& dataset, Heading heading, const Needs& needs) {
  const EdgeId edge = dataset.roads().edge_of(heading);
  const Access access(dataset, needs.vehicle.get(), needs.excluded);
  if (!edge.valid() || !access.may_use(edge)) return false;
  const TimetableId timetable = access.timetable(edge);
  return timetable == TimetableId::none || !needs.open_after ||
         access.wait(timetable, *needs.open_after) < forever;
}

Waypoint describe(const Dataset& dataset, const Location& location, const Snap& snap,
                  const Needs& needs) {
  const RoadGraph& roads = dataset.roads();
  const bool directed = location.bearing || location.approach != Approach::unrestricted;
  const auto add = [&](std::vector<Position>& positions, Position position, Degrees facing) {
    if (is_usable(dataset, position.heading, needs) &&
        may_face(roads, location, snap, position.heading, facing)) {
      positions.push_back(position);
    }
  };
  Waypoint waypoint{snap};
  if (snap.offset == 0_m) waypoint.node = roads.links[snap.link].from;
  if (snap.offset == roads.length(snap.link)) waypoint.node = roads.links[snap.link].to;
  if (waypoint.node.valid()) {
    for (const Heading away : roads.leaving[waypoint.node]) {
      const Degrees outward = directed ? first_bearing(roads, away) : 0_deg;
      add(waypoint.departures, {away, 0_m}, outward);
      add(waypoint.arrivals, {away.reversed(), roads.length(away.link())}, outward + 180_deg);
    }
    // Where the road bends, the vehicle faces that way just before the node or just after it.
    if (directed && waypoint.departures.empty()) waypoint.departures = waypoint.arrivals;
    if (directed && waypoint.arrivals.empty()) waypoint.arrivals = waypoint.departures;
  } else if (location.afloat || roads.any_edge(snap.link).road_class != RoadClass::ferry) {
    for (const Heading heading : {Heading(snap.link, false), Heading(snap.link, true)}) {
      add(waypoint.departures, {heading, snap.offset_of(heading, roads)}, snap.bearing_of(heading));
    }
    waypoint.arrivals = waypoint.departures;
  }
  return waypoint;
}

bool meets(const RoadGraph& roads, const Waypoint& waypoint, const Needs& needs) {
  const auto any_has = [&](std::span<const Position> positions, std::uint8_t flag) {
    std::uint8_t flags = 0;
    for (const Position& position : positions) {
      roads.for_each_edge(position.heading, [&](EdgeId edge) { flags |= roads.edges[edge].flags; });
    }
    return (flags & flag) != 0;
  };
  return !(waypoint.departures.empty() && waypoint.arrivals.empty()) &&
         (!needs.to_reach_a_network || any_has(waypoint.departures, Edge::reaches_network)) &&
         (!needs.to_be_reached_from_one || any_has(waypoint.arrivals, Edge::reached_from_network));
}

/// Whether a road passes beneath a location, which then is not on it.
bool passes_beneath(const RoadGraph& roads, const Location& location, const Snap& snap) {
  // A point that was taken from a map or a polyline lies this near to its road.
  constexpr Metres on_the_line = 1_m;
  return !location.under_way && !location.bearing && snap.distance > on_the_line &&
         is_underground(roads, snap.link);
}

/// Calls `visit(waypoint)` for each segment within the location's limits that meets the needs,
/// nearest first, while it returns true. Roads beneath the location count if there is no other.
template <class Visit>
void for_each_waypoint(const Dataset& dataset, const Location& location, const Needs& needs,
                       Visit&& visit) {
  bool found_any = false;
  bool passed_over_any = false;
  for (const bool beneath : {false, true}) {
    const auto consider = [&](const Snap& snap) {
      if (passes_beneath(dataset.roads(), location, snap) != beneath) return passed_over_any = true;
      Waypoint waypoint = describe(dataset, location, snap, needs);
      if (!meets(dataset.roads(), waypoint, needs)) return true;
      found_any = true;
      return visit(std::move(waypoint));
    };
    dataset.snap_index().for_each_near(location.point, radius_of(dataset, location),
                                       std::cref(consider));
    if (found_any || !passed_over_any) return;
  }
}

[[noreturn]] void fail_to_snap(const Dataset& dataset, const Location& location,
                               std::size_t index) {
  const Coordinate point = location.point;
  const auto swapped = Coordinate::from_degrees(point.lat(), point.lon());
  const Box bounds = dataset.snap_index().bounds();
  const bool looks_swapped = swapped && bounds.nearest_to(point) != point &&
                             distance(bounds.nearest_to(*swapped), *swapped) < 25_km;
  const std::string_view scope =
      read_compact(dataset) ? "; this dataset holds only the corridors that it was pruned for" : "";
  // VROOM looks for OSRM's words, and reads the number after them.
  throw NoSegment(fmt::format(
      "Could not find a matching segment for coordinate {}: {},{} has no road{} within {} m{}{}",
      index, point.lon(), point.lat(), location.bearing ? " with that bearing" : "",
      radius_of(dataset, location).count(), scope,
      looks_swapped ? fmt::format("; longitude comes first, so swap the two: {},{}", swapped->lon(),
                                  swapped->lat())
                    : ""));
}

}  // namespace

Needs Needs::of(const Query& query, bool leaves, bool reaches, bool on_a_network) {
  Needs needs{leaves && on_a_network, reaches && on_a_network, query.excluded, std::nullopt,
              query.vehicle};
  if (reaches && query.now != Instant()) needs.open_after = query.now + query.departs_in;
  return needs;
}

// NOLINTBEGIN(performance-unnecessary-value-param): these signatures are released.
std::optional<Waypoint> find_waypoint(const Dataset& dataset, const Location& location,
                                      Needs needs) {
  std::optional<Waypoint> found;
  for_each_waypoint(dataset, location, needs, [&](Waypoint waypoint) {
    found = std::move(waypoint);
    return false;
  });
  return found;
}

Waypoint snap_location(const Dataset& dataset, const Location& location, std::size_t index,
                       Needs needs) {
  std::optional<Waypoint> found = find_waypoint(dataset, location, needs);
  if (!found && std::exchange(needs.open_after, std::nullopt))
    found = find_waypoint(dataset, location, needs);
  if (!found) fail_to_snap(dataset, location, index);
  return std::move(*found);
}

std::vector<Waypoint> waypoints_of(const Dataset& dataset, std::span<const Location> locations,
                                   const Route& route) {
  // The route's vehicle fitted, whichever it was, and one of no size passes every limit.
  static const Needs none{.vehicle = std::make_shared<const Vehicle>()};
  std::vector<Waypoint> waypoints;
  waypoints.reserve(locations.size());
  for (std::size_t i = 0; i < locations.size(); ++i) {
    waypoints.push_back(describe(dataset, locations[i], route.waypoints[i], none));
  }
  return waypoints;
}

std::vector<Snap> nearest_segments(const Dataset& dataset, const Location& location,
                                   std::size_t count, Needs needs) {
  std::vector<Snap> found;
  for_each_waypoint(dataset, location, needs, [&](const Waypoint& waypoint) {
    found.push_back(waypoint.snap);
    return found.size() < count;
  });
  if (found.empty()) fail_to_snap(dataset, location, 0);
  return found;
}
// NOLINTEND(performance-unnecessary-value-param)

}  // namespace edsger::routing
