#pragma once

#include "plugin/rounds/round_odds.hpp"

namespace edsger::plugin::rounds {

/// `odds` are those of the plan's rounds. The table's times are by the zone's clock.
std::string odds_table(const VroomPlan& plan, std::span<const RoundOdds> odds,
                       const TimeZone& zone);
std::string odds_json(const VroomPlan& plan, std::span<const RoundOdds> odds);

}  // namespace edsger::plugin::rounds
