#include "src/traffic/bounds/carried_bounds.hpp"

#include <catch2/catch.hpp>

#include "edsger/routing/router.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using Measurements = std::vector<traffic::Measurement>;

traffic::Measurement reading(Dice& dice, const graph::RoadGraph& roads, Instant time,
                             double speed) {
  const graph::Edge& edge = roads.edges[graph::EdgeId(dice.below(roads.edges.size()))];
  return {{edge.heading, edge.length() * dice.between(0, 0.2), edge.length()}, time, kmh(speed)};
}

/// The weight of each trip between some points, as a route and as the cell of a table.
std::vector<double> weigh_trips(const traffic::Model& model, const traffic::Snapshot& snapshot,
                                const routing::Query& query) {
  std::vector<std::size_t> all(query.locations.size());
  std::iota(all.begin(), all.end(), 0);
  routing::Router router;
  std::vector<double> found;
  for (const routing::Table::Cell& cell : router.table(model, snapshot, query, {all, all}).cells)
    found.push_back(std::min(cell.duration.count(), 1e9));
  for (const routing::Location& from : query.locations) {
    for (const routing::Location& to : query.locations) {
      routing::Query pair = query;
      pair.locations = {from, to};
      try {
        found.push_back(router.route(model, snapshot, pair).weight().count());
      } catch (const routing::NoRoute&) {
        found.push_back(1e9);
      }
    }
  }
  return found;
}

}  // namespace

TEST_CASE("Bounds that are carried over new readings change no answer", "[detectors]") {
  int wrong_without_discount = 0;
  for (unsigned seed = 0; seed < 24; ++seed) {
    Dice dice(seed);
    const RandomGrid grid(dice, {.column = 250_m, .traffic = seed % 2 == 0 ? "default" : "none"});
    const Map map = grid.draw();
    const traffic::Model& model = map.engine().model;
    traffic::LiveState& state = map.engine().state;
    for (int i = 0; i < 3; ++i) {
      map.report({.on = grid.walk(dice, 3), .speed = 15_kmh, .mean_remaining = 20min});
    }
    Measurements readings;
    while (seed % 3 > 0 && readings.size() < 4)
      readings.push_back(reading(dice, map.roads(), noon - 5min, dice.between(20, 60)));
    state.apply({.now = noon, .measurements = std::make_shared<Measurements>(readings)});
    state.refresh(noon);

    // Some readings go, and the new ones are faster or slower than any before.
    readings.resize(readings.size() / 2);
    for (const double speed : {200.0, 180.0, 160.0, 8.0})
      readings.push_back(reading(dice, map.roads(), noon + 10s, speed));
    state.apply({.now = noon + 10s, .measurements = std::make_shared<Measurements>(readings)});
    traffic::Snapshot snapshot = *state.snapshot();
    CAPTURE(seed);
    REQUIRE(snapshot.bounds.empty());
    REQUIRE(snapshot.carried_bounds != nullptr);

    routing::Query query{.now = noon + 10s, .assessed = false};
    while (query.locations.size() < 7) query.locations.push_back({map.at(dice.pick(grid.nodes))});
    const std::vector<double> carried = weigh_trips(model, snapshot, query);
    auto undiscounted = std::make_shared<traffic::CarriedBounds>(*snapshot.carried_bounds);
    undiscounted->discount = 0s;
    snapshot.carried_bounds = nullptr;
    const std::vector<double> plain = weigh_trips(model, snapshot, query);
    const auto is_plain = Catch::Approx(plain).epsilon(0).margin(0.03);
    CHECK_THAT(carried, is_plain);
    snapshot.carried_bounds = undiscounted;
    wrong_without_discount += is_plain.match(weigh_trips(model, snapshot, query)) ? 0 : 1;
  }
  CHECK(wrong_without_discount > 0);
}

TEST_CASE("A few readings on a large map cost no customization", "[detectors]") {
  const auto extract = shared_file("data/maps/newport.osm.pbf");
  if (!extract) return;
  const Served map(*extract, {});
  traffic::LiveState& state = map.engine().state;
  state.refresh(noon);
  Dice dice(1);
  Measurements readings;
  const auto measure = [&](std::size_t count) {
    while (readings.size() < count) readings.push_back(reading(dice, map.roads(), noon, 10));
    state.apply({.now = noon, .measurements = std::make_shared<Measurements>(readings)});
  };
  measure(3);
  CHECK(state.snapshot()->bounds_are_current);
  state.customize(noon + 59s);
  REQUIRE(state.snapshot()->carried_bounds != nullptr);

  SECTION("The bounds grow old") {
    state.customize(noon + 60s);
  }
  SECTION("More readings add up") {
    for (std::size_t count = 4; count < 60; ++count) measure(count);
    CHECK_FALSE(state.snapshot()->bounds_are_current);
    state.refresh(noon);
  }
  CHECK(state.snapshot()->carried_bounds == nullptr);
  CHECK_FALSE(state.snapshot()->bounds.empty());
}

TEST_CASE("Carried bounds last until an incident goes, or new bounds come", "[detectors]") {
  Dice dice(1);
  const RandomGrid grid(dice, {.column = 250_m, .traffic = "default"});
  const Map map = grid.draw();
  traffic::LiveState& state = map.engine().state;
  const auto measure = [&](std::size_t count) {
    auto readings = std::make_shared<Measurements>();
    while (readings->size() < count) readings->push_back(reading(dice, map.roads(), noon, 200));
    state.apply({.now = noon, .measurements = readings});
  };
  const auto carries = [&] {
    const auto snapshot = state.snapshot();
    return snapshot->carried_bounds && snapshot->carried_bounds->hold_in(*snapshot);
  };
  map.report({.on = grid.walk(dice, 3), .speed = 15_kmh, .id = "old"});
  state.refresh(noon);
  measure(1);
  CHECK(carries());
  measure(2);
  map.report({.on = grid.walk(dice, 3), .speed = 15_kmh, .id = "new"});
  CHECK(carries());
  CHECK_FALSE(state.snapshot()->bounds_are_current);

  SECTION("An incident goes") {
    REQUIRE(state.remove("old"));
  }
  SECTION("New bounds come") {
    state.refresh(noon);
  }
  SECTION("The whole map is faster") {
    measure(500);
  }
  CHECK(state.snapshot()->carried_bounds == nullptr);
}

}  // namespace edsger::test
