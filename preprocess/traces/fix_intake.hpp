#pragma once

#include <unordered_set>

#include "preprocess/files/input_stream.hpp"
#include "preprocess/traces/fix_sorter.hpp"
#include "preprocess/traces/positions.hpp"
#include "preprocess/traces/trips.hpp"
#include "src/base/columns/named_cells.hpp"

namespace edsger::preprocess {

inline constexpr std::string_view void_fixes = "fixes that the receiver marks as void";
inline constexpr std::string_view unconverted =
    "geometries whose coordinate system cannot be honoured";

/// Whether the names are those of the Porto taxi data, whose points are 15 s apart.
bool is_like_porto(const ColumnLayout& layout);
/// Whether a trip ends after a number that has no unit.
bool has_bare_duration(const NamedCells& record);

/// What a first reading of a file may find out too late.
struct Hindsight {
  TimeHabits times;
  bool ids_name_rows = false;
  /// Of the collections of GeoJSON that declare none before their features.
  graph::CoordinateSystem late_system;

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

  // Those that add throw Error as soon as it is clear that the file is wrong as a whole.

  /// A row or an object whose cells hold a fix, a line or the ends of a trip.
  void add(const NamedCells& record);
  /// For a format that has its own geometry.
  void add_point(const NamedCells& record, const WrittenPosition& position);
  void add_line(const NamedCells& record, std::span<const WrittenPosition> line);
  /// For a format that only numbers the recordings of its vehicles.
  void add_to_track(std::size_t track, const TimeCell& time, std::optional<LonLat> position);
  void add_to_track(std::size_t track, std::size_t line, Instant time, LonLat position);

  const graph::CoordinateSystem& late_system() const { return given_.late_system; }
  /// Throws Error if an earlier collection had another.
  void note_late_system(const graph::CoordinateSystem& system);

  void doubt(const std::string& cause) { remark(counts_.doubts, cause, 1, file_.path()); }
  void leave_out(std::size_t line, const std::string& cause, std::string_view detail = {});

  /// If this differs from what it was given, the file must be read again with it.
  Hindsight hindsight() const;
  /// Throws Error if the file is wrong as a whole.
  TraceCounts finish();

 private:
  /// What fixes have in common.
  struct Owner {
    std::uint64_t key;
    std::uint64_t vehicle;
  };

  void count_record();
  void add_lists(const NamedCells& record);
  void add_ends(const NamedCells& record);
  void add_trip(const NamedCells& record, std::span<const WrittenPosition> line,
                std::span<const Instant> times);
  void add_fix(std::size_t line, Owner owner, Instant time, LonLat position);
  /// These count the record as left out if they give nothing.
  std::optional<Instant> time_in(const TimeCell& cell);
  std::optional<Instant> end_of(const NamedCells& record, Instant start);
  std::optional<std::vector<Instant>> times_of(const NamedCells& record,
                                               std::span<const WrittenPosition> line);
  std::optional<std::vector<Instant>> listed_times(const NamedCells& record, Column list,
                                                   std::size_t count);
  std::optional<Seconds> interval_of(const NamedCells& record, Instant start, std::size_t count);
  void check_file() const;
  void check_durations() const;

  const InputStream& file_;
  const TraceOptions& options_;
  const Progress& progress_;
  FixSorter& sorter_;
  Hindsight given_;
  graph::Box map_;
  std::string zone_;
  TimeReader times_;
  TraceCounts counts_;
  std::size_t records_ = 0;
  std::size_t near_map_ = 0;
  std::size_t near_map_if_swapped_ = 0;
  std::string first_position_;
  std::optional<graph::CoordinateSystem> late_system_;
  /// The first values of a column that is only called "id", and how many rows they came from.
  std::unordered_set<std::uint64_t> ids_;
  std::size_t rows_with_ids_ = 0;
  /// Of the trips whose duration has no unit: all, and those that it makes far too fast or slow.
  std::size_t bare_durations_ = 0;
  std::size_t too_fast_ = 0;
  std::size_t too_slow_ = 0;
};

}  // namespace edsger::preprocess
