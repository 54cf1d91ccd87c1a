#pragma once

#include <span>
#include <vector>

#include "edsger/base/stamped_array.hpp"
#include "edsger/graph/fading_metric.hpp"

namespace edsger::graph {

/// Distances to a target in a customized hierarchy, found as a search asks for them (Strasser and
/// Zeitz, "CH-Potentials"). One object serves one thread.
class HierarchyPotential {
 public:
  /// The target is `remaining` beyond the end of `edge`.
  struct Target {
    EdgeId edge;
    Weight remaining;
  };

  void aim(const Hierarchy& hierarchy, const Metric& metric, std::span<const Target> targets);

  /// For a trip that must reach the target by `deadline`, in the metric's time. Each arc is priced
  /// at the latest moment at which such a trip can end it. The distances are lower bounds for those
  /// trips, but not consistent. `enough` is as for settle_for().
  void aim(const Hierarchy& hierarchy, const FadingMetric& metric, std::span<const Target> targets,
           float deadline, Weight enough = no_way);
  /// From now on, a distance that is found to be at least this is not made any tighter.
  void settle_for(Weight enough) { enough_ = enough; }

  /// From the end of `edge` to the nearest target; no_way if there is none.
  Weight distance(EdgeId edge) {
    const Rank rank = hierarchy_.rank[edge];
    if (distances_[rank] >= unfinished) finish_ancestors(rank);
    return distances_[rank];
  }

 private:
  /// Marks a distance by arcs that only go down.
  static constexpr Weight unfinished = no_way + 1;

  void climb_from(std::span<const Target> targets);
  void finish_ancestors(Rank rank);
  /// Both give the least of `best` and the distances by the arcs up from a vertex.
  Weight way_up(Rank rank, Weight best) const;
  Weight charged_way_up(Rank rank, Weight best) const;
  bool is_charged(Rank rank) const { return fading_ != nullptr && fading_->charges(rank); }
  float latest_end(Weight remaining) const { return deadline_ - static_cast<float>(remaining); }

  Hierarchy hierarchy_;
  Metric metric_;
  const FadingMetric* fading_ = nullptr;
  float deadline_ = 0;
  Weight enough_ = no_way;
  IdVector<Rank, Weight> distances_;  // an unfinished no_way, except for those in `touched_`
  std::vector<Rank> touched_;
};

}  // namespace edsger::graph
