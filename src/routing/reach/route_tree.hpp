#pragma once

#include "src/routing/evaluate/estimate.hpp"

// What the searches from a point and towards a point share.

namespace edsger::routing {

struct SearchContext;

/// The routes between one point and every road within some time.
struct RouteTree {
  using NodeId = Id<struct RouteTreeNodeTag>;

  /// A tree reaches this far past its time. A trip may need less than a shorter one, since setting
  /// off and stopping take longer on some roads.
  static constexpr Seconds overshoot{90};

  /// A piece of road, along which the time changes evenly. A parent comes before its children.
  struct Node {
    graph::Heading heading;
    float from_m;
    float to_m;
    /// What a trip between there and the point needs.
    float from_s;
    float to_s;
    NodeId parent;  // invalid at the point
  };

  IdVector<NodeId, Node> nodes;
};

/// Into how many nodes a length of an edge is cut.
int count_pieces(const SearchContext& context, Pricing& pricing, const graph::Edge& edge,
                 Metres length);

/// Trips that meet the same obstacles and are about as long. Their estimates are about as far off,
/// so one evaluation corrects them all.
struct TripKind {
  /// `obstacles` is any number that tells those apart.
  static TripKind of(std::size_t obstacles, Seconds mean, const Tally& tally);
  auto operator<=>(const TripKind&) const = default;

  std::size_t obstacles;
  long length;
  long queues;
};

}  // namespace edsger::routing
