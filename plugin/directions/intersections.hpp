#pragma once

#include "edsger/base/json_writer.hpp"
#include "plugin/directions/lanes.hpp"

namespace edsger::plugin::directions {

/// Writes OSRM's intersections from one junction until another: the first, each that has a choice,
/// and each where the classes of the road change. `start` is the location of the first.
void write_intersections(JsonWriter& json, const Path& path, std::span<const JunctionLanes> lanes,
                         std::size_t first, std::size_t end, graph::Coordinate start);

}  // namespace edsger::plugin::directions
