#pragma once

#include "preprocess/import/links.hpp"
#include "preprocess/import/restrictions.hpp"
#include "preprocess/import/tags/timetables.hpp"
#include "preprocess/import/vehicle_profile.hpp"

namespace edsger::preprocess {

/// Adds every turn that barriers and one-way rules leave possible, with its cost.
void add_turns(Draft& draft, const VehicleProfile& vehicle, const TurnRules& rules,
               Timetables& timetables);

}  // namespace edsger::preprocess
