#pragma once

#include "edsger/base/atomic_file.hpp"
#include "preprocess/traces/matched_trips.hpp"
#include "preprocess/traces/trace_file.hpp"

// The output of `edsger match`. docs/matching.md describes the format.

namespace edsger::preprocess {

class MatchedFileWriter {
 public:
  /// Throws Error if the path cannot be written. Nothing appears there before commit().
  MatchedFileWriter(const graph::Dataset& dataset, const std::filesystem::path& path);

  /// The trip has its `recorded` fixes. One that was added before is only counted.
  void add(const MatchedTrip& trip);
  /// Adds the counts of reading the traces, which hold on any map.
  void add(const TraceCounts& counts) { add_counts(counts_, counts); }
  void commit();

 private:
  void add_record(char kind, std::string_view body);

  const graph::RoadGraph& roads_;
  AtomicFile file_;
  std::string pending_;
  TraceCounts counts_;
  UsedTrips added_{counts_};
};

/// Whether the file begins as one. Nothing of it may have been consumed.
bool is_matched_file(const InputStream& file);

/// A file's trips all go to one of these.
struct StoredTripVisitor {
  /// If it was matched on these roads. The trip has its `recorded` fixes, and perhaps no path.
  std::function<void(MatchedTrip&&)> matched;
  std::function<void(RawTrip&&)> of_other_roads;
};

/// Reads any number of matched files for one dataset. Its functions throw Error if a file is
/// damaged, of a newer version, or of version 1 and matched on other roads.
class MatchedFileReader {
 public:
  explicit MatchedFileReader(const graph::RoadGraph& roads);

  /// Visits its trips, and returns the counts of reading the traces that they came from.
  TraceCounts read(InputStream& file, const StoredTripVisitor& visit,
                   const Progress& progress = no_progress) const;
  /// Whether it was matched on these roads. Only its header is read.
  bool has_these_roads(const std::string& path) const;

 private:
  const graph::RoadGraph& roads_;
  std::uint64_t fingerprint_;
};

}  // namespace edsger::preprocess
