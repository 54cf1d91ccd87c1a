#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "edsger/graph/geo.hpp"
#include "src/base/columns/layout.hpp"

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
