#pragma once

#include <vector>

#include "edsger/graph/snap_index.hpp"

namespace edsger::routing {

struct TableOptions {
  /// Positions among the query's locations.
  std::vector<std::size_t> sources;
  std::vector<std::size_t> destinations;
  /// Kept for programs that were written against release 0.1. Every cell has its distance.
  bool with_distances = false;
};

struct Table {
  /// Both are infinite if there is no route.
  struct Cell {
    Seconds duration = forever;
    Metres distance{infinity};
  };

  std::vector<graph::Snap> sources;
  std::vector<graph::Snap> destinations;
  /// Row by row, with a row for each source.
  std::vector<Cell> cells;
};

}  // namespace edsger::routing
