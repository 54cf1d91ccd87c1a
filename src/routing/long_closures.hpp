#pragma once

#include "edsger/routing/waypoint.hpp"

namespace edsger::routing {

/// Whether a waypoint's road is shut for longer than anyone waits, at some time when a query's trip
/// might reach it. Only then does it matter for snapping when the trip gets there.
bool may_be_shut(const graph::Dataset& dataset, const Query& query, const Waypoint& waypoint);

/// The needs of a query's location if every road were open at all hours.
inline Needs timeless(Needs needs) {
  needs.open_after.reset();
  return needs;
}

}  // namespace edsger::routing
