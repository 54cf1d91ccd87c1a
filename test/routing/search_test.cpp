#include <cmath>
#include <map>
#include <set>

#include <catch2/catch.hpp>

#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/routing/a_star.hpp"
#include "edsger/routing/router.hpp"
#include "test/support/random_map.hpp"

// The fast parts of the search, against slow and plain ones on seeded random maps.

namespace edsger::test {
namespace {

using namespace graph;
using routing::Algorithm;

constexpr auto street = "highway=residential";

/// When a vehicle that enters an edge at some time leaves it.
using Crossing = std::function<double(EdgeId, double)>;

/// Plain Dijkstra: the earliest time at the end of every edge, from some edges' ends.
std::map<EdgeId, double> dijkstra(const RoadGraph& roads, std::set<std::pair<double, EdgeId>> queue,
                                  const std::function<double(EdgeId, const Turn&, double)>& next) {
  std::map<EdgeId, double> settled;
  while (!queue.empty()) {
    const auto [time, edge] = queue.extract(queue.begin()).value();
    if (time == infinity || !settled.emplace(edge, time).second) continue;
    for (const Turn& turn : roads.turns[edge]) queue.emplace(next(edge, turn, time), turn.to);
  }
  return settled;
}

char name_of(const RoadGraph& roads, Heading heading) {
  const auto nodes = roads.osm_nodes(heading.link());
  return static_cast<char>(heading.backward() ? nodes.front() : nodes.back());
}

std::string ends_of(const RoadGraph& roads, EdgeId edge) {
  const Heading heading = roads.edges[edge].heading;
  return {name_of(roads, heading.reversed()), name_of(roads, heading)};
}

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

/// A delay that decays, and may end at once. All is in milliseconds.
struct Fading {
  explicit Fading(Dice& dice)
      : height(std::floor(dice.between(1000, 400'000))),
        mean(dice.between(5e5, 5e6)),
        end(dice.chance(0.2) ? dice.between(0, 6e6) : infinity) {}

  double operator()(double time) const {
    if (mean == infinity) return height;
    return time < end ? height * std::exp(-time / mean) : 0;
  }

  double height;
  double mean;
  double end;
};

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

TEST_CASE("The hierarchy's distances equal Dijkstra's, for any weights", "[search]") {
  Dice dice(GENERATE(range(0U, 8U)));
  const Map map = RandomGrid(dice).draw();
  const RoadGraph& roads = map.roads();
  std::vector<Weight> weights;
  for (std::size_t i = 0; i < roads.turns.values.size(); ++i) {
    weights.push_back(dice.chance(0.1) ? no_way : static_cast<Weight>(dice.below(100'000)));
  }
  const auto weight = [&](EdgeId, const Turn& turn) {
    return weights[static_cast<std::size_t>(&turn - roads.turns.values.data())];
  };
  const Hierarchy& hierarchy = map.engine().dataset.hierarchy();
  const auto metric = customize(roads, hierarchy, weight);

  HierarchyPotential potential;
  for (int round = 0; round < 100; ++round) {
    const EdgeId source(dice.below(roads.edges.size()));
    const auto reached =
        dijkstra(roads, {{0, source}}, [&](EdgeId from, const Turn& turn, double at) {
          return weight(from, turn) == no_way ? infinity : at + weight(from, turn);
        });
    std::vector<HierarchyPotential::Target> targets;
    double expected = no_way;
    for (std::size_t i = dice.below(3); i < 3; ++i) {
      const auto& target = targets.emplace_back(HierarchyPotential::Target{
          EdgeId(dice.below(roads.edges.size())), static_cast<Weight>(dice.below(50'000))});
      if (reached.contains(target.edge)) {
        expected = std::min(expected, reached.at(target.edge) + target.remaining);
      }
    }
    potential.aim(hierarchy, metric.view(), targets);
    potential.distance(EdgeId(dice.below(roads.edges.size())));  // what it keeps must do no harm
    REQUIRE(potential.distance(source) == expected);
  }
}

TEST_CASE("The A* finds Dijkstra's costs with a potential that is not consistent", "[search]") {
  struct Cost {
    double value;
    double cost() const { return value; }
  };
  Dice dice(GENERATE(range(0U, 8U)));
  const Map map = RandomGrid(dice).draw();
  const RoadGraph& roads = map.roads();
  const auto cross = [&](EdgeId, const Turn& turn, double at) {
    return at + free_flow_weight(roads, turn);
  };
  const EdgeId source(dice.below(roads.edges.size()));
  const auto costs = dijkstra(roads, {{0, source}}, cross);
  const auto start = [&](auto& offer) { offer(source, [] { return Cost{0}; }); };
  std::map<EdgeId, double> expanded;
  const auto expand = [&](EdgeId from, Cost at, auto& offer) {
    expanded[from] = at.value;
    for (const Turn& turn : roads.turns[from]) {
      offer(turn.to, [&] { return Cost{cross(from, turn, at.value)}; });
    }
  };
  routing::AStar<EdgeId, Cost> search;
  search.sweep(
      roads.edges.size(), [](EdgeId) { return 0.0; }, start, expand, [](double) { return true; });
  CHECK(expanded == costs);

  for (const auto& reached : costs) {
    const EdgeId goal = reached.first;
    HierarchyPotential exact;
    exact.aim(map.engine().dataset.hierarchy(), map.engine().dataset.free_flow_metric(),
              std::array{HierarchyPotential::Target{goal, 0}});
    const auto patchy = [&](EdgeId edge) {
      return edge.index() % 3 == 0 ? 0.0 : exact.distance(edge);
    };
    REQUIRE(search.run(roads.edges.size(), goal, patchy, start, expand));
    REQUIRE(search.path().back().label.value == reached.second);
    REQUIRE_FALSE(search.run(roads.edges.size(), goal, patchy, start, expand, reached.second - 1));
    REQUIRE(search.lower_bound() <= reached.second);
  }
}

TEST_CASE("A surcharge lies below its function, and close to a smooth one", "[search]") {
  Dice dice(GENERATE(range(0U, 40U)));
  const Fading fading(dice);
  const Surcharge surcharge = Surcharge::below(fading);
  for (double time = 0; time < 2e7; time += dice.between(0, 30'000)) {
    const Weight found = surcharge.at(Surcharge::Moment(static_cast<float>(time)));
    CAPTURE(time);
    REQUIRE(found <= fading(time) + 0.1);
    if (fading.end == infinity && time < 30 * 60'000) {
      REQUIRE(found >= fading(time) - 0.12 * fading.height);
    }
  }
}

TEST_CASE("A fading metric gives lower bounds, and exact ones where nothing fades", "[search]") {
  Dice dice(GENERATE(range(0U, 8U)));
  const bool fades = GENERATE(false, true);
  const Map map = RandomGrid(dice, {.column = 500_m}).draw();
  const Dataset& dataset = map.engine().dataset;
  const RoadGraph& roads = map.roads();
  std::map<const Turn*, Fading> delays;
  for (const Turn& turn : roads.turns.values) {
    if (!dice.chance(0.15)) continue;
    Fading& fading = delays.emplace(&turn, dice).first->second;
    if (!fades) fading.mean = fading.end = infinity;
  }
  const FadingMetric metric(roads, dataset.hierarchy(), dataset.free_flow_metric(),
                            [&](EdgeId, const Turn& turn) -> std::optional<Surcharge> {
                              if (!delays.contains(&turn)) return std::nullopt;
                              return Surcharge::below(delays.at(&turn));
                            });
  // The first moment at which a turn can end, by bisection.
  const auto cross = [&](EdgeId, const Turn& turn, double time) {
    time += free_flow_weight(roads, turn);
    if (!delays.contains(&turn)) return time;
    double delay = delays.at(&turn).height;
    for (double step = delay; step > 1e-4; step /= 2) {
      if (delay >= step && delays.at(&turn)(time + delay - step) <= delay - step) delay -= step;
    }
    return time + delay;
  };

  HierarchyPotential potential;
  double bounded_delay = 0;
  double real_delay = 0;
  for (int round = 0; round < 30; ++round) {
    const EdgeId source(dice.below(roads.edges.size()));
    const double departure = dice.between(0, 1e6);
    for (const auto& [edge, arrival] : dijkstra(roads, {{departure, source}}, cross)) {
      if (!dice.chance(0.1)) continue;
      const std::array targets{HierarchyPotential::Target{edge, 0}};
      potential.aim(dataset.hierarchy(), dataset.free_flow_metric(), targets);
      const double free_flow = potential.distance(source);
      potential.aim(dataset.hierarchy(), metric, targets, static_cast<float>(arrival + 1));
      REQUIRE(potential.distance(source) <= arrival - departure + 0.01);
      if (!fades) REQUIRE(potential.distance(source) == Approx(arrival - departure).margin(0.01));
      bounded_delay += potential.distance(source) - free_flow;
      real_delay += arrival - departure - free_flow;
    }
  }
  CHECK(bounded_delay > 0.6 * real_delay);
}

TEST_CASE("The turns allow exactly the paths that no restriction bans", "[search]") {
  Dice dice(GENERATE(range(0U, 8U)));
  const RandomGrid grid(dice);
  const Map map = grid.draw();
  const RoadGraph& roads = map.roads();
  REQUIRE(roads.first_copy().index() < roads.edges.size());
  int banned_paths = 0;
  for (int round = 0; round < 400; ++round) {
    const std::string path = grid.walk(dice, 8);
    EdgeId edge(0);
    while (ends_of(roads, edge) != path.substr(0, 2)) edge = edge.next();
    for (std::size_t i = 2; i < path.size() && edge.valid(); ++i) {
      const auto turns = roads.turns[edge];
      const auto turn = std::ranges::find_if(
          turns, [&](const Turn& next) { return ends_of(roads, next.to)[1] == path[i]; });
      edge = turn == turns.end() ? EdgeId() : turn->to;
    }
    const bool banned = std::ranges::any_of(
        grid.banned, [&](const std::string& part) { return path.find(part) != std::string::npos; });
    CAPTURE(path);
    REQUIRE(edge.valid() == !banned);
    banned_paths += banned ? 1 : 0;
  }
  CHECK(banned_paths > 20);
}

TEST_CASE("Snapping finds what a scan of every segment finds", "[search]") {
  Dice dice(3);
  const Map map = RandomGrid(dice).draw();
  const RoadGraph& roads = map.roads();
  for (int round = 0; round < 300; ++round) {
    const Coordinate point =
        *Coordinate::from_degrees(dice.between(0.999, 1.007), dice.between(0.094, 0.101));
    std::vector<double> expected;
    for (const LinkId link : roads.links.ids()) {
      const Plane plane(point);
      const auto shape = roads.shape(link);
      expected.push_back(
          std::sqrt(Plane::foot(plane.project(shape[0]), plane.project(shape[1])).square));
    }
    std::ranges::sort(expected);
    const auto found = routing::nearest_segments(map.engine().dataset, {point}, 10);
    REQUIRE(found.size() == 10);
    for (std::size_t i = 0; i < found.size(); ++i) {
      REQUIRE(found[i].distance.count() == Approx(expected[i]).margin(0.11));
    }
  }
}

TEST_CASE("Property 4: with no randomness the router equals plain Dijkstra", "[search][model]") {
  Dice dice(GENERATE(range(0U, 20U)));
  const RandomGrid grid(dice, {.column = 400_m});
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
  const Map map = Map::draw("a---b---c---d", {{"ab", street}, {"bc", street}, {"cd", street}});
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
                             {"cpqd", "highway=residential, oneway=yes"}});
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
