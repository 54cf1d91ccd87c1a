#include "src/routing/table/table_search.hpp"

#include "src/routing/table/own_bound.hpp"
#include "src/routing/table/row.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// Whether the bounds at hand are too loose for a table of some size.
bool wants_own_bound(const traffic::Snapshot& snapshot, const Query& query,
                     const LowerBounds& bounds) {
  if (query.excluded != 0 || query.avoided || query.may_use || query.vehicle) return true;
  if (query.algorithm == Algorithm::free_flow) return false;
  if (query.algorithm == Algorithm::live) return true;
  return bounds.loose ||
         (!snapshot.incidents->all().empty() &&
          (!snapshot.bounds_are_current || query.departs_in > std::chrono::minutes(15) ||
           bounds.fading == nullptr));
}

/// By when the table's longest trips will probably have ended.
Seconds rough_end(const Query& query) {
  Box box;
  for (const Location& location : query.locations) box.add(location.point);
  return query.departs_in +
         (query.locations.empty() ? Seconds(0) : traffic::rough_trip_time(box.min, box.max));
}

/// Whether an edge takes every vehicle equally long that drives it within one slot of time. With
/// queues on sections that holds only nearly.
bool is_plain(const SearchContext& context, bool exact, EdgeId id) {
  const traffic::Model& model = context.model;
  const Query& query = context.query;
  const Edge& edge = model.roads().edges[id];
  if (context.moves().has_timetable(id) || !context.moves().may_use(id) ||
      (query.avoided && query.avoided->contains(edge.heading.link()))) {
    return false;
  }
  return query.algorithm == Algorithm::free_flow ||
         (context.incidents.on(edge.heading).empty() &&
          (!exact || query.algorithm == Algorithm::live || !edge.section.valid() ||
           model.profile().chains.empty()));
}

/// The bounds of the other algorithms are exact, so they need no tolerance.
bool is_exact(const Query& query, const Matrix& matrix) {
  constexpr std::size_t most_exact_cells = 400;
  return query.algorithm != Algorithm::edsger_star || matrix.pairs.size() <= most_exact_cells;
}

/// Fills the wanted pairs of some rows.
template <class Rule>
void fill(Matrix& matrix, std::span<const std::size_t> rows, const SearchContext& context,
          const TableMetric& metric, UnpackedShortcuts& shortcuts, Rule& rule, LegSearch& single) {
  constexpr double tolerance = 0.009;
  const RoadGraph& roads = context.dataset().roads();
  // Links are numbered by place, and points near each other read the same roads.
  std::vector<std::size_t> by_place(matrix.destinations.size());
  std::iota(by_place.begin(), by_place.end(), 0);
  std::ranges::sort(by_place, {},
                    [&](std::size_t column) { return matrix.destinations[column].snap.link; });
  std::vector<std::size_t> columns;
  std::vector<Destination> destinations;
  std::vector<EdgeId> targets;
  for (const std::size_t column : by_place) {
    if (std::ranges::none_of(rows, [&](std::size_t row) { return matrix.row(row)[column].wanted; }))
      continue;
    columns.push_back(column);
    for (const auto& each :
         destinations.emplace_back(roads, *metric.bounds.base, matrix.destinations[column])
             .approaches) {
      targets.push_back(each.target.edge);
    }
  }
  if (columns.empty()) return;
  std::vector<EdgeId> sources;
  for (const std::size_t row : rows) {
    for (const Position& departure : matrix.sources[row].departures) {
      sources.push_back(roads.edge_of(departure.heading));
    }
  }

  Rphast rphast(context.dataset().hierarchy(), metric, sources, targets);
  for (Destination& destination : destinations) {
    for (auto& approach : destination.approaches)
      approach.vertex = rphast.vertex(approach.target.edge);
  }
  RowSearch<Rule> search(
      {context, metric, rphast, shortcuts, destinations,
       is_exact(context.query, matrix) ? 0 : tolerance, matrix.options().confidence},
      rule, single);
  std::vector<typename RowSearch<Rule>::Row> wanted;
  for (const std::size_t row : rows) {
    std::vector<Pair*> pairs(columns.size());
    std::ranges::transform(columns, pairs.begin(),
                           [&](std::size_t column) { return &matrix.row(row)[column]; });
    if (std::ranges::any_of(pairs, &Pair::wanted))
      wanted.push_back({&matrix.sources[row], std::move(pairs)});
  }
  std::ranges::sort(wanted, {}, [](const auto& row) { return row.from->snap.link; });
  search.run(wanted);
}

}  // namespace

template <class Rule>
EstimatedTable search_table(const traffic::Snapshot& snapshot, const SearchContext& context,
                            const TableOptions& options, Rule& rule, LegSearch& single) {
  constexpr std::size_t repays_customizing = 50;  // cells
  const Query& query = context.query;
  Matrix matrix(context.dataset(), query, options);

  const Seconds end = rough_end(query);
  SearchContext own = context;
  traffic::Bound bound;
  if (matrix.pairs.size() >= repays_customizing &&
      wants_own_bound(snapshot, query, LowerBounds::choose(context, end))) {
    const LiveRule* live = nullptr;
    if constexpr (std::same_as<Rule, LiveRule>) live = &rule;
    bound = own_bound(context, end, live);
    own.bounds = {&bound, 1};
  }
  const TableMetric metric(LowerBounds::choose(own, end), query.departs_in);
  UnpackedShortcuts shortcuts(context.dataset(), metric, [&](EdgeId edge) {
    return is_plain(own, is_exact(query, matrix), edge);
  });

  std::vector<std::size_t> all_rows(matrix.sources.size());
  std::iota(all_rows.begin(), all_rows.end(), 0);
  fill(matrix, all_rows, own, metric, shortcuts, rule, single);
  for (const auto& rows : matrix.move_off_islands()) {
    fill(matrix, rows, own, metric, shortcuts, rule, single);
  }
  return matrix.finish();
}

template EstimatedTable search_table(const traffic::Snapshot&, const SearchContext&,
                                     const TableOptions&, FreeFlowRule&, LegSearch&);
template EstimatedTable search_table(const traffic::Snapshot&, const SearchContext&,
                                     const TableOptions&, LiveRule&, LegSearch&);
template EstimatedTable search_table(const traffic::Snapshot&, const SearchContext&,
                                     const TableOptions&, ExpectedRule&, LegSearch&);

}  // namespace edsger::routing
