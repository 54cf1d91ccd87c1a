#pragma once

#include <optional>
#include <vector>

#include "edsger/routing/waypoint.hpp"

namespace edsger::routing {

/// The roads from one stop of a journey to the next. A server holds thousands, so it keeps only the
/// edges, in a twelfth of the memory of a Leg. A place on it is a distance `along` it.
struct JourneyLeg {
  /// Where the leg comes closest to a point.
  struct Projection {
    Metres along;
    Metres distance;
  };
  /// The part of a leg on which a vehicle may be, and where it is likeliest.
  struct Range {
    Metres from;
    Metres to;
    Metres likeliest;
  };

  static JourneyLeg of(const Leg& leg, std::size_t from_stop, std::size_t to_stop);

  Metres length(const graph::RoadGraph& roads) const;
  /// Between two places, with the turns. Unless the leg has no edges, there is at least one.
  std::vector<Drive> drives(const graph::RoadGraph& roads, Metres from = 0_m,
                            Metres to = Metres(infinity)) const;
  JourneyLeg part(const graph::RoadGraph& roads, Metres from, Metres to = Metres(infinity)) const;
  /// The other starts on this one's last edge, where this ends.
  void append(const JourneyLeg& other);
  std::vector<graph::Coordinate> shape(const graph::RoadGraph& roads) const;

  /// The leg has an edge.
  Position position_at(const graph::RoadGraph& roads, Metres along) const;
  /// Where it passes a position in that direction. Empty if it does not, within the range.
  std::optional<Metres> find(const graph::RoadGraph& roads, Position position, Range range) const;
  /// Empty if the range is. Given a bearing, only roads that run about that way count.
  std::optional<Projection> project(const graph::RoadGraph& roads, graph::Coordinate point,
                                    std::optional<Degrees> bearing, Range range) const;
  /// Where it parts from another leg of the same start. Empty if they take the same roads.
  std::optional<Metres> fork_from(const graph::RoadGraph& roads, const JourneyLeg& other) const;

  /// Positions among the journey's stops. A leg that was planned again begins where the vehicle
  /// was, and not at the first of these.
  std::size_t from_stop = 0;
  std::size_t to_stop = 0;
  /// Empty if both stops lie on one node.
  std::vector<graph::EdgeId> edges;
  /// Offsets into the first edge and into the last.
  Metres start;
  Metres end;
};

}  // namespace edsger::routing
