#include "src/routing/table/table_search.hpp"

#include "src/routing/table/own_bound.hpp"
#include "src/routing/table/row.hpp"

namespace edsger::routing {
namespace {

using namespace graph;

/// The waypoints of a table, and a pair for each cell.
class Grid {
 public:
  Grid(const SearchContext& context, const TableOptions& options)
      : dataset_(context.dataset), query_(context.query), options_(options) {
    for (const std::size_t i : options.sources) sources.push_back(snap(i, true));
    for (const std::size_t i : options.destinations) destinations.push_back(snap(i, false));
    pairs.resize(sources.size() * destinations.size());
    fill_empty_trips();
  }

  std::span<Pair> row(std::size_t index) {
    return std::span(pairs).subspan(index * destinations.size(), destinations.size());
  }

  /// As a route does, for the pairs that no road joins. Returns the rows that moved, and the
  /// others.
  std::array<std::vector<std::size_t>, 2> move_off_islands();

  EstimatedTable finish() const {
    EstimatedTable result;
    for (const Waypoint& source : sources) result.table.sources.push_back(source.snap);
    for (const Waypoint& to : destinations) result.table.destinations.push_back(to.snap);
    for (const Pair& pair : pairs) {
      if (pair.uncertain) result.uncertain.push_back(result.table.cells.size());
      result.table.cells.push_back(pair.cell);
    }
    return result;
  }

  std::vector<Waypoint> sources;
  std::vector<Waypoint> destinations;
  std::vector<Pair> pairs;

 private:
  void fill_empty_trips() {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      for (std::size_t column = 0; column < destinations.size(); ++column) {
        const NodeId node = sources[i].node;
        const bool there = options_.sources[i] == options_.destinations[column] ||
                           (node.valid() && node == destinations[column].node);
        if (there && row(i)[column].wanted) row(i)[column] = {{Seconds(0), 0_m}, false};
      }
    }
  }
  Waypoint snap(std::size_t location, bool leaves) const {
    return snap_location(dataset_, query_.locations.at(location), location,
                         Needs::of(query_, leaves, !leaves, false));
  }
  /// Empty if it is on a network already, or none is near.
  std::optional<Waypoint> on_a_network(const Waypoint& waypoint, std::size_t location,
                                       bool leaves) const {
    auto found = find_waypoint(dataset_, query_.locations[location],
                               Needs::of(query_, leaves, !leaves, true));
    const bool same = found && found->snap.link == waypoint.snap.link &&
                      found->snap.offset == waypoint.snap.offset;
    return same ? std::nullopt : found;
  }

  const Dataset& dataset_;
  const Query& query_;
  const TableOptions& options_;
};

std::array<std::vector<std::size_t>, 2> Grid::move_off_islands() {
  std::vector<std::optional<Waypoint>> new_sources(sources.size());
  std::vector<bool> row_moves(sources.size());
  for (std::size_t i = 0; i < sources.size(); ++i) {
    new_sources[i] = on_a_network(sources[i], options_.sources[i], true);
  }
  HierarchyPotential at_free_flow;
  for (std::size_t column = 0; column < destinations.size(); ++column) {
    const Waypoint to = destinations[column];
    const auto new_destination = on_a_network(to, options_.destinations[column], false);
    const auto joined = [&](const Position& departure) {
      const Position* arrival = find_position(to.arrivals, departure.heading);
      return (arrival != nullptr && arrival->offset >= departure.offset) ||
             at_free_flow.distance(dataset_.roads().edge_of(departure.heading)) < no_way;
    };
    bool aimed = false;
    for (std::size_t i = 0; i < sources.size(); ++i) {
      Pair& pair = row(i)[column];
      if (pair.cell.duration < forever || !(new_destination || new_sources[i])) continue;
      if (!std::exchange(aimed, true)) {
        at_free_flow.aim(dataset_.hierarchy(), dataset_.free_flow_metric(),
                         targets_of(dataset_.roads(), to));
      }
      if (std::ranges::any_of(sources[i].departures, joined)) continue;
      pair = {};
      row_moves[i] = new_sources[i].has_value();
      if (new_destination) destinations[column] = *new_destination;
    }
  }
  std::array<std::vector<std::size_t>, 2> rows;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (row_moves[i]) sources[i] = *new_sources[i];
    rows.at(row_moves[i] ? 0 : 1).push_back(i);
  }
  fill_empty_trips();
  return rows;
}

/// Whether the snapshot's bounds are too loose for a table of some size.
bool wants_own_bound(const traffic::Model& model, const traffic::Snapshot& snapshot,
                     const Query& query) {
  if (query.excluded != 0 || query.avoided || query.may_use) return true;
  if (query.algorithm == Algorithm::free_flow) return false;
  if (query.algorithm == Algorithm::live) return true;
  const bool any_delay = !snapshot.incidents->all().empty() || model.schedule().slows_roads();
  return any_delay &&
         (!snapshot.bounds_are_current || query.departs_in > std::chrono::minutes(15) ||
          fading_bound(snapshot.bounds, query) == nullptr);
}

