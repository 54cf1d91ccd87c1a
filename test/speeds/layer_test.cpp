#include <catch2/catch.hpp>

#include "edsger/routing/corridor/corridor_router.hpp"
#include "edsger/routing/policy/policy.hpp"
#include "edsger/routing/router.hpp"
#include "edsger/routing/segment_speeds.hpp"
#include "edsger/routing/simulate.hpp"
#include "edsger/traffic/live_state.hpp"
#include "src/traffic/pace/road_speeds.hpp"
#include "test/support/plain_search.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using traffic::RoadPaces;

/// Gives each heading the pace that `pace_of(heading, hour of the day)` says.
RoadPaces hourly_paces(const graph::RoadGraph& roads,
                       const std::function<double(graph::Heading, std::size_t)>& pace_of) {
  RoadPaces paces;
  for (std::size_t index = 0; index < 2 * roads.links.size(); ++index) {
    RoadPaces::Curve curve;
    for (std::size_t slot = 0; slot < curve.size(); ++slot) {
      curve[slot] =
          static_cast<float>(pace_of({graph::LinkId(index / 2), index % 2 == 1}, slot / 4 % 24));
    }
    paces.road_of_heading.push_back(paces.roads.add({.curve = paces.curves.add(curve)}));
  }
  return paces;
}

routing::Query trip_on(const Map& map, std::string_view points, Seconds departs_in) {
  routing::Query query{.now = noon, .departs_in = departs_in};
  for (const char point : points) query.locations.push_back({map.at(point)});
  return query;
}

}  // namespace

TEST_CASE("Everything follows the speeds that single roads have by the hour", "[speeds]") {
  const Map map = Map::draw(
      R"(
      s-a---b---c-t
         \     /
          d---e
  )",
      {{"sa", motorway_100}, {"abc", motorway_100}, {"adec", motorway_100}, {"ct", motorway_100}},
      {.column = 1_km, .traffic = "none"});
  const graph::RoadGraph& roads = map.roads();
  // The direct road is a third as fast from 13:00 to 14:00, and the other twice as fast from 15:00.
  const traffic::Model model(map.engine().dataset, traffic::Profile::load("none"),
                             hourly_paces(roads, [&](graph::Heading heading, std::size_t hour) {
                               const auto way =
                                   static_cast<std::int64_t>(roads.way_of(heading.link()).osm_id);
                               if (way == map.way_id("abc")) return hour == 13 ? 3.0 : 1.0;
                               return way == map.way_id("adec") && hour == 15 ? 0.5 : 1.0;
                             }));
  traffic::LiveState state(model);
  if (GENERATE(false, true)) state.refresh(noon);
  const auto snapshot = state.snapshot();

  const double per_km = map.plan("st")->duration().count() / 12;
  const double round_km = 4 + 2 * std::hypot(2, 4);
  const auto [departs_in, seconds, km] = GENERATE_COPY(table<Seconds, double, double>(
      {{0h, 12 * per_km, 12},
       {1h, (4 + round_km) * per_km, 4 + round_km},
       {3h, (4 + round_km / 2) * per_km, 4 + round_km},
       // The last kilometre of the direct road is driven after 13:00.
       {1h - Seconds(9 * per_km), 14 * per_km, 12}}));
  CAPTURE(departs_in.count());
  const routing::Query query = trip_on(map, "st", departs_in);
  const auto about = Approx(seconds).epsilon(0.02);  // turns take a few seconds

  routing::Router router;
  const routing::Route route = router.route(model, *snapshot, query);
  CHECK(route.duration().count() == about);
  CHECK(route.distance() / 1_km == Approx(km).epsilon(0.01));
  CHECK(route.outlook.travel_time.quantile(0.9).count() == about);
  CHECK(router.table(model, *snapshot, query, {{0}, {1}}).cells[0].duration.count() == about);
  routing::CorridorRouter corridors;
  CHECK(find_policy(corridors, model, *snapshot, query, {}).expected.count() == about);

  double fastest = 0;
  routing::for_each_segment_speed(model, *snapshot, noon, departs_in,
                                  [&](const routing::SegmentSpeed& speed) {
                                    fastest = std::max(fastest, speed.expected / speed.free_flow);
                                  });
  CHECK(fastest == Approx(departs_in == 3h ? 2 : 1).epsilon(0.01));
}

