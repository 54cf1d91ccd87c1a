#include "preprocess/import/side_roads.hpp"

namespace edsger::preprocess {

using namespace graph;

void SideRoadFinder::add_way(const SideRoad& road, std::span<const OsmNodeId> nodes) {
  ways_.push_back({road, way_nodes_.size(), nodes.size()});
  way_nodes_.insert(way_nodes_.end(), nodes.begin(), nodes.end());
}

void SideRoadFinder::find_mouths(std::span<const OsmNodeId> nodes_of_roads) {
  constexpr std::size_t enough_nodes = 4;
  for (const Way& way : ways_) {
    const auto nodes = std::span(way_nodes_).subspan(way.first_node, way.node_count);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (!std::ranges::binary_search(nodes_of_roads, nodes[i])) continue;
      for (const bool backward : {false, true}) {
        Mouth mouth{way.road};
        mouth.road.node = nodes[i];
        constexpr std::uint8_t both_ways = SideRoad::leads_away | SideRoad::leads_in;
        const unsigned ways = mouth.road.flags & both_ways;
        if (backward && ways != 0 && ways != both_ways) mouth.road.flags ^= both_ways;
        const std::size_t count = std::min(enough_nodes, backward ? i : nodes.size() - 1 - i);
        for (std::size_t n = 1; n <= count; ++n)
          mouth.ahead.push_back(nodes[backward ? i - n : i + n]);
        for (const OsmNodeId node : mouth.ahead) locations_[node];
        locations_[nodes[i]];
        mouths_.push_back(std::move(mouth));
      }
    }
  }
  ways_ = std::vector<Way>();
  way_nodes_ = std::vector<OsmNodeId>();
}

void SideRoadFinder::locate(OsmNodeId node, Coordinate location) {
  if (const auto wanted = locations_.find(node); wanted != locations_.end())
    wanted->second = location;
}

std::vector<SideRoad> SideRoadFinder::side_roads() const {
  constexpr Metres look_ahead = 10_m;  // as for the roads of the graph
  std::vector<SideRoad> roads;
  for (const Mouth& mouth : mouths_) {
    const std::optional<Coordinate> start = locations_.at(mouth.road.node);
    std::optional<Coordinate> ahead;
    for (const OsmNodeId node : mouth.ahead) {
      if (!start || !locations_.at(node) || (ahead && distance(*start, *ahead) >= look_ahead))
        break;
      ahead = locations_.at(node);
    }
    if (!ahead || ahead == start) continue;
    roads.emplace_back(mouth.road).bearing =
        static_cast<std::uint16_t>(std::lround(bearing(*start, *ahead).count()) % 360);
  }
  // A way that stands twice in the file is one road.
  const auto place = [](const SideRoad& road) { return std::pair(road.node, road.bearing); };
  std::ranges::stable_sort(roads, {}, place);
  roads.erase(
      std::unique(roads.begin(), roads.end(),
                  [&](const SideRoad& a, const SideRoad& b) { return place(a) == place(b); }),
      roads.end());
  return roads;
}

}  // namespace edsger::preprocess
