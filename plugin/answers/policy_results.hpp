#pragma once

#include "edsger/routing/policy/policy.hpp"

namespace edsger::plugin {

/// The branches as a GeoJSON feature collection.
void write_branches(JsonWriter& json, const graph::RoadGraph& roads, const routing::Policy& policy);

/// The list of the forks that have rules, in the order in which they are reached.
void write_decisions(JsonWriter& json, const graph::RoadGraph& roads,
                     const routing::Policy& policy);

}  // namespace edsger::plugin
