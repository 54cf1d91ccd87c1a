#pragma once

#include "edsger/graph/hierarchy.hpp"

namespace edsger::graph {

/// What is needed to unpack the arcs of a hierarchy into roads, under one metric. It is about half
/// as large as the hierarchy.
class Shortcuts {
 public:
  Shortcuts(const Hierarchy& hierarchy, const Metric& free_flow);

  EdgeId edge(Rank rank) const { return edges_[rank]; }
  /// The lower vertex by which an arc's shortest way goes; invalid if only a turn is as short.
  Rank middle(bool upward, std::size_t arc) const { return (upward ? up_ : down_)[arc]; }

 private:
  IdVector<Rank, EdgeId> edges_;
  std::vector<Rank> up_;
  std::vector<Rank> down_;
};

}  // namespace edsger::graph
