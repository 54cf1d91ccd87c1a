#pragma once

#include "plugin/journeys/followed.hpp"
#include "plugin/store/journey_store.hpp"

// The fixes of legs, as they are kept for the next fit.

namespace edsger::plugin::journeys {

/// The part has a fix.
store::StoredTrace to_stored(const Booking& booking, const routing::TracePart& part);

/// Writes the finished legs that began from `since` on as CSV, a trip at a time.
void export_traces(store::JourneyStore& store, Instant since,
                   const std::function<void(std::string_view)>& write);

}  // namespace edsger::plugin::journeys
