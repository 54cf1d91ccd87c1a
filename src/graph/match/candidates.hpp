#pragma once

#include "edsger/graph/dataset.hpp"
#include "src/graph/match/model.hpp"

namespace edsger::graph {

/// A place where the vehicle may have been at an observation.
struct MatchCandidate {
  Heading heading;
  Metres offset;    // from where the heading enters its link
  Metres distance;  // from the observation
  Metres past;      // how far it lies past the observation, in the direction of travel
  double cost;      // of the emission
};

/// The places where roads come closest to the observation, in each direction that may be driven,
/// nearest first. A winding link may have several.
void find_candidates(const Dataset& dataset, const Observation& observation, std::uint8_t excluded,
                     std::vector<MatchCandidate>& candidates);

/// Gives each fix its noise, and joins the runs of fixes between which the vehicle hardly moved.
/// The first and the last fix stay apart. `hints` is empty, or has one for each fix.
std::vector<Observation> observations_of(const Dataset& dataset, std::span<const Fix> fixes,
                                         std::span<const FixHint> hints,
                                         const MatchOptions& options);

/// Whether any of the fixes has a candidate.
bool comes_near_a_road(const Dataset& dataset, std::span<const Fix> fixes,
                       std::span<const FixHint> hints, const MatchOptions& options);

/// The costs that suit the usual time between the observations.
PathCosts path_costs_for(std::span<const Observation> observations, bool timed);

}  // namespace edsger::graph
