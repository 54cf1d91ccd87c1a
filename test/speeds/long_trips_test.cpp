#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/routing/router.hpp"
#include "test/support/files.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

/// A square of streets of random speeds, about 500 m apart, in which every eighth is a main road.
std::string street_grid(Dice& dice, int side) {
  std::string xml = "<osm version='0.6'>";
  for (int node = 0; node < side * side; ++node) {
    const int row = node / side;
    xml += fmt::format("<node id='{}' lon='{}' lat='{}'/>", node + 1, 0.0045 * (node % side),
                       0.0045 * row);
  }
  int ways = 0;
  const auto join = [&](int from, int to, bool is_main) {
    xml += fmt::format(
        "<way id='{}'><nd ref='{}'/><nd ref='{}'/><tag k='highway' v='{}'/>"
        "<tag k='maxspeed' v='{}'/></way>",
        ++ways, from + 1, to + 1, is_main ? "trunk" : "residential",
        (is_main ? 60 : 25) + dice.below(30));
  };
  for (int node = 0; node < side * side; ++node) {
    if (node % side + 1 < side) join(node, node + 1, node / side % 8 == 0);
    if (node + side < side * side) join(node, node + side, node % side % 8 == 0);
  }
  return xml + "</osm>";
}

}  // namespace

TEST_CASE("A long trip through changing speeds loses little by a greedy search", "[speeds]") {
  Dice dice(1);
  const TemporaryFolder folder;
  const Instant now = noon + std::chrono::hours(GENERATE(-6, 6));  // speeds fall, or rise
  const std::filesystem::path extract = folder.write("grid.osm", street_grid(dice, 120));
  const Served map(extract, {});
  const traffic::Model model(
      map.engine().dataset,
      traffic::Profile::load(folder.write(
          "town.toml",
          "format_version = 2\nbased_on = 'everyday'\ntypical.town_junctions_per_km2 = 4")));
  traffic::LiveState state(model);
  state.refresh(now);
  const auto snapshot = state.snapshot();

  constexpr int trips = 20;
  routing::Router router;
  double losses = 0;
  std::size_t greedy_labels = 0;
  std::size_t exact_labels = 0;
  for (int trip = 0; trip < trips; ++trip) {
    const auto near = [&](double lon) {
      return *graph::Coordinate::from_degrees(lon + dice.between(0, 0.06), dice.between(0, 0.53));
    };
    routing::Query query{.locations = {{near(0)}, {near(0.47)}}, .now = now};
    const Seconds greedy = router.route(model, *snapshot, query).duration();
    greedy_labels += router.label_count();
    query.excluded = graph::Edge::ferry;  // there is none, but the search then stays exact
    const double loss = greedy / router.route(model, *snapshot, query).duration() - 1;
    exact_labels += router.label_count();
    CHECK(loss == Approx(0.01).margin(0.0101));
    losses += loss;
  }
  CHECK(losses / trips < 0.005);
  CHECK(2 * greedy_labels < exact_labels);
}

}  // namespace edsger::test
