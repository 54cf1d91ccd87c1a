#pragma once

#include "plugin/dry_run/summary.hpp"

// The forms in which a dry run is written. docs/dry-run.md lists their fields.

namespace edsger::plugin::dry_run {

/// For a terminal: the totals, and the first rows of each listing.
std::string as_text(const Summary& summary);
/// The same with more rows and with maps, as one file of HTML.
std::string as_page(const Summary& summary);
/// Everything but the shapes of roads.
std::string as_json(const Summary& summary);
/// A row for each trip, also for one that was skipped.
std::string as_csv(const Summary& summary);
/// The incidents, and the affected trips' usual roads and diversions with their vehicles.
std::string as_geojson(const Summary& summary);

}  // namespace edsger::plugin::dry_run
