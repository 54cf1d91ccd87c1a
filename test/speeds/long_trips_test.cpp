#include <numeric>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/routing/router.hpp"
#include "test/support/files.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

/// A square of streets of random speeds, in which every eighth is a main road. Some blocks of those
/// may have a low bridge.
std::string street_grid(Dice& dice, int side, double degrees_apart, double low_share = 0) {
  std::string xml = "<osm version='0.6'>";
  for (int node = 0; node < side * side; ++node) {
    const int row = node / side;
    xml += fmt::format("<node id='{}' lon='{}' lat='{}'/>", node + 1, degrees_apart * (node % side),
                       degrees_apart * row);
  }
  int ways = 0;
  const auto join = [&](int from, int to, bool is_main) {
    const bool is_low = is_main && low_share > 0 && dice.chance(low_share);
    xml += fmt::format(
        "<way id='{}'><nd ref='{}'/><nd ref='{}'/><tag k='highway' v='{}'/>"
        "<tag k='maxspeed' v='{}'/>{}</way>",
        ++ways, from + 1, to + 1, is_main ? "trunk" : "residential",
        (is_main ? 60 : 25) + dice.below(30), is_low ? "<tag k='maxheight' v='3.5'/>" : "");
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
  const std::filesystem::path extract = folder.write("grid.osm", street_grid(dice, 120, 0.0045));
  const Served map(extract, {.traffic = "none"});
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

TEST_CASE("A request's own height does not cost it the best route", "[speeds]") {
  Dice dice(3);
  const TemporaryFolder folder;
  const Served map(
      folder.write("grid.osm", street_grid(dice, 120, 0.0045, 0.05)),
      {.traffic = "format_version = 2\nbased_on = 'everyday'\ntypical.town_junctions_per_km2 = 4"});
  map.engine().state.refresh(noon);
  int detours = 0;
  for (int trip = 0; trip < 20; ++trip) {
    const std::string ends =
        fmt::format("{:.5f},{:.5f};{:.5f},{:.5f}", dice.between(0, 0.06), dice.between(0, 0.53),
                    dice.between(0.47, 0.53), dice.between(0, 0.53));
    const auto seconds = [&](std::string_view options) {
      return RouteAnswer{map.get(fmt::format("/route/v1/car/{}?overview=false&{}", ends, options))}
          .duration();
    };
    // There is no ferry, but the search then stays exact.
    const double best = seconds("height=4&exclude=ferry");
    CHECK(seconds("height=4") == Approx(best).epsilon(0.001));
    detours += best > 1.02 * seconds("") ? 1 : 0;
  }
  CHECK(detours > 10);
}

TEST_CASE("On a large map the bounds last for a table whose trips take many hours", "[speeds]") {
  constexpr int side = 17;
  constexpr double apart = 0.1;  // degrees, so the map is 250 km across
  Dice dice(2);
  const TemporaryFolder folder;
  const Served map(folder.write("grid.osm", street_grid(dice, side, apart)), {.traffic = "none"});
  const traffic::Model model(map.engine().dataset, traffic::Profile::load("default"));
  const auto anywhere = [&] {
    return *graph::Coordinate::from_degrees(apart * static_cast<double>(dice.below(side)),
                                            dice.between(0, apart * (side - 1)));
  };
  traffic::LiveState state(model);
  std::vector<traffic::IncidentReport> works;
  while (works.size() < 60) {
    works.push_back({.id = std::to_string(works.size()),
                     .place = graph::OsmWayId(1 + std::ssize(works) * 9),
                     .speed = 10_kmh,
                     .mean_remaining = 6h});
  }
  REQUIRE(state.report(works, noon).empty());
  const auto unbounded = state.snapshot();
  state.refresh(noon);
  const auto snapshot = state.snapshot();
  CHECK(snapshot->bounds.back().until > noon + 8h);

  routing::Query query{.now = noon};
  std::vector<std::size_t> all(21);
  std::iota(all.begin(), all.end(), 0);
  while (query.locations.size() < all.size()) query.locations.push_back({anywhere()});
  routing::Router router;
  const routing::Table table = router.table(model, *snapshot, query, {all, all});
  CHECK(std::ranges::max(table.cells, {}, &routing::Table::Cell::duration).duration > 4h);
  std::size_t rough_cells = 0;
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    // The plain search has no bounds that know of the incidents.
    const routing::Query pair{
        .locations = {query.locations[cell / all.size()], query.locations[cell % all.size()]},
        .now = noon,
        .excluded = graph::Edge::ferry};
    const double best = router.route(model, *unbounded, pair).duration().count();
    const double found = table.cells[cell].duration.count();
    CHECK(found == Approx(best).epsilon(0.03));
    rough_cells += found == Approx(best).epsilon(0.01) ? 0 : 1;
  }
  CHECK(rough_cells < table.cells.size() / 20);
}

}  // namespace edsger::test
