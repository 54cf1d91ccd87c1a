#pragma once

#include "edsger/routing/policy/policy.hpp"

namespace edsger::plugin {

/// Writes a corridor's size, as an object.
void write_corridor_size(JsonWriter& json, const traffic::Model& model,
                         const routing::Corridor& corridor);

/// The branches as a GeoJSON feature collection.
void write_branches(JsonWriter& json, const graph::RoadGraph& roads, const routing::Policy& policy);

/// The list of the forks that have rules, in the order in which they are reached.
void write_decisions(JsonWriter& json, const graph::Dataset& dataset,
                     const routing::Policy& policy);
/// The first of them at which a rule may well apply, in a driver's words. Null if there is none.
void write_next_decision(JsonWriter& json, const graph::Dataset& dataset,
                         const routing::Policy& policy);

}  // namespace edsger::plugin
