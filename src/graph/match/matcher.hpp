#pragma once

#include "src/graph/match/transitions.hpp"

namespace edsger::graph {

/// Finds the roads that a trace of fixes followed, by the model of model.hpp. One object serves one
/// thread, and any dataset.
class Matcher {
 public:
  /// The fixes are in order of time. `hints` is empty, or has one for each fix.
  Match match(const Dataset& dataset, std::span<const Fix> fixes, const MatchOptions& options = {},
              std::span<const FixHint> hints = {});

 private:
  /// Fills the trellis from the observation `first` on, until the trace ends or breaks.
  void fill_trellis(const Dataset& dataset, const TransitionSearch::Trace& trace,
                    std::size_t first);

  TransitionSearch search_;
  Trellis trellis_;
  std::vector<MatchCandidate> candidates_;
};

}  // namespace edsger::graph
