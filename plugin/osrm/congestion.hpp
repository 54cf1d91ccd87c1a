#pragma once

#include <string_view>

#include "edsger/base/units.hpp"

// How slow a segment is, in the terms of Mapbox's Directions API.

namespace edsger::plugin {

/// From 0 at free flow to 100 at a standstill. `free_flow` is above 0.
int congestion_number(Seconds free_flow, Seconds expected);
/// "low", "moderate", "heavy" or "severe".
std::string_view congestion_level(int number);

}  // namespace edsger::plugin
