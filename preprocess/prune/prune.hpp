#pragma once

#include "edsger/base/progress.hpp"
#include "edsger/routing/policy/policy.hpp"
#include "preprocess/prune/trips.hpp"

namespace edsger::preprocess {

struct PruneOptions {
  /// A compact dataset must serve whatever happens later, so it looks further than a request does.
  routing::CorridorOptions corridor{
      .longest_detour = std::chrono::hours(3), .round_minor_roads = true, .labels = 10'000'000};
  /// How far a trip's point may lie from a road.
  Metres radius = 5_km;
  /// The profile that the result is to be served with: it says how far queues reach back.
  traffic::Profile traffic = traffic::Profile::load("default");
  double epsilon = routing::PolicyOptions::default_epsilon;
  /// Lists of past queues.
  std::vector<std::filesystem::path> history;
  ColumnNames history_columns;
  /// Where to write the corridors; nowhere if empty.
  std::filesystem::path geojson;
  /// The departure for which the reduction of states is reported.
  Instant departure;
  std::size_t threads = 1;
  Progress progress = no_progress;
};

struct PruneReport {
  struct Size {
    std::size_t nodes;
    std::size_t edges;
    std::size_t sections;
    std::size_t bytes;
  };

  Size before;
  Size after;
  std::size_t trips = 0;
  /// Those for which the budget cut a search short.
  std::size_t incomplete_corridors = 0;
  Metres reach;
  std::vector<SkippedRow> skipped;
  std::size_t queues_placed = 0;
  std::size_t queues_left_out = 0;
  std::vector<std::string> history_summary;
  /// For the trip that drops most, among up to a hundred spread over the fleet's.
  routing::StateReduction states;

  std::string json() const;
};

/// Writes a dataset with the corridors of a fleet's trips, whole or not at all. Throws Error if a
/// file is wrong, or no trip can be routed.
PruneReport prune(const std::filesystem::path& input, const Fleet& fleet,
                  const std::filesystem::path& output, const PruneOptions& options);

}  // namespace edsger::preprocess
