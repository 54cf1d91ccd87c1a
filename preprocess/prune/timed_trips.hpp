#pragma once

#include "preprocess/prune/trips.hpp"

namespace edsger::preprocess {

struct TimedTrip {
  FleetTrip ends;
  /// It may be empty.
  std::string name;
  Instant departure;
  double vehicles = 1;
};

/// A table of trips that may also have a name, a departure and a number of vehicles for each.
const TableKind& timed_trip_table();

class TimedTrips {
 public:
  /// `zone` is that of times with no offset. Throws Error for a wrong file.
  TimedTrips(const std::filesystem::path& file, const ColumnNames& columns, const TimeZone& zone,
             std::optional<DateOrder> order);

  bool has_times() const { return named_.layout.has(Column::start); }
  /// A row with no time makes a trip at each of the `departures`, and a row with only a clock makes
  /// one on each of their days. Throws Error for too many trips, or for ambiguous dates.
  void read(const std::vector<Instant>& departures);

  std::vector<TimedTrip> trips;
  std::vector<SkippedRow> skipped;
  /// What may not have been read as it was meant.
  std::vector<std::string> warnings;

 private:
  std::vector<Instant> departures_of(const NamedRow& row, const std::vector<Instant>& given);
  void warn_of_unread_columns();

  std::filesystem::path file_;
  NamedTable named_;
  TimeZone zone_;
  TimeReader times_;
  bool uses_given_ = false;
  bool has_clocks_ = false;
};

}  // namespace edsger::preprocess
