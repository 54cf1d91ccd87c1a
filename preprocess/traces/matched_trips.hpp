#pragma once

#include "preprocess/traces/trips.hpp"

namespace edsger::preprocess {

/// A trip with an end that is further from any road cannot be planned.
inline constexpr Metres off_the_map = 250_m;

/// A trip with its `path` and its matched `fixes`, of which there are at least two. Times are whole
/// milliseconds. One that is `ends_only` has neither. Distances are whole centimetres, or the
/// length of their edge.
struct MatchedTrip : TripSummary, graph::Match {
  /// Whether one unbroken path runs from the trip's first fix to its last.
  bool whole = false;
  /// Empty unless the options ask for them.
  std::vector<graph::Fix> recorded;

  bool operator==(const MatchedTrip&) const = default;
};

/// Matches the trips of for_each_trip() on all cores. A file may also be an output of `edsger
/// match`, which gives the same trips and counts as its traces would, on any dataset. `visit` is
/// called on the caller's thread, in an order that does not depend on the number of threads. Throws
/// Error as for_each_trip() and MatchedFileReader do.
TraceCounts for_each_matched_trip(const graph::Dataset& dataset, std::span<const std::string> files,
                                  const TraceOptions& options,
                                  const std::function<void(const MatchedTrip&)>& visit,
                                  const Progress& progress = no_progress);

class MatchedFileWriter;

/// The same, into a file that the caller commits. It also gets the trips that follow no road, since
/// they may on a later map. It is no error if no trip can be used.
TraceCounts match_into(MatchedFileWriter& writer, const graph::Dataset& dataset,
                       std::span<const std::string> files, const TraceOptions& options,
                       const Progress& progress = no_progress);

}  // namespace edsger::preprocess
