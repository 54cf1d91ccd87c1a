#include "preprocess/prune/timed_trips.hpp"

#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/times/local_time.hpp"

namespace edsger::preprocess {
namespace {

std::string trip_name(const NamedRow& row) {
  for (const Column column : {Column::trip, Column::id, Column::vehicle}) {
    if (!row[column].empty() && row.layout().is_given(column)) return std::string(row[column]);
  }
  for (const Column column : {Column::trip, Column::id, Column::vehicle}) {
    if (!row[column].empty()) return std::string(row[column]);
  }
  return {};
}

}  // namespace

const TableKind& timed_trip_table() {
  static const TableKind trips = [] {
    using enum Column;
    TableKind wider = trip_table();
    wider.columns.insert(wider.columns.end(),
                         {start, start_date, date, time, vehicles, trip, vehicle, id});
    return wider;
  }();
  return trips;
}

TimedTrips::TimedTrips(const std::filesystem::path& file, const ColumnNames& columns,
                       const TimeZone& zone, std::optional<DateOrder> order)
    : file_(file),
      named_(NamedTable::read(file, timed_trip_table(), columns)),
      zone_(zone),
      times_(zone, {order}) {}

void TimedTrips::read(const std::vector<Instant>& departures) {
  constexpr double most_vehicles = 1e7;
  const std::vector<Table::Row> rows = named_.table.rows();
  check_trip_count(file_, rows.size());
  study_times(named_.layout, rows, {Column::start}, times_);
  times_.check(file_.string());
  std::size_t count = 0;
  read_rows(named_, file_, skipped, [&](const NamedRow& row) {
    const FleetTrip ends = trip_in(row, file_);
    const double vehicles =
        named_.layout.has(Column::vehicles) ? row.number(Column::vehicles, 0, most_vehicles) : 1;
    for (const Instant departure : departures_of(row, departures)) {
      if (++count <= Fleet::most_trips)
        trips.push_back({ends, trip_name(row), departure, vehicles});
    }
  });
  check_trip_count(file_, count);
  warn_of_unread_columns();
  if (trips.empty()) return;
  if (!departures.empty() && !uses_given_)
    warnings.emplace_back("Every trip has a departure of its own, so --depart-at is not used.");
  if (!uses_given_ && !has_clocks_)
    warnings.emplace_back(
        "Every trip leaves at midnight. Name the column of their clock times, "
        "as in --column start=Day+Clock.");
}

std::vector<Instant> TimedTrips::departures_of(const NamedRow& row,
                                               const std::vector<Instant>& given) {
  const TimeCell cell = row.time(Column::start);
  if (const std::optional<Instant> own = times_.read(cell)) {
    has_clocks_ = has_clocks_ || local_clock(*own, zone_) != "00:00:00";
    return {*own};
  }
  if (!cell.date.empty() || (cell.text.empty() && given.empty())) row.fail_as_time(Column::start);
  uses_given_ = true;
  if (cell.text.empty()) return given;

  // A number alone may as well be a duration, so a clock must look like one.
  const auto on_day = [&](Instant day) {
    const std::string date = local_date(day, zone_);
    const auto time = TimeReader(zone_).read({cell.text, date, cell.offset});
    if (!time || cell.text.size() > std::size("12:00:00 p.m.") || parse_number(cell.text))
      row.fail_as_time(Column::start);
    return *time;
  };
  if (given.empty()) {
    on_day(Instant() + std::chrono::years(1));
    row.fail(Column::start, fmt::format("'{}' has no date; give one with --depart-at", cell.text));
  }
  std::vector<Instant> times;
  for (const Instant day : given) {
    if (const Instant time = on_day(day); std::ranges::count(times, time) == 0)
      times.push_back(time);
  }
  return times;
}

void TimedTrips::warn_of_unread_columns() {
  const ColumnLayout& layout = named_.layout;
  std::vector<std::string> unread;
  for (std::size_t i = 0; i < layout.names().size(); ++i) {
    if (!layout.is_taken(i) && !layout.names()[i].empty())
      unread.push_back(fmt::format("'{:.30}'", valid_utf8(layout.names()[i])));
  }
  std::vector<std::string_view> lacking;
  if (!has_times()) lacking.emplace_back("the departure (--column start=NAME)");
  if (!layout.has(Column::vehicles)) lacking.emplace_back("vehicles (--column vehicles=NAME)");
  if (unread.empty() || lacking.empty()) return;
  constexpr std::size_t most_shown = 10;
  if (unread.size() > most_shown) {
    unread.resize(most_shown);
    unread.emplace_back("more");
  }
  warnings.push_back(fmt::format("No column was found for {}. These are not read: {}.",
                                 fmt::join(lacking, " or for "), fmt::join(unread, ", ")));
}

}  // namespace edsger::preprocess
