#pragma once

#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {

/// A bound that is customized for one query: it knows the roads that the query bars, the time of
/// its departure, and every incident. That costs about as much as searching the whole map twice.
/// `live` is the rule if the query's algorithm is that.
traffic::Bound own_bound(const traffic::Model& model, const traffic::IncidentSet& incidents,
                         const Query& query, const LiveRule* live);

}  // namespace edsger::routing
