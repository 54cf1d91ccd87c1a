#pragma once

#include "plugin/dry_run/summary.hpp"

namespace edsger::plugin::dry_run {

/// The CSS of the figures below.
extern const std::string_view map_style;

/// HTML: a map of the incidents and the main diversions. A closer one of the worst incident and a
/// wider one of all diversions follow, if their scales differ enough.
std::string draw_maps(const Summary& summary);

}  // namespace edsger::plugin::dry_run
