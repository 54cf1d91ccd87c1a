#include "edsger/routing/router.hpp"

#include "src/routing/evaluate/evaluator.hpp"
#include "src/routing/long_closures.hpp"
#include "src/routing/search/itinerary.hpp"
#include "src/routing/search/rivals.hpp"
#include "src/routing/table/table_search.hpp"

namespace edsger::routing {

using traffic::Model;
using traffic::Snapshot;

namespace {

/// A route may be this much slower than the search expected before others are tried. The evaluator
/// itself is only that exact.
constexpr double underrated = 0.005;

/// That of the figures for given legs.
traffic::PathKind given_path_of(const Query& query) {
  return query.path.value_or(query.path_is_known ? traffic::PathKind::known
                                                 : traffic::PathKind::planned);
}

/// Lower is better. A route that may run into a closure with no end is worse than any other.
std::pair<bool, Seconds> rank_of(const Route& route) {
  return {route.outlook.travel_time.stddev() == forever, route.weight()};
}

}  // namespace

struct Router::Workspace {
  LegSearch search;
  Pricing pricing;
  Evaluator evaluator;

  std::optional<std::vector<Leg>> find_legs(const SearchContext& context, const Snapshot& snapshot,
                                            std::span<const Waypoint> waypoints,
                                            Seconds most_weight = forever) {
    const Query& query = context.query;
    check_stops(query, waypoints.size());
    pricing.reset(context.model, snapshot, query.now);
    return with_rule(context.model, snapshot, query, pricing, [&](auto rule) {
      Itinerary itinerary(context, waypoints.size() - 1);
      for (std::size_t i = 1; i < waypoints.size(); ++i) {
        const LegSearch::Task task{
            context, waypoints[i - 1], waypoints[i], {}, (query.departs_in + most_weight).count()};
        if (!itinerary.extend(search, task, rule)) return std::optional<std::vector<Leg>>();
      }
      return std::optional(itinerary.finish());
    });
  }

