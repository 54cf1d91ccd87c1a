#pragma once

#include <functional>
#include <unordered_map>

#include "src/graph/details.hpp"

namespace edsger::preprocess {

/// Gathers the roads that the vehicle may never use, and keeps what a driver sees of them from the
/// roads that it may. The functions are called in the order in which they stand.
class SideRoadFinder {
 public:
  /// `road` is as it looks along the way's direction.
  void add_way(const graph::SideRoad& road, std::span<const graph::OsmNodeId> nodes);
  /// Finds where they meet other roads, whose nodes are given in order.
  void find_mouths(std::span<const graph::OsmNodeId> nodes_of_roads);
  /// Takes any node, and keeps the place of those that it needs.
  void locate(graph::OsmNodeId node, graph::Coordinate location);
  std::vector<graph::SideRoad> side_roads() const;

 private:
  struct Way {
    graph::SideRoad road;
    std::size_t first_node;
    std::size_t node_count;
  };
  struct Mouth {
    graph::SideRoad road;
    std::vector<graph::OsmNodeId> ahead;  // the first few, which give the bearing
  };

  std::vector<Way> ways_;
  std::vector<graph::OsmNodeId> way_nodes_;
  std::vector<Mouth> mouths_;
  std::unordered_map<graph::OsmNodeId, std::optional<graph::Coordinate>> locations_;
};

}  // namespace edsger::preprocess
