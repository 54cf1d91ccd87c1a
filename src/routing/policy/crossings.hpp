#pragma once

#include "edsger/markov/crossing.hpp"
#include "src/routing/policy/reduced_process.hpp"

namespace edsger::routing {

/// Theorem 1 for the pieces of a branch, in order. On each, the speed depends only on the state of
/// the followed processes. `priced` holds what EDSGER* expects without the followed incidents.
std::vector<markov::Crossing> crossings_of(const Trip& trip, const ReducedProcess& followed,
                                           const PricedBranch& priced);

/// The same for letting some time pass.
markov::Crossing passing(const ReducedProcess& followed, Seconds time);

}  // namespace edsger::routing
