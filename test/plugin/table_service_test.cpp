#include <catch2/catch.hpp>

#include "test/plugin/block.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {

TEST_CASE("A table on one segment of a one-way ring, and its options", "[osrm][table]") {
  const auto map = Map::draw("aq-pb   x-y\n|   |\nd---c", {{"abcda", one_way}, {"xy", street}});
  const Answer all = table_of(map, "qpx");
  CHECK(cell(all, "distances", 0, 1) == Approx(50).margin(0.1));
  CHECK(cell(all, "distances", 1, 0) == Approx(350).margin(0.1));
  CHECK(cell(all, "distances", 1, 1) == 0);
  CHECK(cell(all, "durations", 0, 2) == -1);
  CHECK(all.json.at("sources").items().size() == 3);

  const Answer some = table_of(
      map, "qpx", "sources=1&destinations=2;0&fallback_speed=5&scale_factor=2&skip_waypoints=true");
  CHECK(cell(some, "durations", 0, 0) == Approx(2 * 125 / 5.0).margin(0.1));
  CHECK(cell(some, "durations", 0, 1) == Approx(2 * cell(all, "durations", 1, 0)).margin(0.2));
  CHECK(some.json.at("fallback_speed_cells").items().size() == 1);
  CHECK(some.json.find("sources") == nullptr);
  CHECK(table_of(map, "qp", "sources=2").code() == "InvalidOptions");
  CHECK(table_of(map, "qp", "scale_factor=0").code() == "InvalidOptions");
  CHECK(table_of(map, std::string(1001, 'q')).code() == "TooBig");
}

TEST_CASE("Every cell of a table is the route, before and after incidents", "[osrm][table]") {
  Dice dice(GENERATE(range(0U, 3U)));
  const RandomGrid grid(dice, {.column = 1500_m});
  const Map map = grid.draw();
  const std::string options = "algorithm=" + std::string(GENERATE("edsger-star", "live"));
  // A route's distribution may correct the search, which is all that most cells have.
  const double tolerance = options.ends_with("live") ? 0 : 0.01;
  const auto agreed_total = [&] {
    const Answer table = table_of(map, grid.nodes, options);
    double total = 0;
    for (std::size_t i = 0; i < grid.nodes.size() * grid.nodes.size(); i += 13) {
      const std::size_t row = i / grid.nodes.size();
      const std::size_t column = i % grid.nodes.size();
      const RouteAnswer route =
          map.route(grid.nodes.substr(row, 1), grid.nodes.substr(column, 1), options);
      CAPTURE(row, column);
      REQUIRE(cell(table, "durations", row, column) ==
              Approx(route.status == 200 ? route.duration() : -1).margin(0.11).epsilon(tolerance));
      total += cell(table, "durations", row, column);
    }
    return total;
  };
  const double before = agreed_total();
  for (int i = 0; i < 15; ++i) {
    map.report({.on = grid.walk(dice, 3),
                .speed = i % 5 == 0 ? 0_kmh : 10_kmh,
                .mean_remaining = Seconds(dice.between(300, 5000)),
                .id = std::to_string(i)});
  }
  const double after = agreed_total();
  CHECK(after != Approx(before));
  map.engine().state.refresh(noon);
  CHECK(agreed_total() == Approx(after));
}

TEST_CASE("Two updates both apply, and then the one that has not expired", "[osrm][table]") {
  const auto map = Map::draw("a---b---c", {{"abc", street}});
  const double usual = map.plan("bc", 2h).value().duration().count();
  map.report({.on = "ab", .speed = 20_kmh, .ends_in = 3h});
  map.report({.on = "bc", .speed = 10_kmh, .ends_in = 1h});
  CHECK(cell(table_of(map, "ac"), "durations", 0, 1) == Approx(18 + 36).margin(0.1));
  CHECK(cell(table_of(map, "ac", "depart_at=2026-03-10T14:00Z"), "durations", 0, 1) ==
        Approx(18 + usual).margin(0.1));
}

}  // namespace edsger::test
