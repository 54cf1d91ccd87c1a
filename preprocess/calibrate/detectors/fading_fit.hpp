#pragma once

#include "preprocess/calibrate/detectors/site_readings.hpp"
#include "preprocess/calibrate/detectors/site_trips.hpp"
#include "preprocess/calibrate/detectors/typical_fit.hpp"

namespace edsger::preprocess {

/// What a Fading is fitted to.
struct FadingEvidence {
  const graph::RoadGraph& network;
  const SpeedHistory& history;
  const SiteRoads& roads;
  const TypicalFit& typical;
  const traffic::Schedule& schedule;
};

/// Sets the memories, the reach and the weights, by least squares on each site's pace up to
/// an hour and a half ahead. Returns false, and changes nothing, if there is too little to go by.
bool fit_fading_chain(const FadingEvidence& evidence, traffic::Fading& fading);

/// Sets the spread so that p80, p90 and p95 hold on every kind of trip through the measured speeds.
/// Returns the number of those trips. It changes nothing, and returns 0, if they are too few.
std::size_t fit_fading_spread(const FadingEvidence& evidence, traffic::Fading& fading);

}  // namespace edsger::preprocess
