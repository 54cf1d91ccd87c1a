#pragma once

#include "plugin/feeds/record.hpp"

// Lines, points and directions, as several formats give them. Each function throws Error if its
// input is wrong.

namespace edsger::plugin::feeds {

/// A line, or a spot if the points are too close together to show a direction.
Report::Place place_along(Report::Line points);
/// The part of a line between two distances along it. It must have a point.
Report::Line part_of(const Report::Line& line, Metres from, Metres to);

/// For "northBound", "southwestbound", "SW" and the like.
std::optional<Degrees> compass_bearing(std::string_view word);
/// From the start of a line to its end, or that of a spot.
std::optional<Degrees> overall_bearing(const Location& location);
/// A road that is signed north may run east for a while, but hardly due south.
bool runs_against(const Location& location, Degrees signed_direction);

/// Makes it mean the other direction of its road, which may be another carriageway.
void turn_round(Location& location);
/// For a location whose points show no side: takes the one that heads this way. The side is unknown
/// if the road runs across that direction.
void take_side_towards(Location& location, Degrees direction);

}  // namespace edsger::plugin::feeds
