#pragma once

#include <map>
#include <string>

#include "edsger/graph/road_graph.hpp"

namespace edsger::plugin::dry_run {

bool has_name(const graph::RoadGraph& roads, graph::LinkId link);
/// Its first number, or else its name, or else such as "unnamed motorway link".
std::string road_name(const graph::RoadGraph& roads, graph::LinkId link);

/// Mappers write both "A 20" and "A20" along one road, so spaces do not count.
struct RoadNameOrder {
  bool operator()(std::string one, std::string other) const;
};

template <class Value>
using ByRoadName = std::map<std::string, Value, RoadNameOrder>;

}  // namespace edsger::plugin::dry_run
