#pragma once

#include "plugin/journeys/followed.hpp"

// A journey's roads are stored twice: as edges for the same dataset, and as lines for any other.

namespace edsger::plugin::journeys {

/// Writes members into an open object.
void write_roads(JsonWriter& json, const graph::Dataset& dataset,
                 const routing::JourneyRoads& roads);

/// Lays them on the journey's own dataset, and plans again the legs that it lacks. The journey has
/// all its other parts. Throws Error if the row cannot be read.
void read_roads(const Value& row, Followed& followed);

}  // namespace edsger::plugin::journeys
