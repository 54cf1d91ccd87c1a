#pragma once

#include "edsger/routing/route.hpp"
#include "edsger/traffic/simulator.hpp"
#include "src/routing/search/cost_rules.hpp"

// Drives given roads through the simulator's samples.

namespace edsger::routing {

/// A vehicle that sets out on a drive.
traffic::Vehicle vehicle_at(const traffic::Simulator& simulator, const Drive& first, Instant time);
void advance(traffic::Simulator& simulator, traffic::Vehicle& vehicle, const Drive& drive);

/// When each leg ends in the current sample. There are no stops, or one for each waypoint.
std::vector<Instant> arrival_times(traffic::Simulator& simulator, traffic::Vehicle vehicle,
                                   std::span<const Leg> legs, std::span<const Stop> stops);

/// Replaces the arrivals of an outlook by those of seeded samples (plain Monte Carlo). It is for
/// traffic in which several queues often bear on one section at once, and may take seconds.
void sample_arrivals(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     const Query& query, traffic::PathKind path, UnderWay under_way,
                     std::span<const Leg> legs, Outlook& outlook);

}  // namespace edsger::routing
