#pragma once

#include "edsger/routing/table.hpp"
#include "src/routing/leg_search.hpp"

namespace edsger::routing {

/// A table by the search's estimates.
struct EstimatedTable {
  Table table;
  /// The cells with a route whose distribution may move its expected time.
  std::vector<std::size_t> uncertain;
};

/// Snaps the query's locations, and finds each pair's route as LegSearch would, at far less cost.
/// Throws NoSegment.
template <class Rule>
EstimatedTable search_table(const traffic::Model& model, const traffic::Snapshot& snapshot,
                            const SearchContext& context, const TableOptions& options, Rule& rule,
                            LegSearch& single);

}  // namespace edsger::routing
