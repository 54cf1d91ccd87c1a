#include <catch2/catch.hpp>

#include "edsger/routing/router.hpp"
#include "src/routing/search/cost_rules.hpp"
#include "src/traffic/measured/neighbours.hpp"
#include "test/detectors/motorway.hpp"
#include "test/support/plain_search.hpp"
#include "test/support/program.hpp"
#include "test/support/random_map.hpp"

// Properties 9 to 12 of docs/detectors.md, and the paper's states as detectors see them.

namespace edsger::test {

TEST_CASE("One queue is one process, in whatever form it comes", "[detectors]") {
  const std::string traffic = GENERATE("none", "default");
  const double speed = GENERATE(20, 35);
  const Seconds departs_in = GENERATE(Seconds(0s), Seconds(30min));
  const Motorway map(traffic);
  const double clear = map.mean(departs_in);
  std::vector<routing::Outlook> outlooks;
  for (const std::string& form :
       {map.jam(speed), Motorway::segments(speed), map.detectors(speed)}) {
    REQUIRE(reason(put(map, "s", form)).empty());
    CHECK(map.speed_now() == Approx(speed).epsilon(0.01));
    outlooks.push_back(map.outlook(departs_in));
    map.send({"DELETE", "/feeds/v1/s"});
    CHECK(map.mean(departs_in) == clear);
  }
  const auto p90 = [](const routing::Outlook& of) { return of.travel_time.quantile(0.9).count(); };
  for (const routing::Outlook& outlook : outlooks) {
    CHECK(outlook.mean.count() > 1.15 * clear);
    CHECK(p90(outlook) > 1.03 * outlook.mean.count());
    CHECK(outlook.mean.count() == Approx(outlooks[0].mean.count()).epsilon(0.01));
    CHECK(p90(outlook) == Approx(p90(outlooks[0])).epsilon(0.02));
  }
  CHECK(ids(map).empty());
}

TEST_CASE("An incident and the slow detectors inside it are one cause", "[detectors]") {
  const Motorway map(GENERATE("none", "default"));
  const auto report = [&] { map.report({.on = "Ft", .speed = 20_kmh, .mean_remaining = 10min}); };
  report();
  const double alone = map.mean(15min);
  put(map, "s", map.detectors(21));
  CHECK(map.mean(15min) == Approx(alone).epsilon(0.005));
  map.send({"DELETE", "/incidents/v1/Ft"});
  CHECK(map.speed_now() == Approx(21).epsilon(0.01));
  report();
  CHECK(map.mean(15min) == Approx(alone).epsilon(0.005));
  put(map, "s", map.detectors(8));
  CHECK(map.speed_now() == Approx(8).epsilon(0.01));
}

TEST_CASE("A measured speed that is typical changes nothing", "[detectors]") {
  const Motorway map(GENERATE("none", "default"));
  const routing::Outlook before = map.outlook(20min);
  REQUIRE(applied_by(put(map, "s", Motorway::segments(map.speed_now()))) == 40);
  const routing::Outlook after = map.outlook(20min);
  CHECK(after.mean.count() == Approx(before.mean.count()).epsilon(0.002));
  CHECK(after.travel_time.quantile(0.9).count() ==
        Approx(before.travel_time.quantile(0.9).count()).epsilon(0.005));
  CHECK(map.engine().state.snapshot()->conditions.global_state == 0);
  CHECK(map.engine().state.snapshot()->conditions.section_states.empty());
}

TEST_CASE("A measurement fades, grows less sure, and stops counting", "[detectors]") {
  const Motorway map;
  const double clear = map.mean();
  const double speed = GENERATE(30, 140);
  put(map, "s", map.detectors(speed));
  CHECK((map.mean() < clear) == (speed > 100));
  double excess = infinity;
  for (const Seconds departs_in : {0min, 20min, 60min, 180min}) {
    const double next = std::abs(map.mean(departs_in) - clear);
    CHECK((0 < next && next < excess));
    excess = next;
  }
  CHECK(map.mean(12h) == Approx(clear));
  const auto doubt = [&](Seconds departs_in) {
    const routing::Outlook outlook = map.outlook(departs_in);
    return outlook.travel_time.quantile(0.9) / outlook.mean;
  };
  CHECK(doubt(0s) < doubt(30min));
  map.engine().state.expire(noon + 59min);
  CHECK(map.engine().state.snapshot()->measured != nullptr);
  map.engine().state.expire(noon + 61min);
  CHECK(map.mean() == clear);
}

TEST_CASE("Under measured speeds the search agrees with plain Dijkstra", "[detectors]") {
  Dice dice(GENERATE(range(0U, 12U)));
  const RandomGrid grid(dice, {.column = 250_m, .traffic = "none"});
  const Map map = grid.draw();
  const graph::RoadGraph& roads = map.roads();
  auto measurements = std::make_shared<std::vector<traffic::Measurement>>();
  for (const graph::Edge& edge : roads.edges) {
    for (std::size_t left = dice.below(4); left > 0; --left) {
      const Metres from = edge.length() * dice.between(0, 0.6);
      measurements->push_back({{edge.heading, from, from + edge.length() * 0.4},
                               noon - Seconds(dice.between(0, 1800)),
                               kmh(dice.chance(0.5) ? dice.between(5, 40) : dice.between(120, 240)),
                               {},
                               traffic::EarlierSpeeds().with(kmh(dice.between(5, 240)),
                                                             Seconds(dice.between(0, 900)))});
    }
  }
  traffic::LiveState& state = map.engine().state;
  state.refresh(noon);
  state.apply({.now = noon, .measurements = measurements});
  for (int trip = 0; trip < 40; ++trip) {
    if (trip == 20) state.refresh(noon);
    const std::string ends{dice.pick(grid.nodes), dice.pick(grid.nodes)};
    const Seconds departs_in(dice.chance(0.5) ? 0 : dice.between(0, 4000));
    const auto route = map.plan(ends, departs_in);
    if (!route || route->legs[0].drives.size() < 2) continue;
    const auto snapshot = state.snapshot();
    routing::Pricing pricing;
    pricing.reset(map.engine().model, *snapshot, noon);
    routing::ExpectedRule rule(map.engine().model, *snapshot->incidents, pricing);
    const auto drive = [&](graph::EdgeId edge, Metres from, Metres to, Seconds time) {
      routing::Label label{.time = time};
      rule.drive(label, roads.edges[edge], from, to);
      return label.time.count();
    };
    // From the end of the route's first edge to the end of its last but one.
    const std::vector<routing::Drive>& drives = route->legs[0].drives;
    const double start =
        drive(drives[0].edge, drives[0].from, drives[0].to, departs_in + drives[0].turn);
    double own = start;
    for (const routing::Drive& each : std::span(drives).subspan(1, drives.size() - 2))
      own = drive(each.edge, each.from, each.to, Seconds(own) + each.turn);
    const auto best = dijkstra(
        roads, {{start, drives[0].edge}}, [&](graph::EdgeId, const graph::Turn& turn, double time) {
          return drive(turn.to, 0_m, roads.edges[turn.to].length(), Seconds(time) + turn.time());
        });
    CAPTURE(ends, trip);
    CHECK(own == Approx(best.at(drives[drives.size() - 2].edge)).margin(0.05));
    const Answer table = map.get(fmt::format("/table/v1/car/{}?depart_at={}", map.coordinates(ends),
                                             (noon + departs_in).time_since_epoch().count()));
    CHECK(table.json.at("durations").items()[0].items()[1].number() ==
          Approx(route->duration().count()).margin(0.15));
  }
}

TEST_CASE("The means over the neighbours agree with a sum over every metre", "[detectors]") {
  Dice dice(GENERATE(range(0U, 5U)));
  std::vector<traffic::ChainLink> links;
  std::vector<traffic::Deviation> deviations;
  std::vector<traffic::Deviation> by_metre;
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < 30; ++i) {
    const std::size_t length = 20 * (1 + dice.below(40));
    const std::size_t gap = dice.chance(0.3) ? dice.below(300) : 0;
    links.push_back({Metres(double(length)),
                     i < 29 ? traffic::ChainLink::LinkId(i + 1) : traffic::ChainLink::LinkId(),
                     Metres(double(gap))});
    deviations.push_back({float(dice.between(-1, 2)), float(dice.between(-1, 1))});
    starts.push_back(by_metre.size());
    by_metre.insert(by_metre.end(), length, deviations.back());
    by_metre.insert(by_metre.end(), gap, {});
  }
  const auto means =
      traffic::Neighbours(links, {.reach_ahead = 2_km, .reach_behind = 700_m}).around(deviations);
  for (std::size_t i = 0; i < links.size(); ++i) {
    std::array<double, 3> sums{};
    constexpr int points = 10;
    for (int point = 0; point < points; ++point) {
      const double place = double(starts[i]) + links[i].length.count() * (point + 0.5) / points;
      for (double metre = 0.5; const auto& [ratio, trend] : by_metre) {
        const double away = metre++ - place;
        const double near = std::exp(away > 0 ? -away / 2000 : away / 700) / 2700 / points;
        const double far = std::exp(-std::abs(away) / 15'000) / 30'000 / points;
        sums = {sums[0] + ratio * near, sums[1] + std::max(ratio, 0.0F) * far,
                sums[2] + trend * far};
      }
    }
    CHECK(means[i].neighbours == Approx(sums[0]).margin(1e-3));
    CHECK(means[i].slow_region == Approx(sums[1]).margin(1e-3));
    CHECK(means[i].trend == Approx(sums[2]).margin(1e-3));
  }
}

TEST_CASE("Fed the sections' states, the server does as `edsger solve`", "[detectors]") {
  const auto map = Map::draw(
      R"(
      a-------b-------c---f
              d-------e
  )",
      {{"ab", motorway_100}, {"bc", motorway_100}, {"bdec", motorway_100}, {"cf", motorway_100}},
      {.column = 200_m, .traffic = R"(
      format_version = 1
      radius = 1
      [[chain]]
      classes = ["motorway"]
      state = [{ name = "clear", near_speed_kmh = 80 },
               { name = "jam", onset_per_km_hour = 0.2, mean_minutes = 6, speed_kmh = 25, near_speed_kmh = 15 }]
  )"});
  REQUIRE(map.roads().sections.size() == 4);
  struct Arc {
    std::string id;
    double km;
    std::vector<std::size_t> watched;
  };
  const std::vector<Arc> arcs{
      {"ab", 1.6, {1, 2}}, {"bc", 1.6, {3}}, {"bdec", 2.4, {3}}, {"cf", 0.8, {}}};
  const unsigned jammed = GENERATE(range(0U, 16U));
  const auto is_jammed = [&](std::size_t arc) { return jammed >> arc & 1; };
  std::string speeds = "from_osm_id,to_osm_id,state\n";
  Words chains, records, states;
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    const auto& [id, km, watched] = arcs[i];
    for (std::size_t node = 1; node < id.size(); ++node)
      speeds += fmt::format("{},{},{}\n", int{id[node - 1]}, int{id[node]},
                            is_jammed(i) != 0 ? "jam" : "clear");
    Words names;
    for (const std::size_t other : watched) names.push_back('"' + arcs[other].id + '"');
    chains.push_back(fmt::format(R"("{}": [[[0, {}], [10, 0]]])", id, 0.2 * km));
    records.push_back(fmt::format(
        R"({{"id": "{0}", "from": "{1}", "to": "{2}", "km": {3}, "chain": "{0}", "watch": [{4}], "kmh": [[[100, 80], [25, 15]]]}})",
        id, id.front(), id.back(), km, fmt::join(names, ",")));
    states.push_back(fmt::format(R"("{}": {})", id, is_jammed(i)));
  }
  const TemporaryFolder folder;
  const std::string scenario = fmt::format(
      R"({{"chains": {{{}}}, "arcs": [{}], "origin": "a", "destination": "f", "start": {{"arcs": {{{}}}}},
           "paths": [["ab", "bc", "cf"], ["ab", "bdec", "cf"]]}})",
      fmt::join(chains, ","), fmt::join(records, ","), fmt::join(states, ","));
  const Value solved = Value::parse_json(
      run_edsger({"solve", folder.write("s.json", scenario), "--algorithms", "edsger-star"}).out,
      "solve");
  const bool goes_round =
      solved.at("algorithms").at("edsger-star").at("path").items()[1].string() == "bdec";

  REQUIRE(reason(put(map, "s", speeds)).empty());
  const RouteAnswer answer = map.route("a", "f");
  CAPTURE(jammed);
  CHECK(answer.via() == (goes_round ? "abdecf" : "abcf"));
  const double turns =
      answer.route().at("reliability").at("free_flow").number() - answer.distance() * 0.036;
  CHECK(answer.duration() - turns ==
        Approx(3600 * solved.at("paths").items()[goes_round ? 1 : 0].at("mean_hours").number())
            .epsilon(0.01));
}

}  // namespace edsger::test
