#include "edsger/routing/router.hpp"

#include "src/routing/distribution/assessor.hpp"
#include "src/routing/distribution/rivals.hpp"
#include "src/routing/search/itinerary.hpp"
#include "src/routing/table/table_search.hpp"

namespace edsger::routing {

using traffic::Model;
using traffic::Snapshot;

namespace {

/// Moves a label along legs, and tells `note` how long each drive took. Returns the time at the
/// end.
template <class Rule, class Note>
Seconds drive_along(const Model& model, const Snapshot& snapshot, Rule& rule, Label label,
                    std::span<const Leg> legs, Note&& note) {
  for (const Leg& leg : legs) {
    for (const Drive& drive : leg.drives) {
      if (label.time == forever) {
        note(forever);
        continue;
      }
      const graph::Edge& edge = model.roads().edges[drive.edge];
      if (&drive == &leg.drives.front()) {
        label.leaving_closure =
            starts_inside_closure(model.roads(), *snapshot.incidents, edge.heading, drive.from);
      }
      rule.turn(label, drive.turn);
      const Seconds entered = label.time;
      rule.drive(label, edge, drive.from, drive.to);
      note(label.time - entered);
    }
  }
  return label.time;
}

/// Scales the delays of a leg's drives so that they add up to its duration, which the distribution
/// may have corrected.
void fit_to_duration(const graph::RoadGraph& roads, const Leg& leg, std::span<Seconds> times) {
  std::vector<Seconds> free_flow;
  Seconds delay(0);
  Seconds wanted = leg.duration;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Drive& drive = leg.drives[i];
    Label label;
    FreeFlowRule::drive(label, roads.edges[drive.edge], drive.from, drive.to);
    free_flow.push_back(label.time);
    delay += times[i] - label.time;
    wanted -= drive.turn + label.time;
  }
  if (!(delay > Seconds(1e-3) && delay < forever && wanted >= Seconds(0) && wanted < forever))
    return;
  for (std::size_t i = 0; i < times.size(); ++i) {
    times[i] = free_flow[i] + (times[i] - free_flow[i]) * (wanted / delay);
  }
}

}  // namespace

struct Router::Workspace {
  LegSearch search;
  traffic::Forecast forecast;
  IncidentPassage passage;
  Assessor assessor;

  ExpectedRule expected_rule(const Model& model, const Snapshot& snapshot, Instant now,
                             std::vector<Encounter>* encounters = nullptr) {
    passage.reset(now, forecast.timeline(), encounters);
    return {model, *snapshot.incidents, forecast, passage};
  }

  /// With no distribution yet. The forecast must be the query's, as it is after a search.
  Outlook evaluate_mean(const Model& model, const Snapshot& snapshot, const Query& query,
                        std::span<const Leg> legs) {
    Outlook outlook;
    ExpectedRule expected = expected_rule(model, snapshot, query.now, &outlook.encounters);
    FreeFlowRule free_flow;
    const auto time_by = [&](auto& rule, Seconds start) {
      return drive_along(model, snapshot, rule, {.time = start}, legs, [](Seconds) {}) - start;
    };
    outlook.free_flow = time_by(free_flow, Seconds(0));
    outlook.mean = time_by(expected, query.departs_in);
    assessor.assess(model, snapshot, query, forecast, legs, outlook);
    return outlook;
  }

  Outlook evaluate(const Model& model, const Snapshot& snapshot, const Query& query,
                   std::span<const Leg> legs) {
    Outlook outlook = evaluate_mean(model, snapshot, query, legs);
    assessor.complete(outlook);
    return outlook;
  }

  /// Calls `use(rule, context)` with those of the query's algorithm.
  template <class Use>
  auto with_rule(const Model& model, const Snapshot& snapshot, const Query& query, Use&& use) {
    SearchContext context{model.dataset(), *snapshot.incidents, {}, query};
    forecast.reset(model, snapshot.conditions, query.now);
    if (query.algorithm == Algorithm::free_flow) return use(FreeFlowRule(), context);
    context.bounds = snapshot.bounds;
    const ExpectedRule expected = expected_rule(model, snapshot, query.now);
    if (query.algorithm == Algorithm::edsger_star) return use(expected, context);
    return use(LiveRule(model, *snapshot.incidents, forecast, query.now), context);
  }

