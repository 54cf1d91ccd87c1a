#include <catch2/catch.hpp>

#include "test/agreement/busy_day.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

/// Accidents and queues that are reported by their heads alone, on the roads of random trips.
std::vector<traffic::IncidentReport> queues_on_busy_roads(const Served& map, BusyDay& day,
                                                          std::size_t count) {
  std::vector<traffic::IncidentReport> reports;
  while (reports.size() < count) {
    std::vector<graph::Coordinate> line;
    map.roads().append_shape(day.road_on(day.trip(), 20_m).front(), line);
    if (line.size() < 2) continue;
    reports.push_back({.id = std::to_string(reports.size()),
                       .kind = reports.size() % 3 == 0 ? traffic::IncidentKind::accident
                                                       : traffic::IncidentKind::congestion,
                       .place = traffic::IncidentReport::Spot{
                           line.back(), bearing(line[line.size() - 2], line.back())}});
  }
  return reports;
}

}  // namespace

TEST_CASE("A table among 300 queues keeps its promise with little search", "[agreement][maps]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  if (!extract) return;
  const Instant now = noon + 5h + 7min;
  const Served map(*extract, {.traffic = "default", .now = now});
  BusyDay day(map, now, 1);
  traffic::LiveState& state = map.engine().state;
  REQUIRE(state.report(queues_on_busy_roads(map, day, 300), now).size() < 5);
  state.refresh(now);
  const auto snapshot = state.snapshot();
  const traffic::Model& model = map.engine().model;

  std::vector<std::size_t> all(70);
  std::iota(all.begin(), all.end(), 0);
  routing::Query query{.now = now};
  while (query.locations.size() < all.size()) query.locations.push_back({day.point()});
  routing::Router router;
  const routing::Table table = router.table(model, *snapshot, query, {all, all});
  const double labels_of_a_cell =
      static_cast<double>(router.label_count()) / static_cast<double>(table.cells.size());

  constexpr int samples = 1000;
  int rough = 0;
  double labels_of_a_route = 0;
  for (int sample = 0; sample < samples; ++sample) {
    const std::size_t cell = day.dice.below(table.cells.size());
    const routing::Query pair{
        .locations = {query.locations[cell / all.size()], query.locations[cell % all.size()]},
        .now = now};
    const double route = router.route(model, *snapshot, pair).duration().count();
    labels_of_a_route += static_cast<double>(router.label_count()) / samples;
    CAPTURE(cell);
    CHECK(table.cells[cell].duration.count() == Approx(route).epsilon(0.1));
    rough += table.cells[cell].duration.count() == Approx(route).epsilon(0.02) ? 0 : 1;
  }
  CHECK(rough <= samples / 100);
  CHECK(labels_of_a_cell < labels_of_a_route / 50);
}

}  // namespace edsger::test
