#pragma once

#include "plugin/stop_list/sheet.hpp"

// What makes one round of the stops of a sheet.

namespace edsger::plugin::stop_list {

/// Empty for a word that is no known kind of stop.
std::optional<Role> role_named(std::string_view cell);

/// Throws Error if the stops are of several vehicles.
void check_one_vehicle(const Sheet& sheet, const StopList& list);
/// Sets the date, and skips the stops of later days, unless the round runs through one night.
void keep_first_day(StopList& list);
/// Sorts the stops that have a number. The others keep their places.
void sort_by_sequence(const Sheet& sheet, StopList& list);
/// Leaves at most one start and one end, and no depot.
void settle_roles(StopList& list);

}  // namespace edsger::plugin::stop_list
