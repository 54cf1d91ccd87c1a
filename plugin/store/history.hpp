#pragma once

#include <functional>
#include <string_view>

#include "edsger/traffic/incident.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin::store {

/// Of the incident's likelier side. Empty for the speed of a segment, which is no event.
std::optional<Queue> queue_of(const graph::RoadGraph& roads, const traffic::Incident& incident);

/// When an incident that is taken off the road `now` ended. One that faded unconfirmed is given
/// the time that it was expected to last.
Instant end_of(const traffic::Lifetime& lifetime, Instant now);

/// Anybody can name a road or a vehicle, and a spreadsheet would run a name that looks like a
/// formula.
bool looks_like_formula(std::string_view text);
/// Such a text gets an apostrophe before it.
std::string csv_cell(std::string text);

/// Writes the incidents that started from `since` on as CSV, a line at a time.
void export_history(Store& store, Instant since,
                    const std::function<void(std::string_view)>& write);

}  // namespace edsger::plugin::store
