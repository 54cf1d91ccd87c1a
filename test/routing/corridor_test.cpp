#include <map>

#include <catch2/catch.hpp>

#include "edsger/routing/corridor/corridor_router.hpp"
#include "edsger/routing/corridor/yen.hpp"
#include "test/support/random_map.hpp"

namespace edsger::routing {
namespace {

using namespace std::chrono_literals;
using graph::EdgeId;
using test::Dice;
using test::Map;
using Vertex = Id<struct TestVertexTag>;

/// From the first vertex to the last. Costs are small whole numbers, so that there are ties.
struct Matrix {
  std::vector<std::vector<double>> costs;
  std::vector<double> bounds;

  Matrix(Dice& dice, std::size_t count) : costs(count), bounds(count, infinity) {
    for (auto& row : costs) {
      while (row.size() < count) row.push_back(dice.chance(0.45) ? 1.0 * dice.below(9) : infinity);
    }
    bounds.back() = 0;
    for (std::size_t i = 0; i < count * count * count; ++i) {
      const std::size_t from = i % count;
      const std::size_t to = i / count % count;
      bounds[from] = std::min(bounds[from], costs[from][to] + bounds[to]);
    }
  }
  std::size_t size() const { return costs.size(); }
  static Vertex source() { return Vertex(0); }
  Vertex goal() const { return Vertex(size() - 1); }
  double potential(Vertex vertex) const { return bounds[vertex.index()]; }
  void for_each_arc(Vertex from, auto visit) const {
    for (std::size_t to = 0; to < size(); ++to) {
      if (costs[from.index()][to] < infinity) visit(Vertex(to), costs[from.index()][to]);
    }
  }

  void enumerate(std::vector<Vertex> path, double cost,
                 std::map<std::vector<Vertex>, double>& all) const {
    if (path.back() == goal()) return void(all[path] = cost);
    for_each_arc(path.back(), [&](Vertex to, double step) {
      if (std::ranges::count(path, to) > 0) return;
      std::vector<Vertex> longer = path;
      longer.push_back(to);
      enumerate(longer, cost + step, all);
    });
  }
};

/// Near a there are several ways, which all lead over the dam cd.
Map dam() {
  return Map::draw(R"(
        p
    s-a-q-b-c-------d-t
        r

            u-------v
  )",
                   {{"sa", test::motorway_100},
                    {"apb", test::motorway_100},
                    {"aqb", test::motorway_100},
                    {"arb", test::motorway_100},
                    {"bc", test::motorway_100},
                    {"cd", test::motorway_100},
                    {"dt", test::motorway_100},
                    {"cuvd", test::motorway_100}},
                   {.column = 250_m});
}

Corridor corridor_of(const test::Served& map, const Query& query, const CorridorOptions& options) {
  return CorridorRouter()
      .route(map.engine().model, *map.engine().state.snapshot(), query, options)
      .corridor;
}

bool holds(const Map& map, const Corridor& corridor, const std::string& way) {
  return std::ranges::any_of(corridor.edges(), [&](EdgeId edge) {
    const graph::Link& link = map.roads().links[map.roads().edges[edge].heading.link()];
    return map.roads().ways[link.way].osm_id == graph::OsmWayId(map.way_id(way));
  });
}

}  // namespace

TEST_CASE("Yen agrees with enumerating every loopless path", "[corridor]") {
  Yen<Vertex, Matrix> yen;
  std::size_t compared = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Matrix graph(dice, 3 + dice.below(6));
    std::map<std::vector<Vertex>, double> all;
    graph.enumerate({Matrix::source()}, 0, all);
    std::vector<double> expected;
    expected.reserve(all.size());
    for (const auto& [path, cost] : all) expected.push_back(cost);
    std::ranges::sort(expected);
    const std::size_t count = 1 + dice.below(40);
    expected.resize(std::min(count, expected.size()));

    yen.reset(graph);
    const auto first = yen.shortest({});
    REQUIRE(first.has_value() == !all.empty());
    if (!first) continue;
    std::vector<double> found;
    for (const auto& path : yen.paths(*first, count, {})) {
      std::vector<Vertex> vertices;
      std::ranges::transform(path, std::back_inserter(vertices),
                             &Yen<Vertex, Matrix>::Step::vertex);
      const auto real = all.extract(vertices);  // so that no path counts twice
      REQUIRE(!real.empty());
      found.push_back(real.mapped());
    }
    REQUIRE(found == expected);
    compared += found.size();
  }
  CHECK(compared > 800);
}

