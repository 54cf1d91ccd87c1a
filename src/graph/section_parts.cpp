#include "edsger/graph/section_parts.hpp"

#include "src/graph/section_cuts.hpp"

namespace edsger::graph {

std::vector<SectionPart> section_parts(const RoadGraph& roads, const Stretch& stretch) {
  SectionCursor cursor(roads, roads.edges[roads.edge_of(stretch.heading)]);
  std::vector<SectionPart> parts;
  for (Metres from = stretch.from; cursor.section().valid() && from < stretch.to;) {
    const Metres to = cursor.advance(from, stretch.to);
    parts.push_back({cursor.section(), {stretch.heading, std::exchange(from, to), to}});
  }
  return parts;
}

}  // namespace edsger::graph
