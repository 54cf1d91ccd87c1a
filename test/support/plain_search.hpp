#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "edsger/graph/road_graph.hpp"

namespace edsger::test {

/// Plain Dijkstra: the earliest time at the end of every edge, from some edges' ends.
inline std::map<graph::EdgeId, double> dijkstra(
    const graph::RoadGraph& roads, std::set<std::pair<double, graph::EdgeId>> queue,
    const std::function<double(graph::EdgeId, const graph::Turn&, double)>& next) {
  std::map<graph::EdgeId, double> settled;
  while (!queue.empty()) {
    const auto [time, edge] = queue.extract(queue.begin()).value();
    if (time == infinity || !settled.emplace(edge, time).second) continue;
    for (const graph::Turn& turn : roads.turns[edge])
      queue.emplace(next(edge, turn, time), turn.to);
  }
  return settled;
}

inline char name_of(const graph::RoadGraph& roads, graph::Heading heading) {
  const auto nodes = roads.osm_nodes(heading.link());
  return static_cast<char>(heading.backward() ? nodes.front() : nodes.back());
}

inline std::string ends_of(const graph::RoadGraph& roads, graph::EdgeId edge) {
  const graph::Heading heading = roads.edges[edge].heading;
  return {name_of(roads, heading.reversed()), name_of(roads, heading)};
}

}  // namespace edsger::test
