#pragma once

#include "plugin/dry_run/summary.hpp"

namespace edsger::plugin::dry_run {

/// The CSS of the figures below.
extern const std::string_view map_style;

/// HTML: a map of the incidents and all diversions with its legend, and a closer one of the worst
/// incident if that is too small to see on the first.
std::string draw_maps(const Summary& summary);

}  // namespace edsger::plugin::dry_run
