#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/routing/route.hpp"

namespace edsger::plugin {

/// Writes `waits`, if the route stands still anywhere until a road opens: by its hours, or at the
/// end of a reported closure. They are in driving order.
void write_waits(JsonWriter& json, const graph::RoadGraph& roads, const routing::Route& route);

}  // namespace edsger::plugin
