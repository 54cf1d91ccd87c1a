#pragma once

#include <unordered_set>

#include "preprocess/files/input_stream.hpp"
#include "preprocess/traces/fix_sorter.hpp"
#include "preprocess/traces/positions.hpp"
#include "preprocess/traces/trace_clock.hpp"
#include "preprocess/traces/trips.hpp"
#include "src/base/trace_columns.hpp"

namespace edsger::preprocess {

/// A row, a feature or a track point, in any format.
struct TraceRecord {
  const TraceLayout* layout;
  std::size_t line;  // of the file
  ByTraceColumn<std::string_view> cells;
  /// If the format has its own geometry: a point, or else a line.
  std::optional<std::vector<WrittenPosition>> positions;
  bool is_point = false;
};

/// What a first reading of a file may find out too late.
struct Hindsight {
  bool month_first = false;
  bool ids_name_rows = false;

  bool operator==(const Hindsight&) const = default;
};

/// Whether the fixes with this key are one trip by the file's own word, and not a vehicle's day.
inline bool names_a_trip(std::uint64_t key) {
  return key % 2 == 1;
}

/// Takes the records of one file, counts the wrong ones, and passes on the fixes of the others.
class FixIntake {
 public:
  FixIntake(const graph::Dataset& dataset, const InputStream& file, const TraceOptions& options,
            Hindsight hindsight, FixSorter& sorter, const Progress& progress);

  const TraceOptions& options() const { return options_; }

  /// Throws Error as soon as it is clear that the file is wrong as a whole.
  void add(const TraceRecord& record);
  void leave_out(std::size_t line, const std::string& cause, std::string_view detail = {});

  /// If this differs from what it was given, the file must be read again with it.
  Hindsight hindsight() const;
  /// Throws Error if the file is wrong as a whole.
  TraceCounts finish();

 private:
  void add_point(const TraceRecord& record, const WrittenPosition& position);
  void add_line(const TraceRecord& record, std::span<const WrittenPosition> line);
  void add_ends(const TraceRecord& record);
  void add_trip(const TraceRecord& record, std::span<const WrittenPosition> line,
                std::span<const Instant> times);
  void add_fix(const TraceRecord& record, std::uint64_t key, Instant time,
               const WrittenPosition& position);
  /// These count the record as left out if they give nothing.
  std::optional<Instant> time_in(const TraceRecord& record, std::string_view text);
  std::optional<Instant> time_of(const TraceRecord& record);
  std::optional<std::vector<Instant>> times_of(const TraceRecord& record,
                                               std::span<const WrittenPosition> line);
  std::optional<std::vector<Instant>> listed_times(const TraceRecord& record, std::size_t count);
  std::optional<Seconds> interval_of(const TraceRecord& record, Instant start, std::size_t count);
  void check_file() const;

  const InputStream& file_;
  const TraceOptions& options_;
  const Progress& progress_;
  FixSorter& sorter_;
  Hindsight given_;
  graph::Box map_;
  std::string zone_;
  TraceClock clock_;
  TraceCounts counts_;
  std::size_t records_ = 0;
  std::size_t near_map_ = 0;
  std::size_t near_map_if_swapped_ = 0;
  std::string first_position_;
  /// The first values of a column that is only called "id", and how many rows they came from.
  std::unordered_set<std::uint64_t> ids_;
  std::size_t rows_with_ids_ = 0;
};

/// Each reads a whole file of its format. They throw Error if it is not one.
void read_csv_traces(InputStream& file, FixIntake& intake);
void read_gpx_traces(InputStream& file, FixIntake& intake);
void read_geojson_traces(InputStream& file, FixIntake& intake);

}  // namespace edsger::preprocess
