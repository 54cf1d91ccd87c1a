#pragma once

#include "preprocess/calibrate/busy_chain.hpp"
#include "preprocess/calibrate/durations.hpp"
#include "preprocess/calibrate/place_rates.hpp"
#include "preprocess/calibrate/week.hpp"

namespace edsger::preprocess {

struct CalibrationOptions {
  /// A history has no speeds, so this is an assumption.
  Speed queue_speed = 20_kmh;
  /// Whether an incident's length may be used to tell how long it lasts. Lists often give
  /// the mean over a queue's life, which nobody knew while it lasted.
  bool durations_by_length = false;
};

/// The model's parameters as a history gives them. docs/queue-history.md explains each step.
struct Calibration {
  /// The model has no spillback. It and the history must outlive the calibration. Throws Error if
  /// there are too few queues.
  Calibration(const traffic::Model& blank, const History& records, CalibrationOptions chosen,
              const Progress& progress = no_progress);

  /// What a trip pays for. Trips join and leave inside queues that span sections, and go round the
  /// longest, so they meet more and shorter ones than whole lengths would have it.
  Metres charged_length(const QueueState& state) const;
  /// The rate at which a state arises, per metre of section and second, where every factor is 1.
  double onset_rate(const QueueState& state) const;
  /// The week's mean of the total length of queues, in metres.
  double mean_total_length() const;
  /// For each of the busy chain's states.
  std::vector<std::string> busy_names() const;
  /// What was read and what was found, in a few lines.
  std::vector<std::string> summary() const;

  const traffic::Model& model;
  const History& history;
  CalibrationOptions options;
  Calendar calendar;
  std::vector<Queue> queues;
  std::vector<QueueState> states;
  WeekFit week;
  PlaceRates places;
  BusyChain busy;
  std::vector<KindFit> kinds;
  /// Empty if the history has too little congestion.
  std::optional<Weekly> remaining_factors;
};

/// The traffic profile, as TOML.
std::string profile_text(const Calibration& fit);
/// The part of the report with plots of the fit against the history, as HTML.
std::string report_section(const Calibration& fit);

}  // namespace edsger::preprocess
