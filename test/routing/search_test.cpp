#include <cmath>

#include <catch2/catch.hpp>

#include "edsger/routing/router.hpp"
#include "src/routing/search/cost_rules.hpp"
#include "test/support/plain_search.hpp"
#include "test/support/random_map.hpp"

// Routes and tables, against slow and plain searches on seeded random maps.

namespace edsger::test {
namespace {

using namespace graph;
using routing::Algorithm;

constexpr auto street = "highway=residential";

/// When a vehicle that enters an edge at some time leaves it.
using Crossing = std::function<double(EdgeId, double)>;

double earliest_arrival(const RoadGraph& roads, char from, char to, const Crossing& cross) {
  std::set<std::pair<double, EdgeId>> starts;
  for (const EdgeId edge : IdRange<EdgeId>{EdgeId(0), roads.first_copy()}) {
    if (ends_of(roads, edge)[0] == from) starts.emplace(cross(edge, 0), edge);
  }
  double best = infinity;
  for (const auto& [edge, time] : dijkstra(roads, starts, [&](EdgeId, const Turn&turn, double at) {
         return cross(turn.to, at + Seconds(turn.time()).count());
       })) {
    if (ends_of(roads, edge)[1] == to) best = std::min(best, time);
  }
  return best;
}

/// An incident with nothing random about it.
struct Known {
  std::string on;
  double speed;  // m/s
  double start;
  double end;
};

/// Drives an edge from one start or end of an incident to the next.
double cross_known(const RoadGraph& roads, std::span<const Known> incidents, EdgeId id,
                   double time) {
  const Edge& edge = roads.edges[id];
  for (double left = edge.length_m; time < infinity;) {
    double speed = edge.length_m / Seconds(edge.free_flow).count();
    double until = infinity;
    for (const Known& incident : incidents) {
      if (incident.on.find(ends_of(roads, id)) == std::string::npos || incident.end <= time)
        continue;
      if (incident.start <= time) speed = std::min(speed, incident.speed);
      until = std::min(until, incident.start <= time ? incident.end : incident.start);
    }
    if (time + left / speed <= until) return time + left / speed;
    left -= speed * (until - time);
    time = until;
  }
  return infinity;
}

std::string two_nodes(Dice& dice, const RandomGrid& grid) {
  while (true) {
    std::string trip{dice.pick(grid.ways).nodes[0], dice.pick(grid.ways).nodes[1]};
    if (trip[0] != trip[1]) return trip;
  }
}

double duration(const std::optional<routing::Route>& route) {
  return route ? route->duration().count() : infinity;
}

}  // namespace

TEST_CASE("Property 4: with no randomness the router equals plain Dijkstra", "[search][model]") {
  Dice dice(GENERATE(range(0U, 20U)));
  const RandomGrid grid(dice, {.column = 400_m, .traffic = "none"});
  const Map map = grid.draw();
  const RoadGraph& roads = map.roads();

  std::vector<Known> incidents;
  std::vector<Known> frozen;  // as `live` sees them
  std::string closed;
  for (int i = 0; i < 25; ++i) {
    const double start = dice.chance(0.6) ? 0 : std::round(dice.between(1, 600));
    const bool closure = dice.chance(0.4);
    const Known known{grid.walk(dice, 2 + dice.below(3)), closure ? 0 : dice.between(1, 15), start,
                      dice.chance(0.3) ? infinity : start + std::round(dice.between(30, 900))};
    map.report({.on = known.on,
                .speed = Speed(known.speed),
                .starts_in = Seconds(start),
                .ends_in = known.end < infinity ? std::optional(Seconds(known.end)) : std::nullopt,
                .kind = "closure",
                .id = std::to_string(i)});
    incidents.push_back(known);
    if (start == 0) frozen.push_back({known.on, known.speed, 0, infinity});
    if (closure) closed += known.on.substr(1);
  }
  if (GENERATE(false, true)) map.engine().state.refresh(noon);

  for (int round = 0; round < 25; ++round) {
    const std::string trip = two_nodes(dice, grid);
    if (closed.find(trip[0]) != std::string::npos) continue;  // it might drive out of a closure
    CAPTURE(trip);
    const auto exact = [&](std::span<const Known> known) {
      const double time = earliest_arrival(roads, trip[0], trip[1], [&](EdgeId edge, double at) {
        return cross_known(roads, known, edge, at);
      });
      return Approx(time).epsilon(0).margin(1e-3);
    };
    CHECK(duration(map.plan(trip)) == exact(incidents));
    CHECK(duration(map.plan(trip, 0s, Algorithm::live)) == exact(frozen));
    CHECK(duration(map.plan(trip, 0s, Algorithm::free_flow)) == exact({}));
  }
}

/// A map under all that the model has: chains, periods, and incidents that overlap and spill back.
static Map busy_map(Dice& dice, const RandomGrid& grid) {
  Map map = grid.draw();
  for (int i = 0; i < 15; ++i) {
    Report report{.on = grid.walk(dice, 2 + dice.below(3)),
                  .speed = dice.chance(0.3) ? 0_kmh : kmh(dice.between(3, 50)),
                  .kind = dice.chance(0.5) ? "accident" : "congestion",
                  .id = std::to_string(i)};
    if (dice.chance(0.4)) report.mean_remaining = Seconds(dice.between(100, 3000));
    if (dice.chance(0.2)) report.starts_in = Seconds(dice.between(-2000, 900));
    if (dice.chance(0.3)) report.ends_in = Seconds(dice.between(1000, 2000));
    map.report(report);
  }
  return map;
}

/// What the search itself expects. Its correction has tests of its own, and is slow at such rates.
static double estimate(const Map& map, std::string_view trip, Seconds departure,
                       Algorithm algorithm = {}) {
  std::vector<routing::Waypoint> ends;
  for (const char point : trip) {
    ends.push_back(routing::snap_location(map.engine().dataset, {map.at(point)}, ends.size()));
  }
  const routing::Query query{
      .algorithm = algorithm, .now = map.options().now, .departs_in = departure, .assessed = false};
  return duration(
      routing::Router().route(map.engine().model, *map.engine().state.snapshot(), query, ends));
}

constexpr auto short_rush = R"(
    format_version = 1
    based_on = "default"
    [[period]]
    name = "rush"
    hours = ["12:10-12:30"]
    onset_factor = 50
    speed_factor = { motorway = 0.4, trunk = 0.6, primary = 0.8 }
)";

