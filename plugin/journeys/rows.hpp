#pragma once

#include "plugin/journeys/followed.hpp"
#include "plugin/runtime/fleet.hpp"
#include "plugin/store/journey_store.hpp"

// A journey as four rows of JSON, which docs/state.md describes. They mean the same on any dataset.

namespace edsger::plugin::journeys {

/// Adds the rows in which two versions differ. Either may be null, for a journey that is not there.
void add_rows(store::JourneyRows& rows, const Followed* before, const Followed* after);

/// The id of the journey that a row belongs to.
std::string_view journey_of(std::string_view key);

/// The journey after those of its rows that are given, on its engine in the fleet. Null if they
/// erase it. Throws Error if they cannot be read.
FollowedPointer read_rows(const store::JourneyRows& rows, const std::string& id,
                          const Followed* before, const Fleet& fleet);

/// Each as [time, lon, lat].
void write_fixes(JsonWriter& json, std::span<const graph::Fix> fixes);
std::vector<graph::Fix> read_fixes(const Value& list);

}  // namespace edsger::plugin::journeys
