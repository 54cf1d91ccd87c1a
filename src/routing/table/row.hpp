#pragma once

#include "src/routing/search/leg_search.hpp"
#include "src/routing/table/matrix.hpp"
#include "src/routing/table/slot_sums.hpp"

namespace edsger::routing {

/// A waypoint to reach, and the turns that lead to it.
struct Destination {
  struct Approach {
    graph::HierarchyPotential::Target target;
    UnpackedShortcuts::ShortcutId last_turn;
    Rphast::Vertex vertex;  // of the target, once the sweep is known
  };

  Destination(const graph::RoadGraph& roads, const traffic::BaseMetric& base, const Matrix::End& to,
              UnpackedShortcuts& shortcuts);

  const Matrix::End* end;
  std::vector<Approach> approaches;
};

/// The cell of a leg that the evaluator has priced. If the search underrated the leg by more than
/// the `tolerance`, it is that of a better route, if there is one.
using SettleCell =
    std::function<Table::Cell(const Waypoint& from, const Waypoint& to, Leg leg, double tolerance)>;

/// The routes from one source after another to the same destinations.
///
/// The hierarchy gives a lower bound for each, and a route, which the rule then prices. Most are
/// within the error budget of their bound. One A* looks for better routes to all the others. A cell
/// is then its route's estimate if that stands, and else its evaluation.
template <class Rule>
class RowSearch {
 public:
  struct Task {
    const SearchContext& context;
    const TableMetric& metric;
    UnpackedShortcuts& shortcuts;
    const SlotPrices& prices;
    SlotSums& sums;
    Rule& rule;
    LegSearch& single;
    Estimator& estimator;
    const SettleCell& settle;
    /// Each cell has the best route, and not just one within the budget.
    bool best_routes;
    /// No time is interpolated or estimated.
    bool exact;
    /// The cells are of known paths, whose speeds differ from the rule's. So each is evaluated.
    bool paths_known;
  };

  /// All must outlive the search.
  RowSearch(const Task& task, Rphast& rphast, std::span<const Destination> destinations);

  /// Fills the cells of some sources.
  void run(Matrix& matrix, std::span<const Matrix::End* const> rows);

 private:
  /// A vehicle on its way from the source.
  struct Progress {
    Label label{.time = forever};
    Trail trail;
  };
  /// A destination whose cell is not known yet.
  struct Open {
    std::size_t column;
    Progress arrival;
    /// The highest cost of a better route that is worth finding, if there may be one.
    std::optional<double> limit;
    /// The edges of its route, unless that is the hierarchy's.
    std::vector<graph::EdgeId> edges;
  };
  /// What a shortcut did to the last vehicle that drove it.
  struct Traversal {
    Seconds entered;
    Progress left;
  };

  std::vector<Rphast::Start> starts_of(const Waypoint& from);
  /// About when the trips from the first lanes of the sweep will have ended.
  Seconds last_arrival(std::size_t lanes) const;
  void fill(Matrix& matrix, const Matrix::End& row, std::size_t lane);
  std::optional<double> limit_for_better(const Progress& arrival, const PathEstimate& estimate,
                                         double least) const;
  bool needs_evaluation(const PathEstimate& estimate) const;
  Table::Cell cell_of(const Open& open);
  void note_drive(Progress& progress, const Drive& drive, Seconds entered);
  /// `delay` is the typical one of the turn before it.
  void drive(Progress& progress, const Drive& drive, bool ends, Seconds delay = Seconds(0));
  void turn(Progress& progress, const graph::Turn& turn, Metres to, bool ends);
  void pass(Progress& progress, UnpackedShortcuts::ShortcutId id);
  Progress set_out(const Position& position, Metres to, bool ends);
  const Progress& reach(Rphast::Vertex vertex);
  UnpackedShortcuts::ShortcutId shortcut_between(Rphast::Vertex from, Rphast::Vertex to);
  /// Sets the least cost of any route.
  Progress along_hierarchy(const Destination& to, double& least);
  /// The same, or straight along the first edge if that is cheaper.
  Open arrive(std::size_t column, double& least);
  Progress retrace(std::span<const graph::EdgeId> edges, const Waypoint& to);
  void improve(std::span<Open> cells);

  Task task_;
  Rphast& rphast_;
  std::span<const Destination> destinations_;
  Rule& rule_;
  const graph::RoadGraph& roads_;
  Moves moves_;
  Seconds start_;

  /// By vertex: the arc into it that was last needed. Sources near each other need the same.
  IdVector<Rphast::Vertex, std::pair<Rphast::Vertex, UnpackedShortcuts::ShortcutId>> last_arcs_;

  // Of the present source.
  const Waypoint* from_ = nullptr;
  std::size_t lane_ = 0;  // of the sweep
  /// While it is set, no shortcut is passed at once, and each drive is added to it.
  Leg* recorded_ = nullptr;
  /// It has room for every vertex, so that its elements stay where they are.
  std::vector<Progress> reached_;
  std::vector<Traversal> traversals_;
  StampedArray<UnpackedShortcuts::ShortcutId, std::uint32_t> after_shortcut_;
  StampedArray<Rphast::Vertex, std::uint32_t> at_vertex_;
};

}  // namespace edsger::routing
