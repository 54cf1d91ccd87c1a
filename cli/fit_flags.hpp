#pragma once

#include "cli/flag_values.hpp"
#include "preprocess/calibrate/speeds/trace_calibration.hpp"

namespace edsger::cli {

/// The flags by which `calibrate` and `refit` steer a fit to traces.
struct FitFlags {
  double half_life_days = 0;
  bool force = false;

  /// A command's own options, followed by these.
  std::vector<Option> after(std::vector<Option> own) {
    own.push_back(within("--half-life-days", half_life_days, 0, 3650,
                         "A trip counts half as much as one that is so much newer (0: all alike)"));
    own.push_back({"--force", &force, "Only warn of traces that seem spoilt, and fit them anyway"});
    return own;
  }

  preprocess::TraceFitOptions options() const {
    return {
        .half_life = half_life_days > 0 ? half_life_days * Seconds(std::chrono::days(1)) : forever,
        .force = force};
  }
};

}  // namespace edsger::cli
