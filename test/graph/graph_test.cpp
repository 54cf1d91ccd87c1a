#include <cmath>

#include <catch2/catch.hpp>

#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/routing/a_star.hpp"
#include "edsger/routing/waypoint.hpp"
#include "src/graph/surcharge_sum.hpp"
#include "src/graph/tiers.hpp"
#include "test/support/plain_search.hpp"
#include "test/support/random_map.hpp"

// The graph's turns, indices and bounds, against slow and plain ones on seeded random maps.

namespace edsger::test {
namespace {

using namespace graph;

constexpr auto motorway = "highway=motorway";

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

TEST_CASE("Every arc unpacks into turns that add up to its weight", "[search]") {
  Dice dice(GENERATE(range(0U, 8U)));
  const Map map = RandomGrid(dice).draw();
  const Dataset& dataset = map.engine().dataset;
  const Hierarchy& hierarchy = dataset.hierarchy();
  const Shortcuts& shortcuts = dataset.shortcuts();
  const std::function<Weight(Rank, Rank)> unpacked = [&](Rank from, Rank to) {
    const Rank middle = shortcuts.middle(from < to, from < to ? find_arc(hierarchy.up, from, to)
                                                              : find_arc(hierarchy.down, to, from));
    if (middle.valid()) return unpacked(from, middle) + unpacked(middle, to);
    const auto turns = map.roads().turns[shortcuts.edge(from)];
    const auto turn = std::ranges::find(turns, shortcuts.edge(to), &Turn::to);
    REQUIRE(turn != turns.end());
    return free_flow_weight(map.roads(), *turn);
  };
  const Metric& metric = dataset.free_flow_metric();
  for (const Rank lower : hierarchy.parent.ids()) {
    for (const Rank higher : hierarchy.up[lower]) {
      REQUIRE(unpacked(lower, higher) == metric.up[find_arc(hierarchy.up, lower, higher)]);
    }
    for (const Rank higher : hierarchy.down[lower]) {
      REQUIRE(unpacked(higher, lower) == metric.down[find_arc(hierarchy.down, lower, higher)]);
    }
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
    const Weight found = surcharge.at(static_cast<float>(time));
    CAPTURE(time);
    REQUIRE(found <= fading(time) + 0.1);
    if (fading.end == infinity && time < 30 * 60'000) {
      REQUIRE(found >= fading(time) - 0.12 * fading.height);
    }
  }
}

TEST_CASE("A surcharge stays below itself with any other lead", "[search]") {
  Dice dice(GENERATE(range(0U, 40U)));
  Surcharge surcharge = Surcharge::below(Fading(dice));
  surcharge.lead = static_cast<float>(dice.between(3e6, 4e6));
  const double shift = dice.between(-1, 1) * (dice.chance(0.5) ? 3e6 : 1e4);
  const Surcharge moved = surcharge.with_lead(surcharge.lead + static_cast<float>(shift));
  for (double time = std::max(surcharge.lead, moved.lead); time < 2e7;
       time += dice.between(0, 30'000)) {
    const double before = surcharge.at(static_cast<float>(time));
    CAPTURE(time, shift);
    REQUIRE(moved.at(static_cast<float>(time)) <= before + 1);
    if (std::abs(shift) < 1e4) {
      REQUIRE(moved.at(static_cast<float>(time)) >= before - 0.05 * surcharge.values[0]);
    }
  }
}

TEST_CASE("Surcharges in a row lie below their functions, and close to smooth ones", "[search]") {
  Dice dice(GENERATE(range(0U, 60U)));
  const Fading first(dice);
  const Fading second(dice);
  const auto between = static_cast<float>(dice.between(0, 3e5));
  const Surcharge sum =
      in_sequence({Surcharge::below(first).values, between}, Surcharge::below(second));
  for (double end = between + second.height; end < 2e7; end += dice.between(0, 30'000)) {
    const double real = second(end) + first(end - between - second(end));
    const Weight found = sum.at(static_cast<float>(end));
    CAPTURE(end);
    REQUIRE(found <= real + 1);
    if (first.end == infinity && second.end == infinity && end < 30 * 60'000)
      REQUIRE(found >=
              real - 0.24 * first.height - 0.12 * second.height);  // the first is fitted twice
  }
}

TEST_CASE("An incident is met sooner by what the next one takes", "[search]") {
  const Surcharge first = Surcharge::below([](double time) { return 3e5 * std::exp(-time / 3e6); });
  const Surcharge sum = in_sequence(first, Surcharge::constant(900'000));
  CHECK(sum.at(1'500'000) - 900'000 == Approx(first.at(600'000)).epsilon(0.02));
}

TEST_CASE("The surcharge from a start is the first that fits, as bisection finds it", "[search]") {
  Dice dice(GENERATE(range(0U, 60U)));
  Surcharge surcharge = Surcharge::below(Fading(dice));
  surcharge.lead = static_cast<float>(dice.between(0, 1e6));
  std::array<float, 8> starts{};
  for (float& start : starts) start = static_cast<float>(std::pow(2e7, dice.between(0.6, 1)));
  const auto found = surcharges_from(surcharge, starts, std::ranges::max(starts));
  for (std::size_t i = 0; i < starts.size(); ++i) {
    float delay = 0x1p20;
    for (int bit = 19; bit >= 0; --bit) {
      const float less = delay - std::ldexp(1.0F, bit);
      if (static_cast<float>(surcharge.at(starts[i] + less)) <= less) delay = less;
    }
    CAPTURE(starts[i]);
    CHECK(found[i] == Approx(delay).margin(4));
  }
}

TEST_CASE("A bound loses nothing by a long road after an incident", "[search]") {
  const Map map = Map::draw("a-b-c-d-e-f-g-h-i-j",
                            {{"ab", motorway},
                             {"bc", motorway},
                             {"cd", motorway},
                             {"de", motorway},
                             {"ef", motorway},
                             {"fg", motorway},
                             {"gh", motorway},
                             {"hi", motorway},
                             {"ij", motorway}},
                            {.column = 5_km});
  const Dataset& dataset = map.engine().dataset;
  const RoadGraph& roads = map.roads();
  const auto edge = [&](const std::string& ends) {
    EdgeId id(0);
    while (ends_of(roads, id) != ends) id = id.next();
    return id;
  };
  const Surcharge own = Surcharge::below([](double time) { return 3e5 * std::exp(-time / 1e6); });
  const EdgeId slow = edge(GENERATE("bc", "cd", "de", "ef", "fg"));
  const FadingMetric metric(roads, dataset.hierarchy(), dataset.free_flow_metric(),
                            [&](EdgeId, const Turn& turn) {
                              return turn.to == slow ? std::optional(own) : std::nullopt;
                            });
  const std::array targets{HierarchyPotential::Target{edge("ij"), 0}};
  HierarchyPotential potential;
  potential.aim(dataset.hierarchy(), dataset.free_flow_metric(), targets);
  const double whole = potential.distance(edge("ab"));
  const auto deadline = static_cast<float>(potential.distance(slow) + 600'000);
  potential.aim(dataset.hierarchy(), metric, targets, deadline);
  CHECK(potential.distance(edge("ab")) == Approx(whole + own.at(600'000)).epsilon(0).margin(2));
}

TEST_CASE("Major roads and their turnings are numbered together", "[search]") {
  Dice dice(GENERATE(range(0U, 4U)));
  const Map map = RandomGrid(dice).draw();
  const RoadGraph& roads = map.roads();
  const auto tiers = edge_tiers(roads);
  const auto originals = std::span(tiers).first(roads.first_copy().index());
  CHECK(originals.front() != originals.back());
  CHECK(std::ranges::is_sorted(originals));
}

TEST_CASE("A sparse index finds what a map finds", "[search]") {
  Dice dice(1);
  const double share = GENERATE(0.0, 0.02, 0.5, 1.0);
  constexpr std::size_t count = 1000;
  SparseIndex index(count);
  std::map<std::size_t, std::size_t> positions;
  for (std::size_t key = 0; key < count; ++key) {
    if (!dice.chance(share)) continue;
    index.append(key);
    positions.emplace(key, positions.size());
  }
  for (std::size_t key = 0; key < count; ++key) {
    REQUIRE(index.find(key).value_or(count) == (positions.contains(key) ? positions[key] : count));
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

}  // namespace edsger::test
