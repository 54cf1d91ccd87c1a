#pragma once

#include "src/traffic/bounds/base_metrics.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::traffic {

/// Sums of weights must not reach no_way, or a long wait would pass for no way at all.
inline constexpr Seconds longest_delay = std::chrono::hours(6);

/// The least that incidents add to a base metric's weight of a turn and the edge after it,
/// by the time at which the edge ends. Times count from `now`, and so may the trip's plan.
class LeastDelay {
 public:
  /// All must outlive it.
  LeastDelay(const graph::RoadGraph& roads, const BaseMetric& base, const IncidentSet& incidents,
             Instant now)
      : roads_(roads), base_(base), incidents_(incidents), now_(now) {}

  /// Empty if it is none at any time.
  std::optional<graph::Surcharge> operator()(graph::EdgeId from, const graph::Turn& turn);

 private:
  using Entry = IncidentSet::Entry;

  graph::Surcharge of_driving(const graph::Edge& edge) const;
  bool enters_closure(const graph::Edge& from, const Entry& closure) const;

  const graph::RoadGraph& roads_;
  const BaseMetric& base_;
  const IncidentSet& incidents_;
  Instant now_;
  std::unordered_map<graph::Heading, graph::Surcharge> of_covered_;
};

}  // namespace edsger::traffic
