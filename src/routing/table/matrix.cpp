#include "src/routing/table/matrix.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/routing/search/moves.hpp"

namespace edsger::routing {

using namespace graph;

Matrix::Matrix(const Dataset& dataset, const Query& query, const TableOptions& options)
    : dataset_(dataset), query_(query), options_(options) {
  snap_ends();
  cells_.resize(sources_.size() * destinations_.size());
  trips_.resize(cells_.size(), Trip::joined);
  fill_empty_trips();
  move_off_islands();
}

void Matrix::snap_ends() {
  const auto snap = [&](std::size_t location, bool leaves) {
    return snap_location(dataset_, query_.locations.at(location), location,
                         Needs::of(query_, leaves, !leaves, false));
  };
  // Only opening hours make a location snap elsewhere as a destination than as a source.
  const Access access(dataset_, query_.vehicle.get(), query_.excluded);
  const auto has_hours = [&](const Position& position) {
    return access.timetable(dataset_.roads().edge_of(position.heading)) != TimetableId::none;
  };
  std::vector<std::optional<std::size_t>> same_as_row(query_.locations.size());
  for (const std::size_t location : options_.sources) {
    Waypoint source = snap(location, true);
    if (std::ranges::none_of(source.departures, has_hours) &&
        std::ranges::none_of(source.arrivals, has_hours))
      same_as_row[location] = sources_.size();
    sources_.push_back({std::move(source), sources_.size()});
  }
  for (const std::size_t location : options_.destinations) {
    const std::optional<std::size_t> row = same_as_row.at(location);
    Waypoint destination = row ? sources_[*row].waypoint : snap(location, false);
    destinations_.push_back({std::move(destination), destinations_.size()});
  }
}

void Matrix::fill_empty_trips() {
  for (const End& from : sources_) {
    const NodeId node = from.waypoint.node;
    for (const End& to : destinations_) {
      const bool there = options_.sources[from.index] == options_.destinations[to.index] ||
                         (node.valid() && node == to.waypoint.node);
      if (!there || cell(from, to) == nullptr) continue;
      *cell(from, to) = {Seconds(0), 0_m};
      trips_[position_of(from, to)] = Trip::empty;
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

void Matrix::move_off_islands() {
  const auto places_for = [&](std::span<const End> ends, bool leaves) {
    std::vector<std::optional<Waypoint>> places;
    for (const End& end : ends) {
      const std::size_t location = (leaves ? options_.sources : options_.destinations)[end.index];
      places.push_back(on_a_network(end.waypoint, location, leaves));
    }
    return places;
  };
  const auto new_sources = places_for(sources_, true);
  const auto new_destinations = places_for(destinations_, false);
  std::vector<bool> row_moves(sources_.size());
  std::vector<bool> column_moves(destinations_.size());

  const traffic::BaseMetric free_flow(dataset_);
  HierarchyPotential at_free_flow;
  for (const End& to : destinations_) {
    cancellation_point();
    const auto joined = [&](const Position& departure) {
      const Position* arrival = find_position(to.waypoint.arrivals, departure.heading);
      return (arrival != nullptr && arrival->offset >= departure.offset) ||
             at_free_flow.distance(dataset_.roads().edge_of(departure.heading)) < no_way;
    };
    bool aimed = false;
    for (const End& from : sources_) {
      if (!(new_destinations[to.index] || new_sources[from.index]) || cell(from, to) == nullptr)
        continue;
      if (!std::exchange(aimed, true)) {
        at_free_flow.aim(dataset_.hierarchy(), free_flow.weights(),
                         targets_of(dataset_.roads(), free_flow, to.waypoint));
      }
      if (std::ranges::any_of(from.waypoint.departures, joined)) continue;
      trips_[position_of(from, to)] = Trip::moved;
      row_moves[from.index] = true;
      column_moves[to.index] = true;
    }
  }

  const auto add_moved = [](std::vector<End>& ends, const auto& places, const auto& moves) {
    for (std::size_t index = 0; index < places.size(); ++index) {
      if (!places[index] || !moves[index]) continue;
      ends[index].serves_moved = false;
      ends.push_back({*places[index], index, false, true});
    }
  };
  add_moved(sources_, new_sources, row_moves);
  add_moved(destinations_, new_destinations, column_moves);
  fill_empty_trips();
}

Table Matrix::finish() && {
  Table table;
  table.sources.resize(options_.sources.size());
  table.destinations.resize(options_.destinations.size());
  for (const End& from : sources_) table.sources[from.index] = from.waypoint.snap;
  for (const End& to : destinations_) table.destinations[to.index] = to.waypoint.snap;
  table.cells = std::move(cells_);
  return table;
}

}  // namespace edsger::routing
