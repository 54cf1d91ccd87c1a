#pragma once

#include "edsger/routing/table.hpp"
#include "edsger/routing/waypoint.hpp"

namespace edsger::routing {

/// A cell while it is searched for.
struct Pair {
  Table::Cell cell;
  bool wanted = true;
};

/// The waypoints of a table, and a pair for each cell.
class Matrix {
 public:
  /// All must outlive the matrix. Throws NoSegment.
  Matrix(const graph::Dataset& dataset, const Query& query, const TableOptions& options);

  const TableOptions& options() const { return options_; }
  std::span<Pair> row(std::size_t index) {
    return std::span(pairs).subspan(index * destinations.size(), destinations.size());
  }

  /// As a route does, for the pairs that no road joins, which are then wanted again. Returns the
  /// rows that moved, and the others.
  std::array<std::vector<std::size_t>, 2> move_off_islands();

  Table finish() const;

  std::vector<Waypoint> sources;
  std::vector<Waypoint> destinations;
  std::vector<Pair> pairs;

 private:
  void fill_empty_trips();
  /// Empty if it is on a network already, or none is near.
  std::optional<Waypoint> on_a_network(const Waypoint& waypoint, std::size_t location,
                                       bool leaves) const;

  const graph::Dataset& dataset_;
  const Query& query_;
  const TableOptions& options_;
};

}  // namespace edsger::routing