  std::optional<std::vector<Leg>> find_legs(const Model& model, const Snapshot& snapshot,
                                            const Query& query, std::span<const Waypoint> waypoints,
                                            Seconds most_weight = forever) {
    return with_rule(model, snapshot, query, [&](auto rule, const SearchContext& context) {
      Itinerary itinerary(query);
      for (std::size_t i = 1; i < waypoints.size(); ++i) {
        const LegSearch::Task task{
            context, waypoints[i - 1], waypoints[i], {}, (query.departs_in + most_weight).count()};
        if (!itinerary.extend(search, task, rule, i + 1 < waypoints.size()))
          return std::optional<std::vector<Leg>>();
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
  const auto needs = [&](std::size_t i, bool on_a_network) {
    return Needs::of(query, i + 1 < locations.size(), i > 0, on_a_network);
  };
  std::vector<Waypoint> waypoints;
  waypoints.reserve(locations.size());
  for (std::size_t i = 0; i < locations.size(); ++i) {
    waypoints.push_back(snap_location(model.dataset(), locations[i], i, needs(i, false)));
  }
  if (auto found = route(model, snapshot, query, waypoints)) return std::move(*found);

  const auto connected = [&] {
    return workspace_->find_legs(model, snapshot, {.algorithm = Algorithm::free_flow}, waypoints);
  };
  if (!connected()) {
    for (std::size_t i = 0; i < locations.size(); ++i) {
      if (auto moved = find_waypoint(model.dataset(), locations[i], needs(i, true))) {
        waypoints[i] = *moved;
      }
    }
    if (auto found = route(model, snapshot, query, waypoints)) return std::move(*found);
    if (!connected()) throw NoRoute("No road joins the points");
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
  route.outlook = workspace_->evaluate(model, snapshot, query, route.legs);
  if (query.algorithm != Algorithm::edsger_star) return route;

  const Seconds estimate = route.duration();
  workspace_->assessor.correct(route.legs);
  for (const Query& other : rival_queries(model.roads(), query, route, estimate)) {
    legs = workspace_->find_legs(model, snapshot, other, waypoints, route.weight());
    if (!legs) continue;
    Route rival{route.waypoints, std::move(*legs)};
    rival.outlook = workspace_->evaluate_mean(model, snapshot, query, rival.legs);
    workspace_->assessor.correct(rival.legs);
    if (rival.weight() >= route.weight()) continue;
    workspace_->assessor.complete(rival.outlook);
    route = std::move(rival);
  }
  return route;
}

Outlook Router::evaluate(const Model& model, const Snapshot& snapshot, const Query& query,
                         std::span<const Leg> legs) {
  workspace_->forecast.reset(model, snapshot.conditions, query.now);
  return workspace_->evaluate(model, snapshot, query, legs);
}

std::vector<Seconds> Router::time_drives(const Model& model, const Snapshot& snapshot,
                                         const Query& query, std::span<const Leg> legs) {
  return workspace_->with_rule(model, snapshot, query, [&](auto rule, const SearchContext&) {
    std::vector<Seconds> times;
    drive_along(model, snapshot, rule, {.time = query.departs_in}, legs,
                [&](Seconds time) { times.push_back(time); });
    std::span<Seconds> rest(times);
    for (const Leg& leg : legs) {
      fit_to_duration(model.roads(), leg, rest.first(leg.drives.size()));
      rest = rest.subspan(leg.drives.size());
    }
    return times;
  });
}

Table Router::table(const Model& model, const Snapshot& snapshot, const Query& query,
                    const TableOptions& options) {
  auto [table, uncertain] =
      workspace_->with_rule(model, snapshot, query, [&](auto rule, const SearchContext& context) {
        return search_table(model, snapshot, context, options, rule, workspace_->search);
      });
  Query single = query;
  const std::size_t width = options.destinations.size();
  for (const std::size_t i : uncertain) {
    single.locations = {query.locations[options.sources[i / width]],
                        query.locations[options.destinations[i % width]]};
    const Route found = route(model, snapshot, single);
    table.cells[i] = {found.duration(), found.distance()};
  }
  return std::move(table);
}

std::size_t Router::label_count() const {
  return workspace_->search.labels_made;
}

}  // namespace edsger::routing
