#pragma once

#include <optional>

#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/routing/a_star.hpp"
#include "edsger/routing/waypoint.hpp"
#include "src/routing/search/moves.hpp"

namespace edsger::routing {

/// What all searches for one query share.
struct SearchContext {
  const graph::Dataset& dataset;
  const traffic::IncidentSet& incidents;
  /// They must hold for the rule that is searched by. May be empty.
  std::span<const traffic::Bound> bounds;
  const Query& query;
};

/// The one whose fading metric holds for a query; null if there is none.
const traffic::Bound* fading_bound(std::span<const traffic::Bound> bounds, const Query& query);

/// An instant in the time of a bound's fading metric, rounded up.
inline float metric_time(const traffic::Bound& bound, Instant instant) {
  return static_cast<float>(1000 * (instant - bound.from).count() * (1 + 1e-6) + 1);
}

/// A* from one waypoint to the next. A vertex is the end of an edge, and one more is the goal.
class LegSearch {
 public:
  struct Task {
    const SearchContext& context;
    const Waypoint& from;
    const Waypoint& to;
    /// If any, the leg goes on from one of these, which have just arrived at `from`.
    std::span<const Label> arrived;
    /// The highest cost that the label may have at the end.
    double limit = infinity;
  };
  struct Goal {
    const Waypoint* to;
    double limit;  // finite
  };
  using Found = std::function<void(std::size_t goal, std::span<const graph::EdgeId> edges)>;

  /// Moves `label` from the first waypoint to the second. Empty if there is no way.
  template <class Rule>
  std::optional<Leg> run(const Task& task, Rule& rule, Label& label);

  /// One search for many goals, from the query's departure. Tells `found` of the route to each that
  /// has one within its limit, the best last.
  template <class Rule>
  void run_to_each(const SearchContext& context, const Waypoint& from, std::span<const Goal> goals,
                   Rule& rule, const Found& found);

  std::size_t labels_made = 0;
  /// Which of the task's `arrived` the last leg went on from.
  std::size_t continued = 0;

 private:
  /// For trips that end by a cost, of which `left` is still to come.
  void aim(const SearchContext& context, double deadline, double left);
  double distance(graph::EdgeId edge);
  template <class Rule>
  bool search_in_time(const Task& task, Rule& rule, const Label& start);
  template <class Rule>
  bool search(const Task& task, Rule& rule, const Label& start, double limit);
  Leg read_leg(const Task& task, Label& label);

  AStar<graph::EdgeId, Label> a_star_;
  graph::HierarchyPotential potential_;
  std::vector<graph::HierarchyPotential::Target> targets_;
};

}  // namespace edsger::routing
