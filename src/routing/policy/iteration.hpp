#pragma once

#include "src/routing/policy/reduced_process.hpp"

namespace edsger::routing {

/// The way that a trip most likely takes, and what the rules save against always taking it.
struct LikeliestWay {
  std::vector<graph::EdgeId> edges;
  Seconds saving{0};
};

/// Value iteration, which takes one sweep since the branches form no circle. Each fork's choice is
/// cut down to rules before the sweep goes on, so the values are those of the rules.
///
/// Writes the rules and the chances into `branches`.
LikeliestWay iterate_values(const Trip& trip, const ReducedProcess& followed, const Prices& prices,
                            Branches& branches);

}  // namespace edsger::routing
