#pragma once

#include "preprocess/traces/trips.hpp"

namespace edsger::preprocess {

/// Looks for the mark of a filter that kept only the quick trips. Real durations and paces trail
/// off towards the slow side, and filtered ones end at a wall. Returns what it found, as a
/// sentence.
std::optional<std::string> find_quick_filter(std::span<const TripSummary> trips);

}  // namespace edsger::preprocess
