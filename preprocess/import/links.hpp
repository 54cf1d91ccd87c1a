#pragma once

#include "preprocess/import/extract.hpp"

namespace edsger::preprocess {

/// A road graph while it is built, with what later steps need to know of the tags.
struct Draft {
  graph::RoadArrays<graph::Owned> roads;
  graph::DetailArrays<graph::Owned> details;
  IdVector<graph::NodeId, NodeUse> node_uses;
  IdVector<graph::WayId, WayUse> way_uses;

  /// Stale once any array changes its size.
  graph::RoadGraph view() const { return graph::RoadGraph(roads); }
};

/// Cuts the ways into links at junctions, barriers and signals, and gives each link its edges.
/// A way is also cut where a node is missing from the file; nothing bridges the gap.
Draft build_links(const Extract& extract, graph::Tally& dropped);

}  // namespace edsger::preprocess
