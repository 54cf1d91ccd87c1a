#include "edsger/routing/router.hpp"

#include "src/routing/distribution/estimator.hpp"
#include "src/routing/distribution/rivals.hpp"
#include "src/routing/long_closures.hpp"
#include "src/routing/search/itinerary.hpp"
#include "src/routing/table/table_search.hpp"

namespace edsger::routing {

using traffic::Model;
using traffic::Snapshot;

namespace {

void check_stops(const Query& query, std::size_t waypoints) {
  if (!query.stops.empty() && query.stops.size() != waypoints)
    throw Error("a query must have no stops, or one for each location");
}

/// Adds an arrival that is certain, at a time since the query's `now`.
void add_arrival(Outlook& outlook, const Query& query, Seconds time) {
  const Stop& stop = query.stops[outlook.arrivals.size() + 1];
  const bool on_time = query.now + time <= stop.closes;
  const Seconds duration = time - query.departs_in;
  outlook.arrivals.push_back({duration, TravelTime(duration),
                              stop.stay(query.now + time) - stop.service, on_time ? 1.0 : 0.0});
  if (!on_time || query.now + query.departs_in > query.stops.front().closes)
    outlook.all_on_time = 0;
}

/// Makes the times of a leg's drives add up to its duration, which the distribution may have
/// corrected. Each takes a share of the difference in proportion to its delay.
void fit_to_duration(const graph::RoadGraph& roads, const Leg& leg, std::span<Seconds> times) {
  std::vector<Seconds> delays;
  Seconds total(0);
  Seconds missing = leg.duration;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Drive& drive = leg.drives[i];
    delays.push_back(std::max(
        Seconds(0), times[i] - free_flow_time(roads.edges[drive.edge], drive.to - drive.from)));
    total += delays.back();
    missing -= drive.turn + times[i];
  }
  if (!(total > Seconds(1e-3) && total < forever && missing >= -total && missing < forever)) return;
  for (std::size_t i = 0; i < times.size(); ++i) times[i] += delays[i] * (missing / total);
}

}  // namespace

struct Router::Workspace {
  LegSearch search;
  Pricing pricing;
  RouteSteps steps;
  Estimator estimator;

  /// The pricing must be the query's, as it is after a search. `estimated` and `weight_to_beat` are
  /// as in Estimator::Task.
  Outlook evaluate(const Model& model, const Snapshot& snapshot, const Query& query,
                   std::span<const Leg> legs, std::span<Leg> estimated = {},
                   Seconds weight_to_beat = forever) {
    check_stops(query, legs.size() + 1);
    steps.cut(model, *snapshot.incidents, legs);
    Outlook outlook;
    pricing.passage.reset(query.now, pricing.speeds, &outlook.encounters);
    ExpectedRule expected(model, *snapshot.incidents, pricing);
    FreeFlowRule free_flow;
    const auto ignore = [](const auto&...) {};
    outlook.free_flow = steps.drive_trip(query, free_flow, pricing.speeds, ignore, ignore);
    outlook.mean = steps.drive_trip(query, expected, pricing.speeds, ignore,
                                    [&](std::size_t, Seconds time, Seconds) {
                                      if (!query.stops.empty()) add_arrival(outlook, query, time);
                                    });
    outlook.fitted_share = steps.fitted_share(pricing.speeds, query.departs_in);
    pricing.passage.reset(query.now, pricing.speeds, nullptr);
    return estimator.assess({model, snapshot, query, pricing, steps, estimated, weight_to_beat},
                            std::move(outlook));
  }

  /// Calls `use(rule, context)` with those of the query's algorithm.
  template <class Use>
  auto with_rule(const Model& model, const Snapshot& snapshot, const Query& query, Use&& use,
                 bool path_is_known = false) {
    SearchContext context{model, *snapshot.incidents, {}, query};
    pricing.reset(model, snapshot, query.now, path_is_known);
    if (query.algorithm == Algorithm::free_flow) return use(FreeFlowRule(), context);
    context.bounds = snapshot.bounds;
    context.measured = snapshot.measured.get();
    if (query.algorithm == Algorithm::live)
      return use(LiveRule(model, *snapshot.incidents, pricing, query.now), context);
    return use(ExpectedRule(model, *snapshot.incidents, pricing), context);
  }

