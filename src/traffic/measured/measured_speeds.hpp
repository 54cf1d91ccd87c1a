#pragma once

#include "edsger/traffic/live_state.hpp"
#include "src/traffic/bounds/base_metrics.hpp"

namespace edsger::traffic {

/// When a measurement becomes too old. One that fits no road of the dataset never counts.
Instant counts_until(const Model& model, const Measurement& measurement);

/// Whether what is measured under a cover holds the effect of its incident. The two are then one
/// cause, which counts once.
inline bool shows_in_measurements(const IncidentSet::Entry& entry, Instant now) {
  return !entry.cover->spillback && !entry.cover->closed() &&
         !entry.incident->bars_through_traffic && entry.incident->lifetime.start <= now;
}

/// The measured speeds of a snapshot, laid over a model. Any number of threads may use it.
struct MeasuredSpeeds {
  /// Lays those that count at `now`. Where they overlap, the latest holds. Null if there are none.
  static std::shared_ptr<const MeasuredSpeeds> lay(const Model& model,
                                                   std::span<const Measurement> measurements,
                                                   const IncidentSet& incidents,
                                                   const Conditions& conditions, Instant now);

  MeasuredSpeeds(const Model& model, std::shared_ptr<const MeasuredLayer> laid);

  /// Whether an incident accounts for any of them. If one like that comes or goes, they must be
  /// laid again.
  bool explained_by(const Incident& incident, Instant now) const;

  std::shared_ptr<const MeasuredLayer> layer;
  /// In place of the model's, which know nothing of the layer.
  BaseMetrics metrics;
};

/// The metrics whose bounds hold under some measurements, which may be null.
inline const BaseMetrics& metrics_under(const Model& model, const MeasuredSpeeds* measured) {
  return measured != nullptr ? measured->metrics : model.metrics();
}

/// As tighten_bounds, for a snapshot that has measurements.
std::vector<Bound> tighten_bounds_under(const Model& model, const MeasuredSpeeds* measured,
                                        const IncidentSet& incidents, Instant now);

}  // namespace edsger::traffic