/// Whether every rule gives an edge its time at free flow, whenever it is driven.
bool is_plain(const traffic::Model& model, const SearchContext& context, EdgeId id) {
  const Query& query = context.query;
  const Edge& edge = model.roads().edges[id];
  if (edge.timetable != TimetableId::none ||
      !Moves(context.dataset, context.incidents, query).may_use(id) ||
      (query.avoided && query.avoided->contains(edge.heading.link()))) {
    return false;
  }
  return query.algorithm == Algorithm::free_flow ||
         (context.incidents.on(edge.heading).empty() && !model.schedule().slows_roads() &&
          (!edge.section.valid() || model.profile().chains.empty()));
}

/// Fills the wanted pairs of some rows.
template <class Rule>
void fill(Grid& grid, std::span<const std::size_t> rows, const SearchContext& context,
          const TableMetric& metric, Pieces& pieces, Rule& rule, LegSearch& single) {
  // Small tables are exact, and so are those whose bounds leave little to search.
  constexpr std::size_t most_exact_cells = 400;
  constexpr double tolerance = 0.009;
  const RoadGraph& roads = context.dataset.roads();
  std::vector<std::size_t> columns;
  std::vector<Destination> destinations;
  std::vector<EdgeId> targets;
  for (std::size_t column = 0; column < grid.destinations.size(); ++column) {
    if (std::ranges::none_of(rows, [&](std::size_t row) { return grid.row(row)[column].wanted; }))
      continue;
    columns.push_back(column);
    for (const auto& each :
         destinations.emplace_back(roads, grid.destinations[column]).approaches) {
      targets.push_back(each.target.edge);
    }
  }
  if (columns.empty()) return;
  std::vector<EdgeId> sources;
  for (const std::size_t row : rows) {
    for (const Position& departure : grid.sources[row].departures) {
      sources.push_back(roads.edge_of(departure.heading));
    }
  }

  Sweep sweep(context.dataset.hierarchy(), metric, sources, targets);
  const bool exact = !std::same_as<Rule, ExpectedRule> || grid.pairs.size() <= most_exact_cells;
  RowSearch<Rule> search({context, metric, sweep, pieces, destinations, exact ? 0 : tolerance},
                         rule, single);
  std::vector<Pair*> pairs(columns.size());
  for (const std::size_t row : rows) {
    std::ranges::transform(columns, pairs.begin(),
                           [&](std::size_t column) { return &grid.row(row)[column]; });
    if (std::ranges::any_of(pairs, &Pair::wanted)) search.run(grid.sources[row], pairs);
  }
}

}  // namespace

template <class Rule>
EstimatedTable search_table(const traffic::Model& model, const traffic::Snapshot& snapshot,
                            const SearchContext& context, const TableOptions& options, Rule& rule,
                            LegSearch& single) {
  constexpr std::size_t repays_customizing = 50;  // cells
  const Query& query = context.query;
  Grid grid(context, options);

  SearchContext own = context;
  traffic::Bound bound;
  if (grid.pairs.size() >= repays_customizing && wants_own_bound(model, snapshot, query)) {
    const LiveRule* live = nullptr;
    if constexpr (std::same_as<Rule, LiveRule>) live = &rule;
    bound = own_bound(model, context.incidents, query, live);
    own.bounds = {&bound, 1};
  }
  TableMetric metric{context.dataset.free_flow_metric()};
  if (const traffic::Bound* holding = fading_bound(own.bounds, query)) {
    metric.fading = holding->metric.fading();
    metric.departure = metric_time(*holding, query.now + query.departs_in);
  }
  Pieces pieces(context.dataset, metric, [&](EdgeId edge) { return is_plain(model, own, edge); });

  std::vector<std::size_t> all_rows(grid.sources.size());
  std::iota(all_rows.begin(), all_rows.end(), 0);
  fill(grid, all_rows, own, metric, pieces, rule, single);
  if (std::ranges::any_of(grid.pairs,
                          [](const Pair& pair) { return pair.cell.duration == forever; })) {
    for (const auto& rows : grid.move_off_islands())
      fill(grid, rows, own, metric, pieces, rule, single);
  }
  return grid.finish();
}

template EstimatedTable search_table(const traffic::Model&, const traffic::Snapshot&,
                                     const SearchContext&, const TableOptions&, FreeFlowRule&,
                                     LegSearch&);
template EstimatedTable search_table(const traffic::Model&, const traffic::Snapshot&,
                                     const SearchContext&, const TableOptions&, LiveRule&,
                                     LegSearch&);
template EstimatedTable search_table(const traffic::Model&, const traffic::Snapshot&,
                                     const SearchContext&, const TableOptions&, ExpectedRule&,
                                     LegSearch&);

}  // namespace edsger::routing
