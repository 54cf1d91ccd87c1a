#pragma once

#include "preprocess/files/input_stream.hpp"
#include "preprocess/traces/trips.hpp"

// What for_each_trip() and for_each_matched_trip() share.

namespace edsger::preprocess {

/// The files, with those of each folder in its place. Throws Error if one is missing.
std::vector<std::string> list_trace_files(std::span<const std::string> paths);

/// Visits the trips of a file of raw traces in any format. It adds to all counts but those of used
/// trips.
void read_trace_file(const graph::Dataset& dataset, InputStream file, const TraceOptions& options,
                     TraceCounts& counts, const std::function<void(RawTrip&&)>& visit,
                     const Progress& progress);

/// Adds all counts but those of used trips.
void add_counts(TraceCounts& counts, const TraceCounts& more);

/// Counts the trips that are used, and each only once, however many files have it.
class UsedTrips {
 public:
  explicit UsedTrips(TraceCounts& counts) : counts_(counts) {}

  /// False if the trip was used before.
  bool add(const TripSummary& trip, std::string_view file);

 private:
  bool insert(std::uint64_t hash);

  TraceCounts& counts_;
  /// A hash table with linear probing, which needs a third of the memory of std::unordered_set.
  std::vector<std::uint64_t> slots_;
};

}  // namespace edsger::preprocess
