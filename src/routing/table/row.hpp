#pragma once

#include "src/routing/search/leg_search.hpp"
#include "src/routing/table/cell_errors.hpp"
#include "src/routing/table/matrix.hpp"
#include "src/routing/table/slot_sums.hpp"

namespace edsger::routing {

/// A waypoint to reach, and the turns that lead to it.
struct Destination {
  struct Approach {
    graph::HierarchyPotential::Target target;
    const graph::Turn* turn;
    Metres offset;
    Rphast::Vertex vertex;  // of the target, once the sweep is known
  };

  Destination(const graph::RoadGraph& roads, const traffic::BaseMetric& base, const Waypoint& to);

  const Waypoint* waypoint;
  std::vector<Approach> approaches;
};

/// The routes from one source after another to the same destinations.
///
/// The hierarchy gives a lower bound for each, and a route, which the rule then prices. Most are
/// within the tolerance of their bound. One A* looks for better routes to all the others.
template <class Rule>
class RowSearch {
 public:
  struct Task {
    const SearchContext& context;
    const TableMetric& metric;
    Rphast& rphast;
    UnpackedShortcuts& shortcuts;
    std::span<const Destination> destinations;
    /// By what share of its duration a route's weight may exceed the best.
    double tolerance;
    std::optional<double> confidence;
  };

  /// All must outlive the search.
  RowSearch(const Task& task, Rule& rule, LegSearch& single);

  struct Row {
    const Waypoint* from;
    std::vector<Pair*> pairs;  // one for each destination
  };

  /// Fills those pairs that are wanted.
  void run(std::span<const Row> rows);

 private:
  /// A vehicle on its way from the source.
  struct Progress {
    Label label{.time = forever};
    Metres driven;
    CellErrors::MeetingId met;
    graph::EdgeId first_edge;
    Tally tally;
  };
  /// A destination whose route may not be good enough.
  struct Doubtful {
    std::size_t column;
    double limit;  // the highest cost of a route that is worth finding
  };
  /// What a shortcut did to the last vehicle that drove it.
  struct Traversal {
    Seconds entered;
    Progress left;
  };

  std::vector<Rphast::Start> starts_of(const Row& row);
  void fill(const Row& row, std::size_t lane);
  Table::Cell cell_of(const Progress& arrival);
  void note_drive(Progress& progress, const Drive& drive, Seconds entered);
  SlotSums::Sum sum_of_turn(const UnpackedShortcuts::Shortcut& shortcut, SlotSums::Slot slot);
  bool pass_at_once(Progress& progress, UnpackedShortcuts::ShortcutId id);
  void drive(Progress& progress, const Drive& drive, bool ends);
  void turn(Progress& progress, const graph::Turn& turn, Metres to, bool ends);
  void pass(Progress& progress, UnpackedShortcuts::ShortcutId id);
  Progress set_out(const Position& position, Metres to, bool ends);
  const Progress& reach(Rphast::Vertex vertex);
  UnpackedShortcuts::ShortcutId shortcut_between(Rphast::Vertex from, Rphast::Vertex to);
  /// By the hierarchy's route. Sets the least cost of any.
  Progress arrive(const Destination& to, double& least);
  Progress retrace(std::span<const graph::EdgeId> edges, const Waypoint& to);
  void improve(std::span<const Doubtful> doubtful);

  Task task_;
  Rule& rule_;
  LegSearch& single_;
  const graph::RoadGraph& roads_;
  Moves moves_;
  Seconds start_;
  CellErrors errors_;
  SlotSums sums_;
  double normal_;  // the normal quantile of the confidence

  /// By vertex: the arc into it that was last needed. Sources near each other need the same.
  IdVector<Rphast::Vertex, std::pair<Rphast::Vertex, UnpackedShortcuts::ShortcutId>> last_arcs_;

  // Of the present source.
  const Waypoint* from_ = nullptr;
  std::size_t lane_ = 0;            // of the sweep
  std::vector<Progress> arrivals_;  // by destination
  std::vector<Traversal> traversals_;
  StampedArray<UnpackedShortcuts::ShortcutId, std::uint32_t> after_shortcut_;
  StampedArray<Rphast::Vertex, std::uint32_t> at_vertex_;
};

}  // namespace edsger::routing
