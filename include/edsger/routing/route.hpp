#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "edsger/base/error.hpp"
#include "edsger/base/time.hpp"
#include "edsger/graph/snap_index.hpp"
#include "edsger/graph/vehicle.hpp"
#include "edsger/routing/distribution/travel_time.hpp"
#include "edsger/traffic/incident.hpp"
#include "edsger/traffic/path_kind.hpp"

// What a caller asks of the router, and what comes back.

namespace edsger::routing {

/// The cost rule of a search.
enum class Algorithm : std::uint8_t {
  edsger_star,  // each road as it will probably be on arrival
  live,         // each road as it is now: the paper's deterministic dynamic
  free_flow,    // no traffic at all: the paper's deterministic static
};

inline constexpr auto algorithm_names =
    std::to_array<std::string_view>({"edsger-star", "live", "static"});

struct BearingRange {
  Degrees centre;
  Degrees tolerance;

  bool contains(Degrees bearing) const {
    return graph::angle_between(centre, bearing) <= tolerance;
  }
};

/// On which side a vehicle must have a point when it stops on a two-way road.
enum class Approach : std::uint8_t { unrestricted, curb, opposite };

/// A point of a trip, with limits on where it may snap to.
struct Location {
  graph::Coordinate point;
  /// If it is left as it is, it is less on a compact dataset. Set `radius_is_given` to prevent
  /// that.
  Metres radius = 25_km;
  std::optional<BearingRange> bearing;
  Approach approach = Approach::unrestricted;
  /// Whether it may snap to a ferry's line between its ports.
  bool afloat = false;
  bool radius_is_given = false;
  /// Whether it is a point on the way, which may lie in a tunnel. A place does not snap into one
  /// unless it has a bearing, lies on the tunnel's very line, or has no other road in its radius.
  bool under_way = false;
};

/// Roads that are closed for one query: the part of each link, forward.
using AvoidedRoads = std::unordered_map<graph::LinkId, graph::Stretch>;

/// What a vehicle does at a location. As it is constructed, it only passes.
struct Stop {
  /// The time spent there, after any wait for the window to open.
  Seconds service{0};
  /// The window in which to arrive. A vehicle that is late is served all the same.
  Instant opens{-forever};
  Instant closes = never;
  /// The standard deviation of the service time, whose mean is `service`. Each stop's is
  /// independent of all else.
  Seconds service_stddev{0};

  bool has_window() const { return opens > Instant(-forever) || closes < never; }
  bool halts() const { return service > Seconds(0) || has_window(); }
  /// For how long a vehicle stays that comes at a time.
  Seconds stay(Instant arrival) const { return std::max(opens - arrival, Seconds(0)) + service; }
};

struct Query {
  /// The origin, any via points, and the destination.
  std::vector<Location> locations;
  Algorithm algorithm = Algorithm::edsger_star;
  /// When the snapshot's conditions hold. With `Instant()`, no road closes by its timetable.
  Instant now = Clock().now();
  /// From then until the departure; not negative.
  Seconds departs_in{0};
  /// If false, the outlook holds only the search's estimate, with no spread. That saves time where
  /// only the way matters, as in a new plan at every junction.
  bool assessed = true;
  /// If set, the search keeps to the edges that it accepts.
  std::function<bool(graph::EdgeId)> may_use;
  /// Flags of graph::Edge: no location snaps to an edge with any of them, and no route uses one.
  std::uint8_t excluded = 0;
  /// A trip that starts inside these drives out, and none ends inside.
  std::shared_ptr<const AvoidedRoads> avoided;
  /// Forbids turning round at a via point, and keeps turn restrictions across it.
  bool continue_straight = false;
  /// Kept for programs that were written against release 0.2. It stands for a `path` that is known
  /// in Router::evaluate and Router::time_drives.
  bool path_is_known = false;
  /// The size and load of this trip's vehicle, if they are not those of the dataset's.
  std::shared_ptr<const graph::Vehicle> vehicle;
  /// Empty, or one for each location. The outlook then has the arrival at each.
  std::vector<Stop> stops;
  /// Whether the driver picks the way or keeps to these roads. It changes figures, and no route. If
  /// it is empty, follow_road takes the path as known, and all else as planned.
  std::optional<traffic::PathKind> path;
};

/// A part of one edge, driven after a turn. Distances run from the start of the edge.
struct Drive {
  graph::EdgeId edge;
  Metres from;
  Metres to;
  Seconds turn{0};
  /// The part of `turn` that is spent waiting for a road or a turn to open by its timetable.
  Seconds wait{0};
  Seconds penalty{0};
};

struct Leg {
  std::vector<Drive> drives;
  Metres distance;
  /// By the query's algorithm.
  Seconds duration{0};
  /// The duration and the penalties of turns: what the search minimized.
  Seconds weight{0};
  /// At the stop where it starts: the service and the expected wait. Neither figure above has it.
  Seconds stay{0};
};

/// A reported incident on a route.
struct Encounter {
  /// Lives as long as the snapshot.
  const traffic::Incident* incident;
  double probability_on_arrival = 0;
  Seconds expected_delay{0};
  /// The part of that which is spent standing at a closure.
  Seconds expected_wait{0};
};

/// When a leg ends, as a time since the route's departure.
struct Arrival {
  Seconds mean{0};
  TravelTime time;
  /// The mean wait for the stop's window to open, and the chance of coming before it closes.
  Seconds wait{0};
  double on_time = 1;
};

/// What the model expects of a route, whichever algorithm chose it.
struct Outlook {
  Seconds free_flow{0};
  /// Infinite if the route runs into a closure that never ends.
  Seconds mean{0};
  /// In the order in which they are met.
  std::vector<Encounter> encounters;
  TravelTime travel_time;
  /// The share of the driving time that rests on a fit, or on what is left of measured speeds.
  double fitted_share = 0;
  /// One for each leg, if the query has stops.
  std::vector<Arrival> arrivals;
  /// The chance that no window is missed.
  double all_on_time = 1;
};

struct Route {
  std::vector<graph::Snap> waypoints;
  std::vector<Leg> legs;
  Outlook outlook;

  Metres distance() const { return total(&Leg::distance); }
  /// From the departure to the last arrival, so with the stays on the way.
  Seconds duration() const { return total(&Leg::duration) + total(&Leg::stay); }
  Seconds weight() const { return total(&Leg::weight) + total(&Leg::stay); }
  /// Keeps the waypoints at these rising positions, first and last among them, and joins the legs
  /// at the others. The vehicle must not halt at those.
  void keep_waypoints(std::span<const std::size_t> kept);
  std::vector<graph::Coordinate> shape(const graph::RoadGraph& roads) const;

 private:
  template <class Figure>
  Figure total(Figure Leg::*figure) const {
    Figure sum(0);
    for (const Leg& leg : legs) sum += leg.*figure;
    return sum;
  }
};

/// A location has no road near it.
class NoSegment : public Error {
 public:
  using Error::Error;
};

/// No open road joins two locations.
class NoRoute : public Error {
 public:
  using Error::Error;
};

}  // namespace edsger::routing
