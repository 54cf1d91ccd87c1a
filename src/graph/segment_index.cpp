#include "edsger/graph/segment_index.hpp"

#include <numeric>

#include "src/graph/link_point.hpp"

namespace edsger::graph {

std::optional<Stretch> SegmentIndex::find(OsmNodeId from, OsmNodeId to) const {
  const auto osm_id = [this](std::uint32_t point) { return roads_.point_osm_ids[point]; };
  std::call_once(built_, [&] {
    points_.resize(roads_.point_osm_ids.size());
    std::iota(points_.begin(), points_.end(), 0);
    std::ranges::sort(points_, {}, osm_id);
  });
  for (auto point = std::ranges::lower_bound(points_, from, {}, osm_id);
       point != points_.end() && osm_id(*point) == from; ++point) {
    const auto [link, at] = LinkPoint::at(roads_, *point);
    const auto nodes = roads_.osm_nodes(link);
    for (const Heading heading : {Heading(link, false), Heading(link, true)}) {
      const std::size_t next = heading.backward() ? at - 1 : at + 1;  // wraps round before 0
      if (next >= nodes.size() || nodes[next] != to || !roads_.edge_of(heading).valid()) continue;
      return Stretch{heading, offset_of(roads_, heading, at), offset_of(roads_, heading, next)};
    }
  }
  return std::nullopt;
}

}  // namespace edsger::graph
