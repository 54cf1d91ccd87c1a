#pragma once

#include <vector>

#include "edsger/graph/dataset.hpp"
#include "edsger/routing/route.hpp"

namespace edsger::routing {

/// A point on a link, facing one way. The offset runs from where the heading enters the link.
struct Position {
  graph::Heading heading;
  Metres offset;
};

/// A location on the map, with the ways to leave it and to reach it.
struct Waypoint {
  graph::Snap snap;
  /// Valid if it lies exactly on a node. Then it belongs to every link there alike.
  graph::NodeId node;
  std::vector<Position> departures;
  std::vector<Position> arrivals;
};

/// What a waypoint must be able to do, so that it does not lie on an island.
struct Needs {
  bool to_reach_a_network = false;
  bool to_be_reached_from_one = false;
  /// As in a query.
  std::uint8_t excluded = 0;
  /// If set, it lies on no road that is closed then and for longer than anyone waits.
  std::optional<Instant> open_after;
  /// As in a query.
  std::shared_ptr<const graph::Vehicle> vehicle;

  /// Those of a location that a query's trip leaves, reaches, or both.
  static Needs of(const Query& query, bool leaves, bool reaches, bool on_a_network);
};

/// The nearest waypoint within the location's limits that meets the needs, if there is one.
std::optional<Waypoint> find_waypoint(const graph::Dataset& dataset, const Location& location,
                                      Needs needs = {});

/// The same, or else one that is closed. Throws NoSegment, naming the location's `index`.
Waypoint snap_location(const graph::Dataset& dataset, const Location& location, std::size_t index,
                       Needs needs = {});

/// Where the router put these locations for a route of theirs.
std::vector<Waypoint> waypoints_of(const graph::Dataset& dataset,
                                   std::span<const Location> locations, const Route& route);

/// The nearest segments within the location's limits, nearest first. Throws NoSegment if none.
std::vector<graph::Snap> nearest_segments(const graph::Dataset& dataset, const Location& location,
                                          std::size_t count, Needs needs = {});

}  // namespace edsger::routing
