#pragma once

#include "edsger/traffic/snapshot.hpp"

namespace edsger::traffic {

/// Sums of weights must not reach no_way, or a long wait would pass for no way at all.
inline constexpr Seconds longest_delay = std::chrono::hours(6);

/// The least that incidents and periods add to the expected time of a turn and the edge after it,
/// by the time at which the edge ends. Times count from `now`, and so may the trip's plan.
class LeastDelay {
 public:
  LeastDelay(const Model& model, const IncidentSet& incidents, Instant now);

  /// Empty if it is none at any time.
  std::optional<graph::Surcharge> operator()(graph::EdgeId from, const graph::Turn& turn);
  /// Whether that is so for every turn.
  bool is_none() const;

 private:
  using Entry = IncidentSet::Entry;

  graph::Surcharge of_driving(const graph::Edge& edge) const;
  /// The least time of an edge with no incident.
  Seconds usual(const graph::Edge& edge, Instant end) const;
  bool enters_closure(const graph::Edge& from, const Entry& closure) const;

  const graph::RoadGraph& roads_;
  const IncidentSet& incidents_;
  Instant now_;
  /// The highest from now until some time, by the first such time.
  std::vector<std::pair<Instant, graph::ByRoadClass<double>>> speed_factors_;
  /// By class: for an edge of one second with no incident.
  graph::ByRoadClass<std::optional<graph::Surcharge>> of_periods_;
  std::unordered_map<graph::Heading, graph::Surcharge> of_covered_;
};

}  // namespace edsger::traffic
