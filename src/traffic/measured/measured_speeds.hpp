#pragma once

#include "edsger/traffic/live_state.hpp"
#include "src/traffic/base_metrics.hpp"

namespace edsger::traffic {

/// The measurements of a snapshot, laid over a model. Any number of threads may use it.
struct MeasuredSpeeds {
  /// Lays those that are not too old at `now`. Where they overlap, the latest holds. It also sets
  /// the states of the sections, by the global state. Null if none counts.
  static std::shared_ptr<const MeasuredSpeeds> lay(const Model& model,
                                                   std::span<const Measurement> measurements,
                                                   const IncidentSet& incidents,
                                                   Conditions& conditions, Instant now);

  MeasuredSpeeds(const Model& model, std::shared_ptr<const MeasuredLayer> laid, Instant until);

  /// Whether an incident accounts for any of them. If one like that comes or goes, they must be
  /// laid again.
  bool explained_by(const Incident& incident, Instant now) const;

  std::shared_ptr<const MeasuredLayer> layer;
  /// In place of the model's, which know nothing of the layer.
  BaseMetrics metrics;
  /// By then some have grown too old, and they should be laid again.
  Instant valid_until;
};

/// The metrics whose bounds hold under some measurements, which may be null.
inline const BaseMetrics& metrics_under(const Model& model, const MeasuredSpeeds* measured) {
  return measured != nullptr ? measured->metrics : model.metrics();
}

/// As tighten_bounds, for a snapshot that has measurements.
std::vector<Bound> tighten_bounds_under(const Model& model, const MeasuredSpeeds* measured,
                                        const IncidentSet& incidents, Instant now);

}  // namespace edsger::traffic
