#pragma once

#include "plugin/dry_run/canvas.hpp"
#include "plugin/dry_run/summary.hpp"

namespace edsger::plugin::dry_run {

/// Those that affect a trip, the worst first, or all that apply if none does.
std::vector<const Notice*> main_notices(const Summary& summary);

/// SVG of the roads, the affected trips and those notices, as far as the canvas shows them.
std::string draw_map(Canvas canvas, const Summary& summary, std::string_view title);
/// HTML that says what its lines mean.
std::string map_legend(const DryRun& run);

}  // namespace edsger::plugin::dry_run