TEST_CASE("Detours go round what all the shortest paths share", "[corridor]") {
  const Map map = dam();
  const Query query{{{map.at('s')}, {map.at('t')}}, Algorithm::edsger_star, test::noon};
  const Corridor plain = corridor_of(map, query, {.paths = 3, .detours = 0});
  CHECK(holds(map, plain, "apb"));
  CHECK(holds(map, plain, "arb"));
  CHECK(!holds(map, plain, "cuvd"));
  CHECK(holds(map, corridor_of(map, query, {.paths = 3}), "cuvd"));
  CHECK(!holds(map, corridor_of(map, query, {.paths = 3, .longest_detour = 30s}), "cuvd"));
  CHECK(!corridor_of(map, query, {.labels = 10}).complete);

  // Too slight to go round now, but worth a way round.
  map.report({.on = "cd", .speed = 20_kmh, .mean_remaining = 60s});
  CHECK(map.route("s", "t").via() == "saqbcdt");
  CHECK(holds(map, corridor_of(map, query, {.paths = 1, .detours = 0}), "cuvd"));
}

TEST_CASE("A corridor holds the best way round each road of the fastest path", "[corridor]") {
  std::size_t compared = 0;
  for (unsigned seed = 0; seed < 6; ++seed) {
    Dice dice(seed);
    const test::RandomGrid grid(dice);
    const Map map = grid.draw();
    const traffic::Model& model = map.engine().model;
    for (int trip = 0; trip < 10; ++trip) {
      CAPTURE(seed, trip);
      Query query{.algorithm = Algorithm::free_flow, .now = test::noon};
      const std::array ends{snap_location(model.dataset(), {map.at(dice.pick(grid.nodes))}, 0),
                            snap_location(model.dataset(), {map.at(dice.pick(grid.nodes))}, 1)};
      Router router;
      const auto fastest = router.route(model, {}, query, ends);
      if (!fastest) continue;
      const Corridor corridor = CorridorRouter().corridor(
          model, {}, query, ends,
          {.paths = 1, .longest_detour = forever, .round_minor_roads = true, .minor_piece = 1_m});
      const auto& drives = fastest->legs[0].drives;
      for (std::size_t i = 1; i + 1 < drives.size(); ++i) {
        const graph::Edge& shut = map.roads().edges[drives[i].edge];
        const auto open = [&](EdgeId id) { return map.roads().edges[id].heading != shut.heading; };
        if (shut.section.valid()) continue;
        query.may_use = open;
        const auto anywhere = router.route(model, {}, query, ends);
        query.may_use = [&](EdgeId id) { return open(id) && corridor.contains(id); };
        const auto within = router.route(model, {}, query, ends);
        REQUIRE(within.has_value() == anywhere.has_value());
        if (!within) continue;
        CHECK(within->weight().count() == Approx(anywhere->weight().count()).margin(0.01));
        ++compared;
      }
    }
  }
  CHECK(compared > 50);
}

TEST_CASE("/route takes a corridor, also with via points and closures", "[corridor]") {
  const Map map = dam();
  const auto answer = map.route("s", "pt", "corridor=true&paths=2");
  CHECK(answer.via() == "sapbcdt");
  CHECK(answer.json.at("corridor").at("complete").boolean());
  map.report({.on = "cd", .kind = "closure"});
  CHECK(map.route("s", "t", "corridor=true").via() == "saqbcuvdt");
  CHECK(map.route("s", "s", "corridor=true&alternatives=2").distance() == 0);
  CHECK(map.route("s", "t", "corridor=true&paths=0").code() == "InvalidQuery");
  CHECK(map.route("s", "t", "alternatives=99").code() == "TooBig");
}

TEST_CASE("Alternatives really differ, and have their own figures", "[corridor]") {
  const Map map = Map::draw(R"(
          p
    s-a-b-q-c-----------------------------d-t

        u-----------------------------v
  )",
                            {{"sa", test::motorway_100},
                             {"ab", test::motorway_100},
                             {"bpc", test::motorway_100},
                             {"bqc", test::motorway_100},
                             {"cd", test::motorway_100},
                             {"dt", test::motorway_100},
                             {"auvd", test::motorway_100}},
                            {.column = 250_m});
  const auto answer = map.route("s", "t", "alternatives=3");
  const auto routes = answer.json.at("routes").items();
  REQUIRE(routes.size() == 2);  // the slip road by p is no other route
  CHECK(routes[1].at("distance").number() == Approx(map.route("s", "ut").distance()));
  CHECK(routes[1].at("reliability").at("mean").number() > answer.duration());

  // Now it is, since it misses the accident.
  map.report({.on = "bqc", .speed = 30_kmh, .mean_remaining = 1h});
  const auto later = map.route("s", "t", "alternatives=3");
  REQUIRE(later.json.at("routes").items().size() == 3);
  CHECK(later.via() == "sabpcdt");
  CHECK(later.json.at("routes").items()[2].at("incidents").items().size() == 1);
}

}  // namespace edsger::routing
