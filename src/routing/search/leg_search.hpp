#pragma once

#include <optional>

#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/routing/a_star.hpp"
#include "edsger/routing/waypoint.hpp"
#include "src/routing/search/lower_bounds.hpp"

namespace edsger::routing {

/// Time-dependent A* from one waypoint to the next. A vertex is the end of an edge, and one more is
/// the goal. The potential is the distance to the goal in a customizable contraction hierarchy
/// (CCH), whose weights are lower bounds on what the cost rule can charge.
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
  /// has one within its limit, the best last. It may miss those for which the bounds do not hold.
  template <class Rule>
  void run_to_each(const SearchContext& context, const LowerBounds& bounds, const Waypoint& from,
                   std::span<const Goal> goals, Rule& rule, const Found& found);

  std::size_t labels_made = 0;
  /// Which of the task's `arrived` the last leg went on from.
  std::size_t continued = 0;

 private:
  /// Points the potential at the task's goal, for trips that end by a cost.
  void aim(const Task& task, const Label& start, double deadline, double limit);
  /// The same for `targets_`. Of the limit, `left` is still to come.
  void aim_at_targets(const SearchContext& context, double deadline, double left);
  /// Counts the last search's labels, and asks for a metric of its own if it had none.
  void count_labels(const SearchContext& context);
  double distance(graph::EdgeId edge);
  template <class Rule>
  std::optional<double> aim_in_time(const Task& task, Rule& rule, const Label& start);
  template <class Rule>
  bool search_in_time(const Task& task, Rule& rule, const Label& start);
  /// With a `weight` above 1 it is weighted A*, which finds some route soon.
  template <class Rule>
  bool search(const Task& task, Rule& rule, const Label& start, double limit, double weight = 1);
  Leg read_leg(const Task& task, Label& label);

  AStar<graph::EdgeId, Label> a_star_;
  LowerBounds bounds_;
  double deadline_ = infinity;  // for which they were chosen
  graph::HierarchyPotential potential_;
  std::vector<graph::HierarchyPotential::Target> targets_;
};

}  // namespace edsger::routing