TEST_CASE("The distribution follows speeds that change while a vehicle waits", "[speeds]") {
  const Map map = Map::draw("a-b-c---d---e---f",
                            {{"ab", motorway_100}, {"bc", motorway_100}, {"cdef", motorway_100}},
                            {.column = 2_km, .traffic = "none"});
  const traffic::Model model(map.engine().dataset, traffic::Profile::load("none"),
                             hourly_paces(map.roads(), [](graph::Heading, std::size_t hour) {
                               return hour == 12 ? 0.8 : hour == 13 ? 2.0 : 1.0;
                             }));
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 50min});
  const auto snapshot = map.engine().state.snapshot();
  const routing::Route route = routing::Router().route(model, *snapshot, trip_on(map, "af", 0s));

  const auto outset = traffic::Outset::given(model, noon, {});
  traffic::Simulator simulator(outset, snapshot->incidents);
  std::vector<double> times;
  for (unsigned run = 0; run < 40'000; ++run) {
    simulator.redraw(markov::Random(run));
    times.push_back(drive_legs(simulator, route.legs, noon).count());
  }
  std::ranges::sort(times);
  CHECK(route.duration().count() ==
        Approx(std::reduce(times.begin(), times.end()) / 40'000).epsilon(0.015));
  for (std::size_t i = 4000; i < times.size(); i += 2000) {
    CHECK(route.outlook.travel_time.probability_within(Seconds(times[i])) ==
          Approx(static_cast<double>(i) / 40'000).margin(0.02));
  }
}

TEST_CASE("Property 12: routes are the fastest also where roads beat free flow",
          "[speeds][search]") {
  Dice dice(GENERATE(range(0U, 8U)));
  const RandomGrid grid(dice, {.column = 500_m, .traffic = "none"});
  const Map map = grid.draw();
  const graph::RoadGraph& roads = map.roads();
  std::vector<double> drawn(2 * roads.links.size() * 24);
  for (double& pace : drawn) pace = dice.between(0.4, 2.5);
  const traffic::Model model(map.engine().dataset, traffic::Profile::load("none"),
                             hourly_paces(roads, [&](graph::Heading heading, std::size_t hour) {
                               return drawn[heading.index() * 24 + hour];
                             }));
  traffic::LiveState state(model);
  if (dice.chance(0.7)) state.refresh(noon);

  routing::Router router;
  for (int round = 0; round < 60; ++round) {
    const Seconds departure(dice.chance(0.5) ? 0 : dice.between(0, 30'000));
    const graph::EdgeId first(dice.below(roads.first_copy().index()));
    const graph::Heading last =
        roads.edges[graph::EdgeId(dice.below(roads.first_copy().index()))].heading;
    if (last == roads.edges[first].heading) continue;
    const auto finish = [&](graph::EdgeId id, double time) {
      const graph::Edge& edge = roads.edges[id];
      for (double left = Seconds(edge.free_flow).count();;) {
        const double hours = std::floor(time / 3600);
        const double pace = static_cast<float>(
            drawn[edge.heading.index() * 24 + static_cast<std::size_t>(12 + hours) % 24]);
        if (time + left * pace <= 3600 * (hours + 1)) return time + left * pace;
        left -= (3600 * (hours + 1) - time) / pace;
        time = 3600 * (hours + 1);
      }
    };
    double best = infinity;
    for (const auto& [edge, time] : dijkstra(roads, {{finish(first, departure.count()), first}},
                                             [&](graph::EdgeId, const graph::Turn&turn, double at) {
                                               return finish(turn.to,
                                                             at + Seconds(turn.time()).count());
                                             })) {
      if (roads.edges[edge].heading == last) best = std::min(best, time - departure.count());
    }
    const std::array<routing::Waypoint, 2> ends{
        {{.departures = {{roads.edges[first].heading, 0_m}}},
         {.arrivals = {{last, roads.length(last.link())}}}}};
    const auto route =
        router.route(model, *state.snapshot(), {.now = noon, .departs_in = departure}, ends);
    CAPTURE(round, departure.count());
    REQUIRE((route ? route->duration().count() : infinity) == Approx(best).epsilon(1e-6));
  }
}

}  // namespace edsger::test