  /// Evaluates the legs that a search has found, as planned ones. If it underrated them by more
  /// than the `tolerance`, a route that goes round one of their incidents may take their place.
  Route settle(const Model& model, const Snapshot& snapshot, const Query& query,
               std::span<const Waypoint> waypoints, std::vector<Leg> legs, double tolerance) {
    const Evaluator::Task task{model, snapshot, query, traffic::PathKind::planned};
    Route route{.legs = std::move(legs)};
    for (const Waypoint& waypoint : waypoints) route.waypoints.push_back(waypoint.snap);
    const Seconds enough = route.weight() + tolerance * route.duration();
    route.outlook = evaluator.assess(task, route.legs);
    if (query.algorithm == Algorithm::edsger_star && query.assessed &&
        rank_of(route) > std::pair(false, enough)) {
      for (const Query& other : rival_queries(model.roads(), query, route)) {
        SearchContext context = SearchContext::of(model, snapshot, other);
        context.bars_little = !query.may_use;
        auto found = find_legs(context, snapshot, waypoints,
                               rank_of(route).first ? forever : route.weight());
        if (!found) continue;
        Route rival{route.waypoints, std::move(*found)};
        rival.outlook = evaluator.assess(task, rival.legs);
        if (rank_of(rival) < rank_of(route)) route = std::move(rival);
      }
    }
    if (const traffic::PathKind path = path_of(model, query); path != task.path)
      route.outlook = evaluator.assess({model, snapshot, query, path}, route.legs);
    return route;
  }
};

Router::Router() : workspace_(std::make_unique<Workspace>()) {}
Router::~Router() = default;
Router::Router(Router&&) noexcept = default;
Router& Router::operator=(Router&&) noexcept = default;

Route Router::route(const Model& model, const Snapshot& snapshot, const Query& query) {
  const auto& locations = query.locations;
  if (locations.size() < 2) throw Error("a route needs at least two locations");
  check_stops(query, locations.size());
  const graph::Dataset& dataset = model.dataset();
  std::vector<Seconds> arrivals(locations.size());  // since the departure
  const auto needs = [&](std::size_t i, bool on_a_network) {
    Needs found = Needs::of(query, i + 1 < locations.size(), i > 0, on_a_network);
    if (found.open_after) *found.open_after += arrivals[i];
    return found;
  };
  std::vector<Waypoint> waypoints;
  waypoints.reserve(locations.size());
  bool timed = false;
  for (std::size_t i = 0; i < locations.size(); ++i) {
    waypoints.push_back(snap_location(dataset, locations[i], i, timeless(needs(i, false))));
    timed = timed || (i > 0 && may_be_shut(dataset, query, waypoints[i]));
  }
  const auto connected = [&] {
    const Query any{.algorithm = Algorithm::free_flow, .now = Instant(), .vehicle = query.vehicle};
    return workspace_->find_legs(SearchContext::of(model, snapshot, any), snapshot, waypoints);
  };
  // A point moves off a road that is shut on arrival. The time is first that at free flow, and then
  // a far later one, in case traffic makes the vehicle miss the road.
  const std::vector<Leg> at_free_flow =
      timed ? connected().value_or(std::vector<Leg>()) : std::vector<Leg>();
  for (const double slowness : {1.0, 2.0}) {
    for (std::size_t i = 1; timed && i < locations.size(); ++i) {
      arrivals[i] = arrivals[i - 1];
      arrivals[i] += stop_of(query.stops, i - 1).stay(query.now + query.departs_in + arrivals[i]);
      if (!at_free_flow.empty()) arrivals[i] += slowness * at_free_flow[i - 1].duration;
      waypoints[i] = snap_location(dataset, locations[i], i, needs(i, false));
    }
    if (auto found = route(model, snapshot, query, waypoints)) return std::move(*found);
    if (!timed) break;
  }

  if (!connected()) {
    for (std::size_t i = 0; i < locations.size(); ++i) {
      if (auto moved = find_waypoint(model.dataset(), locations[i], needs(i, true))) {
        waypoints[i] = *moved;
      }
    }
    if (auto found = route(model, snapshot, query, waypoints)) return std::move(*found);
    if (!connected())
      throw NoRoute(query.vehicle ? "No road that the vehicle may use joins the points"
                                  : "No road joins the points");
  }
  throw NoRoute(query.excluded != 0 || query.avoided
                    ? "Every road between the points is closed, excluded or avoided"
                    : "Every road between the points is closed");
}

std::optional<Route> Router::route(const Model& model, const Snapshot& snapshot, const Query& query,
                                   std::span<const Waypoint> waypoints) {
  workspace_->search.labels_made = 0;
  auto legs = workspace_->find_legs(SearchContext::of(model, snapshot, query), snapshot, waypoints);
  if (!legs) return std::nullopt;
  return workspace_->settle(model, snapshot, query, waypoints, std::move(*legs), underrated);
}

Outlook Router::evaluate(const Model& model, const Snapshot& snapshot, const Query& query,
                         std::span<const Leg> legs) {
  return workspace_->evaluator.evaluate({model, snapshot, query, given_path_of(query)}, legs);
}

std::vector<Seconds> Router::time_drives(const Model& model, const Snapshot& snapshot,
                                         const Query& query, std::span<const Leg> legs) {
  return workspace_->evaluator.time_drives({model, snapshot, query, given_path_of(query)}, legs);
}

Table Router::table(const Model& model, const Snapshot& snapshot, const Query& query,
                    const TableOptions& options) {
  if (options.confidence && query.algorithm != Algorithm::edsger_star)
    throw Error("a table with a confidence needs the algorithm EDSGER*");
  Query single = query;
  single.stops.clear();
  const auto cell_of = [&](const Route& found) {
    Table::Cell cell{found.duration(), found.distance()};
    if (options.confidence) cell.quantile = found.outlook.travel_time.quantile(*options.confidence);
    return cell;
  };
  const auto settle = [&](const Waypoint& from, const Waypoint& to, Leg leg, double tolerance) {
    return cell_of(workspace_->settle(model, snapshot, single, std::array{from, to},
                                      {std::move(leg)}, std::max(tolerance, underrated)));
  };
  Table table = search_table({model, snapshot, single, path_of(model, query)}, options,
                             workspace_->search, settle);

  // Where such a destination snaps to depends on when each trip arrives.
  const std::size_t width = options.destinations.size();
  for (std::size_t column = 0; model.roads().timetables.size() > 1 && column < width; ++column) {
    const Location& destination = query.locations[options.destinations[column]];
    const auto nearest =
        find_waypoint(model.dataset(), destination, timeless(Needs::of(query, false, true, false)));
    if (!nearest || !may_be_shut(model.dataset(), query, *nearest)) continue;
    for (std::size_t row = 0; row < options.sources.size(); ++row) {
      if (options.sources[row] == options.destinations[column]) continue;
      single.locations = {query.locations[options.sources[row]], destination};
      try {
        table.cells[row * width + column] = cell_of(route(model, snapshot, single));
      } catch (const NoRoute&) {
        table.cells[row * width + column] = {};
      }
    }
  }
  return table;
}

std::size_t Router::label_count() const {
  return workspace_->search.labels_made;
}

}  // namespace edsger::routing
