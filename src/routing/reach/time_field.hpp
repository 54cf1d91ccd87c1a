#pragma once

#include "src/routing/reach/raster.hpp"
#include "src/routing/reach/route_tree.hpp"

namespace edsger::routing {

/// For each cell of a raster, the time of the nearest point on a road: a discrete Voronoi
/// diagram. Roads that are not reached take their share of the cells too, so a motorway is a thin
/// arm among streets that lie far from its exits.
class TimeField {
 public:
  /// The tree must outlive it.
  TimeField(const graph::Dataset& dataset, const RouteTree& tree, graph::Coordinate origin);

  /// The area whose time is within a contour. It holds at least the origin.
  std::vector<Polygon> area_within(Seconds contour) const;

 private:
  /// The one that is nearest to the centre of a cell on a road.
  struct RoadPoint {
    graph::LinkId link;
    float offset_m;                                          // forward
    float seconds = std::numeric_limits<float>::infinity();  // if it is not reached
  };

  void draw_link(const graph::RoadGraph& roads, graph::LinkId link);
  void draw(Raster::Point point, graph::LinkId link, double offset_m);
  /// Gives it the soonest time of the `nodes` on its link.
  void find_time(RoadPoint& point, Metres length, std::span<const RouteTree::NodeId> nodes) const;
  void fill_between_roads();

  const RouteTree& tree_;
  Raster raster_;
  Raster::Point origin_;
  std::vector<RoadPoint> road_points_;
  /// For each cell. The high bits rank the distance to a road, and the low ones index that point.
  std::vector<std::uint32_t> cells_;
};

}  // namespace edsger::routing
