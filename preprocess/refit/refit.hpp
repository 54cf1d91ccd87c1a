#pragma once

#include <filesystem>

#include "preprocess/calibrate/speeds/trace_calibration.hpp"

// Keeps a fitted profile fresh. docs/calibration.md has the rules.

namespace edsger::preprocess {

struct RefitOptions {
  /// Files and folders of traces, trips or matched trips.
  std::vector<std::string> records;
  std::filesystem::path profile;
  /// The folder of a TripStore.
  std::filesystem::path store;
  TraceOptions traces;
  TraceFitOptions fit;
  /// A trip that starts later has a wrong clock, and is left out.
  Instant now;
};

enum class RefitResult : std::uint8_t { written, kept };

/// Tells `say` what it finds, line by line, and last what it has decided. Throws Error for wrong
/// records or a fit that fails, and then the profile is as it was.
RefitResult refit(const graph::Dataset& dataset, const RefitOptions& options,
                  const std::function<void(const std::string&)>& say,
                  const Progress& progress = no_progress);

}  // namespace edsger::preprocess
