#include "src/graph/tiers.hpp"

namespace edsger::graph {
namespace {

Tier tier_of(RoadClass road_class) {
  if (road_class <= RoadClass::trunk_link) return Tier::motorway;
  return road_class <= RoadClass::secondary_link ? Tier::main_road : Tier::local;
}

}  // namespace

IdVector<EdgeId, Tier> edge_tiers(const RoadGraph& roads) {
  IdVector<NodeId, Tier> of_nodes(roads.leaving.size(), Tier::local);
  for (const Edge& edge : roads.edges) {
    Tier& tier = of_nodes[roads.head(edge.heading)];
    tier = std::min(tier, tier_of(edge.road_class));
  }
  IdVector<EdgeId, Tier> tiers;
  tiers.reserve(roads.edges.size());
  for (const Edge& edge : roads.edges) {
    tiers.add(std::min(of_nodes[roads.tail(edge.heading)], tier_of(edge.road_class)));
  }
  return tiers;
}

}  // namespace edsger::graph
