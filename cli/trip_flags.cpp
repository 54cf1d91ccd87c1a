#include "cli/trip_flags.hpp"

#include <fmt/format.h>

#include "cli/column_flag.hpp"
#include "preprocess/prune/timed_trips.hpp"

namespace edsger::cli {
namespace {

/// In order, and each once.
std::vector<Instant> parse_departures(const std::vector<std::string>& texts, TimeReader times) {
  for (const std::string& text : texts) times.study({text});
  std::vector<Instant> departures;
  for (const std::string& text : texts) {
    const std::optional<Instant> time = times.read({text});
    if (!time) {
      throw UsageError(fmt::format(
          "--depart-at: '{}' is no date and time, such as 2026-06-21T17:30 or '21.06.2026 17:30'",
          text));
    }
    departures.push_back(*time);
  }
  if (times.is_in_doubt())
    throw UsageError("--depart-at: the day or the month may come first; give --date-order");
  std::ranges::sort(departures);
  departures.erase(std::unique(departures.begin(), departures.end()), departures.end());
  return departures;
}

}  // namespace

std::vector<Option> TripFlags::options() {
  return {{"--trips", &file,
           "A table (CSV) with from_lon, from_lat, to_lon and to_lat, and maybe id, start and "
           "vehicles",
           true},
          {"--depart-at", &departures,
           "Each trip with no time of its own leaves at each of these, such as 2026-06-21T17:30"},
          column_option(columns),
          date_order_option(date_order)};
}

plugin::dry_run::Study TripFlags::read(const TimeZone& zone,
                                       const std::function<Default()>& by_default) const {
  const std::optional<DateOrder> order = parse_date_order(date_order);
  const std::vector<Instant> given = parse_departures(departures, TimeReader(zone, {order}));
  const ColumnNames names = column_names(columns, preprocess::timed_trip_table());
  preprocess::TimedTrips table(file, names, zone, order);

  plugin::dry_run::Study study{file};
  if (given.empty() && !table.has_times()) {
    const Default fallback = by_default();
    table.read({fallback.time});
    study.warnings.push_back(
        fmt::format("The trips have no departures, so they leave {}. Give others with --depart-at.",
                    fallback.in_words));
  } else {
    table.read(given);
  }
  for (const auto& [ends, name, departure, vehicles] : table.trips)
    study.trips.push_back({name, ends.place.line, ends.from, ends.to, departure, vehicles});
  for (const auto& [place, message] : table.skipped) study.skipped.push_back({place.line, message});
  std::ranges::move(table.warnings, std::back_inserter(study.warnings));
  return study;
}

}  // namespace edsger::cli
