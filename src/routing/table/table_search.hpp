#pragma once

#include "src/routing/evaluate/evaluator.hpp"
#include "src/routing/table/row.hpp"

namespace edsger::routing {

/// Snaps the query's locations, and finds each pair's route as LegSearch would, at far less cost.
/// Throws NoSegment.
Table search_table(const Evaluator::Task& task, const TableOptions& options, LegSearch& single,
                   const SettleCell& settle);

}  // namespace edsger::routing
