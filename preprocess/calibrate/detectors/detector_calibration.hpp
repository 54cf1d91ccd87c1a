#pragma once

#include "edsger/base/progress.hpp"
#include "preprocess/calibrate/chart.hpp"
#include "preprocess/calibrate/detectors/speed_history.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::preprocess {

/// Typical speeds, and how an excess fades, as detectors give them. docs/detectors.md explains each
/// step.
struct DetectorCalibration {
  /// `base` is the profile that the result will be added to. The history must outlive it.
  DetectorCalibration(const graph::Dataset& dataset, const traffic::Profile& base,
                      const SpeedHistory& speeds, const Progress& progress = no_progress);

  /// Adds the sites and their curves to what is written beside the profile.
  void add_to(traffic::MeasuredRoads& roads) const;
  /// The table to add to the profile's text.
  std::string profile_table() const;
  /// What was read and what was found, in a few lines.
  std::vector<std::string> summary() const;

  const SpeedHistory& history;
  /// By site, without the delay that the base's chains add.
  std::vector<traffic::RoadPaces::Curve> paces;
  traffic::Fading fading;
  /// What was not fitted keeps its default.
  bool chain_is_fitted = false;
  std::size_t trips_for_spread = 0;
  Chart week;
};

/// The table that names the file beside a profile, for one that was not fitted to traces too.
std::string roads_table(std::string_view roads_file);

/// The part of the report that shows the fit, as HTML.
std::string report_section(const DetectorCalibration& fit);

}  // namespace edsger::preprocess
