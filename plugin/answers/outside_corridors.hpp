#pragma once

#include "edsger/base/json_writer.hpp"
#include "edsger/graph/dataset.hpp"

// Both write `warnings` into an open object, if a compact dataset was not pruned for a trip.

namespace edsger::plugin {

/// For the trips from each point to the next.
void warn_outside_corridors(JsonWriter& json, const graph::Dataset& dataset,
                            std::span<const graph::Snap> points);
/// For those from each source to each destination.
void warn_outside_corridors(JsonWriter& json, const graph::Dataset& dataset,
                            std::span<const graph::Snap> sources,
                            std::span<const graph::Snap> destinations);

}  // namespace edsger::plugin
