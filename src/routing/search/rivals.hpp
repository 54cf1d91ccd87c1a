#pragma once

#include <vector>

#include "edsger/routing/route.hpp"

namespace edsger::routing {

/// The search chose a route by its estimate. If incidents make the route slower than that, one that
/// avoids any of them may be better. These are the queries that find such routes.
std::vector<Query> rival_queries(const graph::RoadGraph& roads, const Query& query,
                                 const Route& route);

}  // namespace edsger::routing
