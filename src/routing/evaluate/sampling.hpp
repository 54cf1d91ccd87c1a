#pragma once

#include "src/routing/evaluate/propagation.hpp"

namespace edsger::routing {

/// Drives a course through seeded samples of the traffic (plain Monte Carlo). It is for profiles in
/// which several queues often bear on one section at once, as in the paper's experiments. Nothing
/// else needs it, and it takes up to a second. The encounters are left out.
TripLaw sample_trips(const traffic::Model& model, const traffic::Conditions& conditions,
                     const Query& query, traffic::SpeedTimeline& speeds, const Course& course);

}  // namespace edsger::routing
