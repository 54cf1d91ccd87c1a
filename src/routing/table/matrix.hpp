#pragma once

#include "edsger/routing/table.hpp"
#include "edsger/routing/waypoint.hpp"

namespace edsger::routing {

/// The waypoints of a table, and its cells.
///
/// As in a route, the ends of a trip that no road joins move off their islands. So a row or a
/// column may have two waypoints, and each cell belongs to one pair of them.
class Matrix {
 public:
  /// One waypoint of a row or a column.
  struct End {
    Waypoint waypoint;
    std::size_t index;  // of that row or column
    bool serves_joined = true;
    bool serves_moved = true;
  };

  /// All must outlive the matrix. Throws NoSegment.
  Matrix(const graph::Dataset& dataset, const Query& query, const TableOptions& options);

  std::size_t size() const { return cells_.size(); }
  std::span<const End> sources() const { return sources_; }
  std::span<const End> destinations() const { return destinations_; }

  /// Null unless it is to be filled with the trip between these two.
  Table::Cell* cell(const End& from, const End& to) {
    const std::size_t position = position_of(from, to);
    const Trip trip = trips_[position];
    const bool wanted = trip == Trip::joined
                            ? from.serves_joined && to.serves_joined
                            : trip == Trip::moved && from.serves_moved && to.serves_moved;
    return wanted ? &cells_[position] : nullptr;
  }

  Table finish() &&;

 private:
  enum class Trip : std::uint8_t { joined, moved, empty };

  std::size_t position_of(const End& from, const End& to) const {
    return from.index * options_.destinations.size() + to.index;
  }
  void snap_ends();
  void fill_empty_trips();
  void move_off_islands();
  /// Empty if it is on a network already, or none is near.
  std::optional<Waypoint> on_a_network(const Waypoint& waypoint, std::size_t location,
                                       bool leaves) const;

  const graph::Dataset& dataset_;
  const Query& query_;
  const TableOptions& options_;
  /// Those that have moved come last.
  std::vector<End> sources_;
  std::vector<End> destinations_;
  std::vector<Table::Cell> cells_;
  std::vector<Trip> trips_;
};

}  // namespace edsger::routing
