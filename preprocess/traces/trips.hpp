#pragma once

#include <functional>
#include <map>
#include <string>

#include "edsger/base/progress.hpp"
#include "edsger/graph/dataset.hpp"
#include "src/base/columns/layout.hpp"
#include "src/base/times/written_time.hpp"
#include "src/graph/match/match.hpp"

// Reads GPS traces as fleets have them, and cuts them into trips. docs/matching.md has the formats.

namespace edsger::preprocess {

/// How to read and match traces.
struct TraceOptions {
  /// Those of trace_table() that do not have a usual name.
  ColumnNames columns;
  /// If empty, each file's dates must show it.
  std::optional<DateOrder> date_order;
  /// Of times with no offset. If empty, the dataset's.
  std::string time_zone;
  /// Between the points of a line that has only a starting time.
  std::optional<Seconds> interval;
  /// A vehicle that stands or is silent for longer has ended its trip.
  Seconds stop_time{180};
  /// Whether what the records call one trip is cut too, at its longer stops.
  bool cuts_stops = false;
  /// For matching; 0 is one on each core.
  std::size_t threads = 0;
  /// How many fixes are sorted in memory. More go through a temporary file.
  std::size_t fixes_in_memory = std::size_t{1} << 21;
  /// Whether a matched trip keeps its fixes as they were recorded.
  bool keeps_recorded = false;
  /// Only the trips that start in this span are used.
  Instant from{-forever};
  Instant until = never;
};

/// What was read, and what was left out.
struct TraceCounts {
  struct Remark {
    std::size_t count = 0;
    std::string example;  // may be empty

    bool operator==(const Remark&) const = default;
  };
  /// By a phrase that can follow the count, such as "fixes that repeat another".
  using Remarks = std::map<std::string, Remark>;

  std::size_t fixes = 0;  // that could be read
  std::size_t trips = 0;  // that were found
  std::size_t used_trips = 0;
  std::size_t plain_trips = 0;  // of those used
  Remarks left_out;
  Remarks doubts;

  /// One line of counts, and one for each remark.
  std::vector<std::string> summary() const;
  /// Throws Error, with the summary, if no trip was used.
  void require_trips(std::span<const std::string> files) const;
};

/// Adds to a remark, and keeps its first example.
void remark(TraceCounts::Remarks& remarks, const std::string& cause, std::size_t count = 1,
            std::string_view example = {});

/// What is known of a trip without a map.
struct TripSummary {
  /// As recorded, even if they are outliers.
  graph::Fix first;
  graph::Fix last;
  /// It has at least 4 fixes, lasts 3 to 60 minutes, ends at least 800 m from its start, is at most
  /// 1.8 times that long from fix to fix, and has no gap over 180 s and no step above 45 m/s. A
  /// trip with only its ends needs no more than those.
  bool plain = false;
  /// Of the first and the last fix alone, so it is the same in any file, format and order. All its
  /// bits are evenly spread.
  std::uint64_t hash = 0;
  /// A hash of the trip's or vehicle's id, which tells apart trips that are otherwise the same.
  std::uint64_t id = 0;
  /// A hash of the vehicle's id, which is the same in every file. 0 if the records name none.
  std::uint64_t vehicle = 0;
  /// Whether the records have only its two ends, so that nothing is known of its path.
  bool ends_only = false;

  Seconds duration() const { return last.time - first.time; }
  bool operator==(const TripSummary&) const = default;
};

struct RawTrip : TripSummary {
  /// At least two, with rising times, and without repeats and jumps.
  std::vector<graph::Fix> fixes;
};

/// Calls `visit` for each trip: file by file, and within a file in an order that looks random and
/// does not depend on that of the rows. A folder stands for the files in it. Wrong rows and trips
/// are left out and counted. Throws Error for a file that is wrong as a whole, and if no trip
/// remains.
TraceCounts for_each_trip(const graph::Dataset& dataset, std::span<const std::string> files,
                          const TraceOptions& options, const std::function<void(RawTrip&&)>& visit,
                          const Progress& progress = no_progress);

}  // namespace edsger::preprocess
