#pragma once

#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// A bound that is customized for one query: it knows the roads that the query bars, the time of
/// its departure, and every incident. That costs about as much as searching the whole map twice.
/// It holds at least until `end`. `live` is the rule if the query's algorithm is that.
traffic::Bound own_bound(const SearchContext& context, Seconds end, const LiveRule* live);

}  // namespace edsger::routing
