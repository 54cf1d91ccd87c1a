#pragma once

#include "src/routing/search/leg_search.hpp"
#include "src/routing/table/matrix.hpp"

namespace edsger::routing {

/// Snaps the query's locations, and finds each pair's route as LegSearch would, at far less cost.
/// Throws NoSegment.
template <class Rule>
EstimatedTable search_table(const traffic::Snapshot& snapshot, const SearchContext& context,
                            const TableOptions& options, Rule& rule, LegSearch& single);

}  // namespace edsger::routing
