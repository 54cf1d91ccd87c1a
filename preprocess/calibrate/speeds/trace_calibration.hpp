#pragma once

#include "preprocess/calibrate/speeds/spread_fit.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::preprocess {

/// What is known of a trip of each kind, as messages and the report say it.
inline constexpr std::array known_parts{std::pair(traffic::PathKind::planned, "ends"),
                                        std::pair(traffic::PathKind::known, "path")};

struct TraceFitOptions {
  /// A trip counts half as much as one that is newer by this time.
  Seconds half_life = forever;
  /// Whether signs of spoilt records are only warnings, and do not stop the fit.
  bool force = false;
};

/// Typical speeds and everyday variation as GPS traces, or the ends of trips, give them.
/// docs/calibration.md explains each step.
struct TraceCalibration {
  /// `base` is the profile that the result will be added to. Throws Error if too little is usable,
  /// or if there are signs that the records would spoil the fit.
  TraceCalibration(const graph::Dataset& map, const traffic::Profile& base,
                   std::span<const std::string> files, const TraceOptions& options,
                   const Progress& progress = no_progress, const TraceFitOptions& fit_options = {});

  /// The tables to add to the profile's text, given the name of the file of measured roads.
  std::string profile_tables(std::string_view roads_file) const;
  /// What was read and what was found, in a few lines.
  std::vector<std::string> summary() const;

  const graph::Dataset& dataset;
  TraceCounts counts;
  /// The end of the newest trip, rounded up to a whole hour.
  Instant until;
  traffic::MeasuredRoads roads;
  /// For each of those, how often it was driven.
  std::vector<double> traversals;
  /// Empty if too few trips were direct, and then the assumed spread holds.
  std::optional<traffic::ByPathKind<traffic::Spread>> spread;
  /// Empty unless the records name their vehicles.
  std::optional<double> shared_by_legs;
  /// Of the trips that were held out, by a fit that had not seen them, and by the base profile.
  traffic::ByPathKind<std::vector<TripForecast>> held_out;
  traffic::ByPathKind<std::vector<TripForecast>> held_out_unfitted;
  /// What would have stopped the fit, had it not been forced.
  std::vector<std::string> warnings;

  /// For each half hour of the week: the distance that was driven, and the time that it took.
  struct Driven {
    Metres distance;
    Seconds time{0};
  };
  std::vector<Driven> week;
};

/// The part of the report that shows the fit, as HTML.
std::string report_section(const TraceCalibration& fit);

}  // namespace edsger::preprocess
