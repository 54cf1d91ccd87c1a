#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/routing/route.hpp"

// The incidents that a route meets, and where they are.

namespace edsger::plugin {

/// The label of the road on which an incident begins. Empty if it lies on none.
std::string road_of(const graph::RoadGraph& roads, const traffic::Incident& incident);

/// Whether any length of a cover lies on some roads.
bool passes(std::span<const graph::Stretch> road, const traffic::Cover& cover);

/// These write `incidents` into a route's open object.
void write_encounters(JsonWriter& json, const graph::RoadGraph& roads,
                      std::span<const routing::Encounter> encounters,
                      std::span<const graph::Stretch> road);
void write_encounters(JsonWriter& json, const graph::RoadGraph& roads, const routing::Route& route);

}  // namespace edsger::plugin
