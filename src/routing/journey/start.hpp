#pragma once

#include "src/routing/journey/navigator.hpp"

namespace edsger::routing {

/// A journey that is yet to depart, along the best roads, or along a line if there is one. The
/// plan's stops need only their points. Throws NoSegment or NoRoute, and Error if the line does not
/// fit the map or the stops.
Journey start_journey(const Navigator& navigator, JourneyPlan plan,
                      std::span<const graph::Coordinate> line = {});

/// The leg that follows a line. Throws Error if it does not fit the map.
JourneyLeg trace_leg(const Navigator& navigator, std::span<const graph::Coordinate> line,
                     std::size_t from_stop, std::size_t to_stop);

}  // namespace edsger::routing
