#pragma once

#include <span>

#include "edsger/traffic/live_state.hpp"

namespace edsger::traffic {

/// The states that measurements name, as in Conditions::section_states. A measurement holds for
/// each section with which it shares half of its own length or of the section's. The latest holds.
IdVector<graph::SectionId, std::uint8_t> measured_states(const Model& model,
                                                         std::span<const Measurement> measurements,
                                                         const IncidentSet& incidents, Instant now);

}  // namespace edsger::traffic
