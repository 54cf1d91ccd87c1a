#pragma once

#include "edsger/base/sparse_index.hpp"
#include "edsger/graph/road_graph.hpp"
#include "src/traffic/measured/fading.hpp"

namespace edsger::traffic {

/// What the measurements of one snapshot do to the typical paces. RoadSpeeds reads it. Immutable.
struct MeasuredLayer {
  /// A short stretch of one heading under one measurement.
  struct Piece {
    float from_m;
    float to_m;
    Excess excess;
    /// At the start of the first step.
    float age_s;
  };
  /// A time in which the chain stands still.
  struct Step {
    Instant end;
    Fading::Decay decay;
    /// From the start of the first step to the middle of this one.
    Seconds age;
  };
  using StepIndex = std::uint8_t;

  /// In driving order. They do not overlap.
  std::span<const Piece> on(graph::Heading heading) const {
    const auto position = headings.find(heading.index());
    return position ? pieces[Id<Piece>(*position)] : std::span<const Piece>();
  }
  StepIndex step_at(Instant instant) const {
    const auto found =
        std::ranges::upper_bound(steps.begin(), steps.end() - 1, instant, {}, &Step::end);
    return static_cast<StepIndex>(found - steps.begin());
  }

  SparseIndex headings;
  std::vector<graph::Heading> listed;  // the same, in order
  graph::Lists<Id<Piece>, Piece> pieces;
  /// The first starts with the latest measurement. The last never ends, and nothing is left in it.
  std::vector<Step> steps;
  /// Of any piece's Excess.
  double lowest_pace = 1;
};

}  // namespace edsger::traffic