TEST_CASE("Tighter bounds leave the answers as they are", "[search]") {
  Dice dice(GENERATE(range(0U, 10U)));
  const RandomGrid grid(dice, {.column = 500_m, .traffic = short_rush, .now = noon + 5min});
  const Map map = busy_map(dice, grid);
  std::vector<std::tuple<std::string, Seconds, Algorithm, double>> loose;
  for (int round = 0; round < 100; ++round) {
    const std::string trip = two_nodes(dice, grid);
    const Seconds departure(dice.chance(0.5) ? 0 : dice.between(0, 3000));
    const Algorithm algorithm = dice.chance(0.7) ? Algorithm::edsger_star : Algorithm::live;
    loose.emplace_back(trip, departure, algorithm, estimate(map, trip, departure, algorithm));
  }
  map.engine().state.refresh(map.options().now);
  REQUIRE(map.engine().state.snapshot()->bounds.size() > 1);
  for (const auto& [trip, departure, algorithm, expected] : loose) {
    CAPTURE(trip, departure.count());
    CHECK(estimate(map, trip, departure, algorithm) == Approx(expected).epsilon(1e-6));
  }
}

TEST_CASE("A bound gives its weights as plain arrays too", "[search]") {
  const Map map = Map::draw("a---b---c---d", {{"ab", street}, {"bc", street}, {"cd", street}},
                            {.traffic = "none"});
  map.report({.on = "bc", .speed = 1_kmh, .mean_remaining = 30min});
  map.engine().state.refresh(noon);
  const auto total = [](const Metric& metric) {
    return std::reduce(metric.up.begin(), metric.up.end(), 0.0) +
           std::reduce(metric.down.begin(), metric.down.end(), 0.0);
  };
  const auto& bounds = map.engine().state.snapshot()->bounds;
  CHECK(total(bounds.at(0).metric->view()) > total(bounds.at(1).metric->view()));
  CHECK(total(bounds.back().metric->view()) == total(map.engine().dataset.free_flow_metric()));
}

