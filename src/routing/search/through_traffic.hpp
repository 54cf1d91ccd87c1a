#pragma once

#include "edsger/routing/route.hpp"
#include "edsger/traffic/snapshot.hpp"

namespace edsger::routing {

/// For a dataset whose vehicle pays less for a road for destination traffic, or nothing.
inline constexpr Seconds least_local_access_penalty{1800};

/// Whether a drive enters a road that is closed to through traffic at `time`.
/// `before` is the edge that the vehicle comes from, or the drive's own if it sets out there.
bool enters_local_access(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                         graph::EdgeId before, const Drive& drive, Instant time);

/// Whether the road just before an offset is closed to through traffic.
bool is_local_access(const traffic::IncidentSet& incidents, const graph::Edge& edge, Metres offset,
                     Instant time);

}  // namespace edsger::routing
