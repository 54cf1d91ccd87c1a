#pragma once

#include <functional>

#include "src/routing/reach/route_tree.hpp"

// A route tree knows only the search's estimates. What a route really needs, on average or with
// some confidence, takes a whole distribution, which is too slow for every road. So a few dozen
// routes are worked out in full, and each road goes by the one that shares the most of its way.

namespace edsger::routing {

/// The time that the route to the end of a node needs.
using TimeNeeded = std::function<Seconds(const RouteTree::Node&)>;

/// For each node, the highest estimate with which the time needed is within the `contour`.
IdVector<RouteTree::NodeId, float> allowances_for(const RouteTree& tree, Seconds contour,
                                                  std::size_t most_routes,
                                                  const TimeNeeded& time_needed);

}  // namespace edsger::routing
