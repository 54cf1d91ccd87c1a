#pragma once

#include <optional>
#include <vector>

#include "edsger/graph/road_graph.hpp"

// What map matching takes and what it gives.

namespace edsger::graph {

/// A position that a vehicle reported.
struct Fix {
  Coordinate point;
  Instant time;

  bool operator==(const Fix&) const = default;
};

/// What is known of a fix beside its place and time.
struct FixHint {
  /// The standard deviation of its error. If empty, it is estimated from the trace.
  std::optional<Metres> accuracy;
  /// The direction of travel lies within `tolerance` of this.
  std::optional<Degrees> bearing;
  Degrees tolerance;
};

/// How a path comes onto an edge.
enum class Join : std::uint8_t {
  turn,    // from the end of the edge before, by a turn of the graph
  u_turn,  // from the same point of the opposite edge, by no turn of the graph
  start,   // from nowhere: it is the first edge, or the first after a break in the match
};

/// The part of an edge that was driven. Distances run from the start of the edge.
struct PathEdge {
  EdgeId edge;
  Metres from;
  Metres to;
  Join join = Join::turn;

  Metres length() const { return to - from; }
  bool operator==(const PathEdge&) const = default;
};

/// Where on a path the vehicle was at a fix.
struct MatchedFix {
  std::uint32_t fix;  // its index in the trace
  Instant time;
  std::uint32_t path_index;
  Metres offset;  // from the start of that edge, between its `from` and `to`
  /// On how many other links it may well have been, judged by the fixes up to this one.
  std::uint32_t alternatives = 0;

  bool operator==(const MatchedFix&) const = default;
};

/// The roads that a trace followed. Each unbroken part of the path begins with Join::start, and has
/// a fix at either end. Both lists are empty if nothing could be matched.
struct Match {
  std::vector<PathEdge> path;
  /// In order, never going back along the path, and without the outliers.
  std::vector<MatchedFix> fixes;

  bool operator==(const Match&) const = default;
};

}  // namespace edsger::graph
