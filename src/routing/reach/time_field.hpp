#pragma once

#include "src/routing/reach/raster.hpp"
#include "src/routing/reach/route_tree.hpp"

namespace edsger::routing {

/// For each cell of a raster, the time of the nearest point on a road: a discrete Voronoi
/// diagram. Roads that are not reached take their share of the cells too, so a motorway is a thin
/// arm among streets that lie far from its exits.
class TimeField {
 public:
  /// For each cell, whether it belongs to an area.
  using Cells = std::vector<std::uint8_t>;

  /// It serves contours up to the `longest`. The tree must outlive it.
  TimeField(const graph::Dataset& dataset, const RouteTree& tree, graph::Coordinate origin,
            Seconds longest);

  const Raster& raster() const { return raster_; }
  /// Those whose time is within a contour, and those about the origin.
  Cells cells_within(Seconds contour) const;
  /// Adds the cells about an area of a finer field.
  void include(const TimeField& finer, const Cells& its_cells, Cells& cells) const;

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
  /// Marks the cells about a point, so that their outline holds all within `reach` cells of it.
  void mark_around(Raster::Point point, double reach, Cells& cells) const;

  const RouteTree& tree_;
  Raster raster_;
  Raster::Point origin_;
  std::vector<RoadPoint> road_points_;
  /// For each cell. The high bits rank the distance to a road, and the low ones index that point.
  std::vector<std::uint32_t> cells_;
};

}  // namespace edsger::routing
