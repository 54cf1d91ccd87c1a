#pragma once

#include "preprocess/calibrate/detectors/site_trips.hpp"
#include "preprocess/calibrate/detectors/typical_fit.hpp"

namespace edsger::preprocess {

/// Sets how long an excess lasts and how far it reaches, by least squares on each site's pace up to
/// an hour and a half ahead. Returns false, and changes nothing, if there is too little to go by.
bool fit_fading_chain(const SpeedHistory& history, const TypicalFit& typical,
                      traffic::Fading& fading);

/// Sets the spread, by the pinball loss of p80, p90 and p95 on trips through the measured speeds.
/// Returns the number of those trips. It changes nothing, and returns 0, if they are too few.
std::size_t fit_fading_spread(const SpeedHistory& history, const TypicalFit& typical,
                              const traffic::Schedule& schedule, traffic::Fading& fading);

/// For each site, the mean logarithm of the measured over the typical pace round it. Both paces are
/// those of step 0.
std::vector<float> neighbours_of_sites(const SpeedHistory& history, const PacesFrom& measured,
                                       const PacesFrom& typical, const traffic::Fading& fading);

}  // namespace edsger::preprocess
