#pragma once

#include <string>

#include "preprocess/import/tags/tags.hpp"

namespace edsger::preprocess {

/// A way's text for each graph::Sign up to the exits, with a zero byte between them, spelt as
/// OSRM's clients expect.
std::string read_signs(const Tags& tags);

/// Whether a way has any tag of turn lanes.
bool has_turn_lanes(const Tags& tags);

}  // namespace edsger::preprocess
