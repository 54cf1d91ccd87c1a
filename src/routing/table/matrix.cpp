#include "src/routing/table/matrix.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/routing/search/moves.hpp"

namespace edsger::routing {

using namespace graph;

Matrix::Matrix(const Dataset& dataset, const Query& query, const TableOptions& options)
    : dataset_(dataset), query_(query), options_(options) {
  const auto snap = [&](std::size_t location, bool leaves) {
    return snap_location(dataset, query.locations.at(location), location,
                         Needs::of(query, leaves, !leaves, false));
  };
  // Only opening hours make a location snap elsewhere as a destination than as a source.
  const Access access(dataset, query.vehicle.get(), query.excluded);
  const auto has_hours = [&](const Position& position) {
    return access.timetable(dataset.roads().edge_of(position.heading)) != TimetableId::none;
  };
  std::vector<const Waypoint*> either_way(query.locations.size());
  sources.reserve(options.sources.size());
  for (const std::size_t i : options.sources) {
    const Waypoint& source = sources.emplace_back(snap(i, true));
    if (std::ranges::none_of(source.departures, has_hours) &&
        std::ranges::none_of(source.arrivals, has_hours))
      either_way[i] = &source;
  }
  for (const std::size_t i : options.destinations)
    destinations.push_back(either_way.at(i) != nullptr ? *either_way[i] : snap(i, false));
  pairs.resize(sources.size() * destinations.size());
  fill_empty_trips();
}

void Matrix::fill_empty_trips() {
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (std::size_t column = 0; column < destinations.size(); ++column) {
      const NodeId node = sources[i].node;
      const bool there = options_.sources[i] == options_.destinations[column] ||
                         (node.valid() && node == destinations[column].node);
      if (there && row(i)[column].wanted) row(i)[column] = {{Seconds(0), 0_m}, false};
    }
  }
}

std::optional<Waypoint> Matrix::on_a_network(const Waypoint& waypoint, std::size_t location,
                                             bool leaves) const {
  const RoadGraph& roads = dataset_.roads();
  const auto is_on_one = [&](const Position& position) {
    return (roads.edges[roads.edge_of(position.heading)].flags &
            (leaves ? Edge::reaches_network : Edge::reached_from_network)) != 0;
  };
  if (std::ranges::any_of(leaves ? waypoint.departures : waypoint.arrivals, is_on_one))
    return std::nullopt;
  auto found =
      find_waypoint(dataset_, query_.locations[location], Needs::of(query_, leaves, !leaves, true));
  const bool same =
      found && found->snap.link == waypoint.snap.link && found->snap.offset == waypoint.snap.offset;
  return same ? std::nullopt : found;
}

std::array<std::vector<std::size_t>, 2> Matrix::move_off_islands() {
  const auto has_route = [](const Pair& pair) { return pair.cell.duration < forever; };
  if (std::ranges::all_of(pairs, has_route)) return {};
  std::vector<std::optional<Waypoint>> new_sources(sources.size());
  std::vector<bool> row_moves(sources.size());
  for (std::size_t i = 0; i < sources.size(); ++i) {
    new_sources[i] = on_a_network(sources[i], options_.sources[i], true);
  }
  const traffic::BaseMetric free_flow(dataset_);
  HierarchyPotential at_free_flow;
  for (std::size_t column = 0; column < destinations.size(); ++column) {
    cancellation_point();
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
      if (has_route(pair) || !(new_destination || new_sources[i])) continue;
      if (!std::exchange(aimed, true)) {
        at_free_flow.aim(dataset_.hierarchy(), free_flow.weights(),
                         targets_of(dataset_.roads(), free_flow, to));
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

Table Matrix::finish() const {
  Table table;
  for (const Waypoint& source : sources) table.sources.push_back(source.snap);
  for (const Waypoint& to : destinations) table.destinations.push_back(to.snap);
  table.cells.reserve(pairs.size());
  for (const Pair& pair : pairs) table.cells.push_back(pair.cell);
  return table;
}

}  // namespace edsger::routing
