#pragma once

#include <optional>
#include <vector>

#include "edsger/graph/snap_index.hpp"

namespace edsger::routing {

struct TableOptions {
  /// Positions among the query's locations.
  std::vector<std::size_t> sources;
  std::vector<std::size_t> destinations;
  /// Kept for programs that were written against release 0.1. Every cell has its distance.
  bool with_distances = false;
  /// Gives each cell the time that is enough with this probability. It needs EDSGER*.
  std::optional<double> confidence;
};

struct Table {
  /// All are infinite if there is no route.
  struct Cell {
    Seconds duration = forever;
    Metres distance{infinity};
    /// For the options' `confidence`, or else the same as the duration.
    Seconds quantile = duration;
  };

  std::vector<graph::Snap> sources;
  std::vector<graph::Snap> destinations;
  /// Row by row, with a row for each source.
  std::vector<Cell> cells;
};

}  // namespace edsger::routing