TEST_CASE("A destination inside a closure is refused with no search of the map", "[search]") {
  const Map map = Map::draw(R"(
      a---b---c-p-1-q-d
      |   |   |
      e---f---g
  )",
                            {{"abc", street},
                             {"aefgc", street},
                             {"bf", street},
                             {"cpqd", "highway=residential, oneway=yes"}},
                            {.traffic = "none"});
  map.report({.on = "pq", .kind = "closure"});
  map.engine().state.refresh(noon);
  const Dataset& dataset = map.engine().dataset;
  const std::array ends{routing::snap_location(dataset, {map.at('a')}, 0),
                        routing::snap_location(dataset, {map.at('1')}, 1)};
  routing::Router router;
  CHECK_FALSE(
      router.route(map.engine().model, *map.engine().state.snapshot(), {.now = noon}, ends));
  CHECK(router.label_count() == 0);
}

TEST_CASE("A table's cells are its routes, within the stated bounds", "[search][table]") {
  Dice dice(GENERATE(range(0U, 12U)));
  const RandomGrid grid(dice, {.column = 500_m, .traffic = dice.chance(0.5) ? short_rush : "none"});
  const Map map = busy_map(dice, grid);
  map.report({.on = grid.walk(dice, 3), .kind = "closure", .id = "for good"});
  if (dice.chance(0.7)) map.engine().state.refresh(noon);
  const traffic::Model& model = map.engine().model;
  const auto snapshot = map.engine().state.snapshot();

  for (const std::size_t size : {6, 20, 30}) {
    routing::Query query{
        .algorithm = static_cast<Algorithm>(std::max<int>(0, static_cast<int>(dice.below(5)) - 2)),
        .now = noon,
        .departs_in = Seconds(dice.chance(0.5) ? 0 : dice.between(0, 2000)),
        .assessed = false};
    if (dice.chance(0.3)) query.may_use = [](EdgeId edge) { return edge.index() % 17 != 0; };
    routing::TableOptions options{.with_distances = true};
    for (std::size_t i = 0; i < size; ++i) {
      const std::string road = dice.pick(grid.ways).nodes;
      const double share = dice.chance(0.3) ? 0 : dice.between(0, 1);
      query.locations.push_back({interpolate(map.at(road[0]), map.at(road[1]), share)});
      options.sources.push_back(i);
    }
    options.destinations = options.sources;
    routing::Router router;
    const routing::Table table = router.table(model, *snapshot, query, options);
    const double tolerance = size > 20 && query.algorithm == Algorithm::edsger_star ? 0.0091 : 0;
    for (std::size_t i = 0; i < table.cells.size(); ++i) {
      routing::Query single = query;
      single.locations = {query.locations[i / size], query.locations[i % size]};
      CAPTURE(size, i, query.algorithm, query.departs_in.count());
      const double found = table.cells[i].duration.count();
      try {
        const double best = router.route(model, *snapshot, single).duration().count();
        if (i / size != i % size) REQUIRE(found == Approx(best).epsilon(tolerance).margin(0.03));
      } catch (const routing::NoRoute&) {
        if (i / size != i % size) REQUIRE(found == infinity);
      }
    }
  }
}

TEST_CASE("Property 3: leaving later never arrives earlier, on random maps", "[search][model]") {
  Dice dice(GENERATE(range(0U, 20U)));
  const RandomGrid grid(dice, {.column = 500_m, .traffic = short_rush});
  const Map map = busy_map(dice, grid);
  for (int round = 0; round < 5; ++round) {
    const std::string trip = two_nodes(dice, grid);
    // A trip that starts inside a closure takes the shortest way out, and not the quickest.
    const routing::Waypoint start =
        routing::snap_location(map.engine().dataset, {map.at(trip[0])}, 0);
    const auto is_closed_in = [&](const routing::Position& way_out) {
      return routing::starts_inside_closure(map.roads(), *map.engine().state.snapshot()->incidents,
                                            way_out.heading, way_out.offset);
    };
    if (std::ranges::any_of(start.departures, is_closed_in)) continue;
    double earlier = 0;
    for (Seconds departure = 0s; departure < 45min; departure += 13s) {
      const double arrival = departure.count() + estimate(map, trip, departure);
      CAPTURE(trip, departure.count());
      REQUIRE(arrival >= earlier - 1e-3);
      earlier = arrival;
    }
  }
}

}  // namespace edsger::test