  std::optional<std::vector<Leg>> find_legs(const Model& model, const Snapshot& snapshot,
                                            const Query& query, std::span<const Waypoint> waypoints,
                                            Seconds most_weight = forever) {
    check_stops(query, waypoints.size());
    return with_rule(model, snapshot, query, [&](auto rule, const SearchContext& context) {
      Itinerary itinerary(context, waypoints.size() - 1);
      for (std::size_t i = 1; i < waypoints.size(); ++i) {
        const LegSearch::Task task{
            context, waypoints[i - 1], waypoints[i], {}, (query.departs_in + most_weight).count()};
        if (!itinerary.extend(search, task, rule)) return std::optional<std::vector<Leg>>();
      }
      return std::optional(itinerary.finish());
    });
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
    return workspace_->find_legs(
        model, snapshot,
        {.algorithm = Algorithm::free_flow, .now = Instant(), .vehicle = query.vehicle}, waypoints);
  };
  // A point moves off a road that is shut on arrival. The time is first that at free flow, and then
  // a far later one, in case traffic makes the vehicle miss the road.
  const std::vector<Leg> at_free_flow =
      timed ? connected().value_or(std::vector<Leg>()) : std::vector<Leg>();
  for (const double slowness : {1.0, 2.0}) {
    for (std::size_t i = 1; timed && i < locations.size(); ++i) {
      arrivals[i] = arrivals[i - 1];
      if (!query.stops.empty())
        arrivals[i] += query.stops[i - 1].stay(query.now + query.departs_in + arrivals[i]);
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
  auto legs = workspace_->find_legs(model, snapshot, query, waypoints);
  if (!legs) return std::nullopt;
  Route route;
  for (const Waypoint& waypoint : waypoints) route.waypoints.push_back(waypoint.snap);
  route.legs = std::move(*legs);
  if (query.algorithm != Algorithm::edsger_star) {
    route.outlook = workspace_->evaluate(model, snapshot, query, route.legs);
    return route;
  }

  const Seconds estimate = route.duration();
  route.outlook = workspace_->evaluate(model, snapshot, query, route.legs, route.legs);
  for (const Query& other : rival_queries(model.roads(), query, route, estimate)) {
    legs = workspace_->find_legs(model, snapshot, other, waypoints, route.weight());
    if (!legs) continue;
    Route rival{route.waypoints, std::move(*legs)};
    rival.outlook =
        workspace_->evaluate(model, snapshot, query, rival.legs, rival.legs, route.weight());
    if (rival.weight() < route.weight()) route = std::move(rival);
  }
  return route;
}

Outlook Router::evaluate(const Model& model, const Snapshot& snapshot, const Query& query,
                         std::span<const Leg> legs) {
  workspace_->pricing.reset(model, snapshot, query.now, query.path_is_known);
  return workspace_->evaluate(model, snapshot, query, legs);
}

std::vector<Seconds> Router::time_drives(const Model& model, const Snapshot& snapshot,
                                         const Query& query, std::span<const Leg> legs) {
  check_stops(query, legs.size() + 1);
  workspace_->steps.cut(model, *snapshot.incidents, legs);
  return workspace_->with_rule(
      model, snapshot, query,
      [&](auto rule, const SearchContext&) {
        std::vector<Seconds> times;
        const Drive* last = nullptr;
        workspace_->steps.drive_trip(
            query, rule, workspace_->pricing.speeds,
            [&](const RouteStep& step, Seconds taken) {
              if (std::exchange(last, step.drive) != step.drive) times.emplace_back(0);
              times.back() += taken;
            },
            [&](std::size_t, Seconds, Seconds delay) {
              if (!times.empty()) times.back() += delay;
            });
        std::span<Seconds> rest(times);
        for (const Leg& leg : legs) {
          fit_to_duration(model.roads(), leg, rest.first(leg.drives.size()));
          rest = rest.subspan(leg.drives.size());
        }
        return times;
      },
      query.path_is_known);
}

Table Router::table(const Model& model, const Snapshot& snapshot, const Query& query,
                    const TableOptions& options) {
  if (options.confidence && query.algorithm != Algorithm::edsger_star)
    throw Error("a table with a confidence needs the algorithm EDSGER*");
  auto [table, uncertain] =
      workspace_->with_rule(model, snapshot, query, [&](auto rule, const SearchContext& context) {
        return search_table(snapshot, context, options, rule, workspace_->search);
      });
  Query single = query;
  single.stops.clear();
  const std::size_t width = options.destinations.size();
  // Where such a destination snaps to depends on when each trip arrives.
  for (std::size_t column = 0; model.roads().timetables.size() > 1 && column < width; ++column) {
    const auto nearest =
        find_waypoint(model.dataset(), query.locations[options.destinations[column]],
                      timeless(Needs::of(query, false, true, false)));
    if (!nearest || !may_be_shut(model.dataset(), query, *nearest)) continue;
    for (std::size_t row = 0; row < options.sources.size(); ++row) {
      if (options.sources[row] != options.destinations[column])
        uncertain.push_back(row * width + column);
    }
  }
  for (const std::size_t i : uncertain) {
    single.locations = {query.locations[options.sources[i / width]],
                        query.locations[options.destinations[i % width]]};
    try {
      const Route found = route(model, snapshot, single);
      table.cells[i] = {found.duration(), found.distance()};
      if (options.confidence)
        table.cells[i].quantile = found.outlook.travel_time.quantile(*options.confidence);
    } catch (const NoRoute&) {
      table.cells[i] = {};
    }
  }
  return std::move(table);
}

std::size_t Router::label_count() const {
  return workspace_->search.labels_made;
}

}  // namespace edsger::routing
