#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "preprocess/import/tags/condition.hpp"
#include "preprocess/import/tags/tags.hpp"

namespace edsger::preprocess {

/// Reads OSM's opening_hours syntax, given in lower case: the times that it calls open. Those that
/// it calls unknown count too if `unknown_holds`. Gives nothing for any other text.
std::optional<Condition> parse_opening_hours(std::string_view value, bool unknown_holds = true);

/// In that syntax, the times of day_on, day_off, hour_on and hour_off, which came before
/// conditional tags. Empty if there are none.
std::string older_times(const Tags& tags);

}  // namespace edsger::preprocess
