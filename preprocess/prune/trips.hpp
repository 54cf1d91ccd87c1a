#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "edsger/graph/geo.hpp"
#include "src/base/columns/table_head.hpp"

namespace edsger::preprocess {

/// A row of a file.
struct RowPlace {
  std::string file;
  std::size_t line;
};

/// A row that was left out. The message names its file and line.
struct SkippedRow {
  RowPlace place;
  std::string message;
};

struct FleetTrip {
  graph::Coordinate from;
  graph::Coordinate to;
  RowPlace place;
  /// For a trip between depots, the line of the second.
  std::size_t other_line = 0;

  SkippedRow skipped(std::string_view cause) const;
};

const TableKind& trip_table();
const TableKind& depot_table();

/// Calls `read` for each row, and notes those for which it throws Error.
void read_rows(const NamedTable& named, const std::filesystem::path& file,
               std::vector<SkippedRow>& skipped, const std::function<void(const NamedRow&)>& read);
/// Throws Error if an end is wrong.
FleetTrip trip_in(const NamedRow& row, const std::filesystem::path& file);
/// Throws Error if there are more than a fleet may have.
void check_trip_count(const std::filesystem::path& file, std::size_t trips);

/// The trips that a fleet runs. Both readers add to it, and throw Error for a wrong file.
struct Fleet {
  static constexpr std::size_t most_trips = 250'000;

  /// Has the columns from_lon, from_lat, to_lon and to_lat.
  void read_trips(const std::filesystem::path& file, const ColumnNames& columns = {});
  /// Has the columns lon and lat. There is a trip from each depot to each other one.
  void read_depots(const std::filesystem::path& file, const ColumnNames& columns = {});

  std::vector<FleetTrip> trips;
  std::vector<SkippedRow> skipped;
};

}  // namespace edsger::preprocess
