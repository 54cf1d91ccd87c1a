#include "preprocess/prune/trips.hpp"

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/traffic/measured/site_table.hpp"

namespace edsger::preprocess {

void read_rows(const NamedTable& named, const std::filesystem::path& file,
               std::vector<SkippedRow>& skipped, const std::function<void(const NamedRow&)>& read) {
  for (const Table::Row& row : named.table.rows()) {
    try {
      read(NamedRow(named.layout, row));
    } catch (const Error& error) {
      skipped.push_back({{file, row.line()}, error.what()});
    }
  }
}

FleetTrip trip_in(const NamedRow& row, const std::filesystem::path& file) {
  return {traffic::coordinate_in(row, Column::from_lon, Column::from_lat),
          traffic::coordinate_in(row, Column::to_lon, Column::to_lat),
          {file, row.line()}};
}

void check_trip_count(const std::filesystem::path& file, std::size_t trips) {
  if (trips <= Fleet::most_trips) return;
  throw Error(fmt::format("{}: this makes {} trips, and the limit is {}", file.string(), trips,
                          Fleet::most_trips));
}

SkippedRow FleetTrip::skipped(std::string_view cause) const {
  const std::string to_depot =
      other_line == 0 ? "" : fmt::format("to the depot of line {}: ", other_line);
  return {place, fmt::format("{}:{}: {}{}", place.file, place.line, to_depot, cause)};
}

const TableKind& trip_table() {
  using enum Column;
  static const TableKind trips{"trips",
                               {from_lon, from_lat, to_lon, to_lat},
                               "from_lon,from_lat,to_lon,to_lat",
                               [](const ColumnLayout& layout) {
                                 return layout.first_missing({from_lon, from_lat, to_lon, to_lat});
                               }};
  return trips;
}

const TableKind& depot_table() {
  using enum Column;
  static const TableKind depots{
      "depots", {lon, lat, east_west, north_south}, "lon,lat", [](const ColumnLayout& layout) {
        return layout.first_missing({lon, lat});
      }};
  return depots;
}

void Fleet::read_trips(const std::filesystem::path& file, const ColumnNames& columns) {
  const NamedTable named = NamedTable::read(file, trip_table(), columns);
  check_trip_count(file, trips.size() + named.table.rows().size());
  read_rows(named, file, skipped,
            [&](const NamedRow& row) { trips.push_back(trip_in(row, file)); });
}

void Fleet::read_depots(const std::filesystem::path& file, const ColumnNames& columns) {
  std::vector<std::pair<graph::Coordinate, std::size_t>> depots;
  read_rows(
      NamedTable::read(file, depot_table(), columns), file, skipped,
      [&](const NamedRow& row) { depots.emplace_back(traffic::coordinate_in(row), row.line()); });
  check_trip_count(file, trips.size() + depots.size() * depots.size() - depots.size());
  for (const auto& [from, line] : depots) {
    for (const auto& [to, other_line] : depots) {
      if (line != other_line) trips.push_back({from, to, {file, line}, other_line});
    }
  }
}

}  // namespace edsger::preprocess
