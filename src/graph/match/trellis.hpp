#pragma once

#include "src/graph/match/model.hpp"

namespace edsger::graph {

/// The states of Viterbi's algorithm for one unbroken part of a trace.
struct Trellis {
  using StateId = Id<struct TrellisStateTag>;

  /// A place of the vehicle, with the cheapest way to it from the first observation.
  struct State {
    EdgeId edge;
    Metres offset;
    double cost;
    std::uint32_t layer;
    StateId previous;  // invalid in the first layer
    /// Whether the way begins with turning round at the previous state.
    bool turned_round = false;
    /// The edges that it then turns onto, as a range of `entered`. The last is `edge`.
    std::uint32_t first_entered = 0;
    std::uint32_t end_entered = 0;
  };

  /// The states of one observation. There is at least one.
  struct Layer {
    std::size_t observation;
    IdRange<StateId> states;
  };

  IdVector<StateId, State> states;
  std::vector<Layer> layers;
  std::vector<EdgeId> entered;

  /// Ends a layer with the states that were added since the last. False if there are none.
  bool end_layer(std::size_t observation) {
    const StateId first = layers.empty() ? StateId(0) : layers.back().states.last;
    if (first.index() == states.size()) return false;
    layers.push_back({observation, {first, StateId(states.size())}});
    return true;
  }

  void clear() {
    states.clear();
    layers.clear();
    entered.clear();
  }
};

/// The path of the cheapest sequence of states, with any edges of which nothing is driven. The
/// trellis has a layer.
std::vector<PathEdge> best_path(const RoadGraph& roads, const Trellis& trellis);

/// Follows the cheapest sequence of states back, and appends its path and its fixes to the match.
/// It appends nothing if the trellis has only one layer.
void append_best_path(const RoadGraph& roads, const Trellis& trellis,
                      std::span<const Observation> observations, std::span<const Fix> fixes,
                      Match& match);

}  // namespace edsger::graph
