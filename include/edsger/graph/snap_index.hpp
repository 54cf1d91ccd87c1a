#pragma once

#include <functional>
#include <optional>

#include "edsger/graph/road_graph.hpp"

namespace edsger::graph {

/// The point of a link that is nearest to some coordinate.
struct Snap {
  LinkId link;
  std::uint32_t segment;  // between the link's points with this index and the next
  Metres offset;          // along the link, forward
  Coordinate location;
  Metres distance;   // from the coordinate
  Degrees bearing;   // of the segment, forward
  Coordinate point;  // the coordinate itself

  Degrees bearing_of(Heading heading) const {
    return heading.backward() ? bearing + 180_deg : bearing;
  }
  /// From where the heading enters the link.
  Metres offset_of(Heading heading, const RoadGraph& roads) const {
    return heading.backward() ? roads.length(link) - offset : offset;
  }
};

/// A packed R-tree over the links, which are stored along a Hilbert curve. Level 0 has a box for
/// every few links, and each level above a box for every few below.
template <template <class> class Array>
using SnapLevels = Lists<Id<struct SnapLevelTag>, Box, Array>;

SnapLevels<Owned> build_snap_levels(const RoadGraph& roads);

/// A point's position along the curve in whose order links keep their neighbours close.
std::uint64_t hilbert_index(Coordinate point);

class SnapIndex {
 public:
  SnapIndex(const RoadGraph& roads, SnapLevels<Mapped> levels) : roads_(&roads), levels_(levels) {}

  Box bounds() const { return levels_.values.back(); }

  /// Calls `visit` for each segment within `radius`, nearest first, while it returns true.
  /// A point within centimetres of a node snaps to the node itself.
  void for_each_near(Coordinate point, Metres radius,
                     const std::function<bool(const Snap&)>& visit) const;

  /// The same for only the nearest segment of each link.
  void for_each_link_near(Coordinate point, Metres radius,
                          const std::function<bool(const Snap&)>& visit) const;

  /// The nearest segment within `radius` that `accept` takes.
  std::optional<Snap> nearest(Coordinate point, Metres radius,
                              const std::function<bool(const Snap&)>& accept) const;

  /// Calls `visit` for each link that may have a point in the box, and a few more.
  void for_each_link_in(const Box& box, const std::function<void(LinkId)>& visit) const;

 private:
  void search(Coordinate point, Metres radius, bool every_segment,
              const std::function<bool(const Snap&)>& visit) const;
  Snap describe(Coordinate point, LinkId link, std::uint32_t segment, double share) const;

  const RoadGraph* roads_;
  SnapLevels<Mapped> levels_;
};

}  // namespace edsger::graph
