#pragma once

#include "edsger/base/atomic_file.hpp"
#include "preprocess/files/input_stream.hpp"
#include "preprocess/traces/matched_trips.hpp"

// The output of `edsger match`. docs/matching.md describes the format.

namespace edsger::preprocess {

class MatchedFileWriter {
 public:
  /// Throws Error if the path cannot be written. Nothing appears there before commit().
  MatchedFileWriter(const graph::Dataset& dataset, const std::filesystem::path& path);

  void add(const MatchedTrip& trip);
  void commit(const TraceCounts& counts);

 private:
  void add_record(char kind, std::string_view body);

  const graph::RoadGraph& roads_;
  AtomicFile file_;
  std::string pending_;
};

/// Whether the file begins as one. Nothing of it may have been consumed.
bool is_matched_file(const InputStream& file);

/// Visits its trips, and returns the counts of the traces that they came from. Throws Error if it
/// is damaged, of a newer version, or was matched on other roads.
TraceCounts read_matched_file(const graph::Dataset& dataset, InputStream& file,
                              const std::function<void(const MatchedTrip&)>& visit,
                              const Progress& progress);

/// The body of a trip's record. Decoding throws Error if it is not one of these roads.
std::string encode_trip(const graph::RoadGraph& roads, const MatchedTrip& trip);
MatchedTrip decode_trip(const graph::RoadGraph& roads, std::string_view bytes);

}  // namespace edsger::preprocess
