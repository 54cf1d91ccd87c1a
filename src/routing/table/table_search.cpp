#include "src/routing/table/table_search.hpp"

#include "src/routing/search/own_bound.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// By when the table's longest trips will probably have ended.
Seconds rough_end(const Query& query) {
  Box box;
  for (const Location& location : query.locations) box.add(location.point);
  return query.departs_in +
         (query.locations.empty() ? Seconds(0) : traffic::rough_trip_time(box.min, box.max));
}

/// A small table spends none of the error budget. The bounds of the other algorithms are exact, so
/// they need none.
bool is_exact(const Query& query, const Matrix& matrix) {
  constexpr std::size_t most_exact_cells = 400;
  return query.algorithm != Algorithm::edsger_star || matrix.size() <= most_exact_cells;
}

/// Two routes whose means all but tie may differ by a tenth in a percentile. So a table with a
/// confidence follows the route that `Router::route` takes, while its rows can search the map.
bool affords_best_routes(const traffic::Model& model, const Matrix& matrix) {
  constexpr std::size_t most_edges_searched = 30'000'000;
  constexpr std::size_t edges_for_a_cell = 1000;
  return std::min(matrix.sources().size() * model.roads().edges.size(),
                  matrix.size() * edges_for_a_cell) <= most_edges_searched;
}

/// The end of the time whose bounds choose a table's routes. Bounds for its longest trip would have
/// every road at its emptiest hour. On a map of many streets, a table with a budget does better
/// with those for half of a usual trip, unless there are measurements, which fade unevenly.
Seconds end_of_bounds(const SearchContext& context, Seconds end, bool best_routes) {
  if (best_routes || !context.has_many_streets() || context.measured != nullptr) return end;
  return context.query.departs_in + (end - context.query.departs_in) / 8;
}

/// Links are numbered by place, and points near each other read the same roads.
std::vector<const Matrix::End*> by_place(std::span<const Matrix::End> ends) {
  std::vector<const Matrix::End*> sorted;
  for (const Matrix::End& end : ends) sorted.push_back(&end);
  std::ranges::sort(sorted, {}, [](const Matrix::End* end) { return end->waypoint.snap.link; });
  return sorted;
}

template <class Rule>
void fill(Matrix& matrix, const typename RowSearch<Rule>::Task& task) {
  const Dataset& dataset = task.context.dataset();
  std::vector<Destination> destinations;
  std::vector<EdgeId> targets;
  for (const Matrix::End* to : by_place(matrix.destinations())) {
    destinations.emplace_back(dataset.roads(), *task.metric.bounds.base, *to, task.shortcuts);
    for (const auto& each : destinations.back().approaches) targets.push_back(each.target.edge);
  }
  std::vector<EdgeId> sources;
  for (const Matrix::End& from : matrix.sources()) {
    for (const Position& departure : from.waypoint.departures)
      sources.push_back(dataset.roads().edge_of(departure.heading));
  }

  Rphast rphast(dataset.hierarchy(), task.metric, sources, targets);
  for (Destination& destination : destinations) {
    for (auto& approach : destination.approaches)
      approach.vertex = rphast.vertex(approach.target.edge);
  }
  RowSearch<Rule>(task, rphast, destinations).run(matrix, by_place(matrix.sources()));
}

}  // namespace

Table search_table(const Evaluator::Task& task, const TableOptions& options, LegSearch& single,
                   const SettleCell& settle) {
  constexpr std::size_t repays_customizing = 50;  // cells
  const traffic::Model& model = task.model;
  const Query& query = task.query;
  Matrix matrix(model.dataset(), query, options);
  const Seconds end = rough_end(query);
  SearchContext context = SearchContext::of(model, task.snapshot, query);
  const std::optional<traffic::Bound> own =
      matrix.size() >= repays_customizing ? own_bound(context, task.snapshot, end) : std::nullopt;
  if (own) {
    context.bounds = {&*own, 1};
    context.discount.reset();
  }
  const bool exact = is_exact(query, matrix);
  const bool paths_known = task.path == traffic::PathKind::known;
  const bool best_routes =
      exact || ((options.confidence || paths_known) && affords_best_routes(model, matrix));
  const TableMetric metric(LowerBounds::choose(context, end_of_bounds(context, end, best_routes)),
                           query.departs_in);

  thread_local Pricing pricing;
  pricing.reset(model, task.snapshot, query.now);
  const std::optional<traffic::LeastPaces>& least = metric.bounds.base->least();
  SlotPrices prices(
      {context, task.snapshot, pricing, least && !best_routes ? &*least : nullptr, exact});
  UnpackedShortcuts shortcuts(model.dataset(), metric);
  SlotSums sums(shortcuts, prices);
  Estimator estimator(model, task.snapshot, query, pricing, options.confidence);
  with_rule(model, task.snapshot, query, pricing, [&]<class Rule>(Rule rule) {
    const typename RowSearch<Rule>::Task rows_task{context, metric,      shortcuts, prices,
                                                   sums,    rule,        single,    estimator,
                                                   settle,  best_routes, exact,     paths_known};
    fill<Rule>(matrix, rows_task);
  });
  return std::move(matrix).finish();
}

}  // namespace edsger::routing
