#pragma once

#include "edsger/graph/road_graph.hpp"

namespace edsger::graph {

/// Cuts an edge between two offsets where one section ends and the next begins.
class SectionCursor {
 public:
  SectionCursor(const RoadGraph& roads, const Edge& edge)
      : roads_(roads), section_(edge.section), start_(-edge.section_offset_m) {}

  /// Moves on to the section that holds `from`. Returns where it ends, or `to` if that is sooner.
  Metres advance(Metres from, Metres to) {
    // Stored lengths are floats, so an edge may seem to run a little past its last section.
    constexpr Metres rounding{0.05};
    for (; section_.valid(); section_ = section_.next()) {
      const Metres end = start_ + roads_.sections[section_].length();
      if (to <= end + rounding) break;
      if (from < end) return end;
      start_ = end;
    }
    return to;
  }
  /// Invalid on a road without sections.
  SectionId section() const { return section_; }
  /// Along the edge. It is negative if the section began before the edge.
  Metres start() const { return start_; }

 private:
  const RoadGraph& roads_;
  SectionId section_;
  Metres start_;
};

}  // namespace edsger::graph
