#pragma once

#include "plugin/dry_run/summary.hpp"
#include "src/base/output/text_table.hpp"

// A dry run in words and rounded figures, which the text and the page share. All of it is plain
// text, and times are by the dataset's clock.

namespace edsger::plugin::dry_run {

inline constexpr std::string_view caveat =
    "Displaced traffic is not modelled: diverted vehicles do not slow the roads that they move to. "
    "So the diversions' times are too hopeful.";

/// Such as "1 trip" and "2 trips".
std::string counted(std::size_t count, std::string_view noun);
/// Such as "a6 and 2 more". Empty if there is none.
std::string first_and_count(std::span<const std::string> items);
/// With a decimal only if it has one.
std::string vehicle_count(double vehicles);
/// Its name, or else its line.
std::string trip_label(const Trip& trip);
/// Such as "2026-03-11 08:00".
std::string local_minute(Instant time, const TimeZone& zone);
/// Such as "at 2026-03-11 08:00 (Europe/Amsterdam)".
std::string describe_departures(const Summary& summary);
/// The roads of a diversion in driving order, and at most the `most` longest.
std::vector<std::string> via_names(const Outcome& outcome, const graph::RoadGraph& roads,
                                   std::size_t most = SIZE_MAX);
std::vector<std::string> cause_ids(const Outcome& outcome, const DryRun& run);

/// The totals, a sentence each.
std::vector<std::string> headlines(const Summary& summary);

struct Listing {
  std::string title;
  /// As aligned_lines takes them.
  std::string_view sides;
  /// The header comes first.
  std::vector<TextRow> rows;
  /// How to read it, and what was left off.
  std::vector<std::string> notes;
};

/// Those that have any row: the trips, the roads that gain, the incidents, and all that was
/// skipped. The first has at most `most_trips` rows, and each other one `most_others`.
std::vector<Listing> listings(const Summary& summary, std::size_t most_trips,
                              std::size_t most_others);

}  // namespace edsger::plugin::dry_run
