#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/graph/section_parts.hpp"
#include "edsger/routing/simulate.hpp"
#include "test/support/random_map.hpp"

namespace edsger::routing {
namespace {

using namespace std::chrono_literals;
using test::Answer;
using test::Map;

/// The paper's second example: the way by d is a little shorter, but that by k can still choose.
Map late_choice(const std::string& traffic) {
  return Map::draw(R"(
                                 l
    s-a-----------k---------------------------b-t
                                 r

                       d
  )",
                   {{"sa", test::motorway_100},
                    {"adb", "highway=motorway, maxspeed=104.3"},
                    {"ak", test::motorway_100},
                    {"klb", test::motorway_100},
                    {"krb", test::motorway_100},
                    {"bt", test::motorway_100}},
                   {.column = 1_km, .traffic = traffic});
}

/// A direct road over bc, and a way round from a.
Map bypass(const std::string& traffic = "default", const std::string& tags_round = "") {
  return Map::draw(R"(
    s---------------a-b--c-d-t

                     u----v
  )",
                   {{"sabcdt", "highway=motorway, maxspeed=100, ref=A1"},
                    {"auvd", "highway=motorway, maxspeed=100, ref=A2" + tags_round}},
                   {.column = 1_km, .traffic = traffic});
}

Answer ask(const Map& map, const std::string& options = "") {
  return map.get(fmt::format("/policy/v1/car/{}?{}", map.coordinates("st"), options));
}

Policy policy_of(const Map& map, const Query& query, const PolicyOptions& options = {}) {
  CorridorRouter router;
  return find_policy(router, map.engine().model, *map.engine().state.snapshot(), query, options);
}

Query trip(const Map& map, char from = 's', char to = 't') {
  return {.locations = {{map.at(from)}, {map.at(to)}}, .now = test::noon};
}

/// The mean of `drive(simulator)` over samples that are the same for every call.
double simulated(const Map& map, unsigned runs, const auto& drive) {
  const auto outset = traffic::Outset::given(map.engine().model, test::noon, {});
  traffic::Simulator simulator(outset, map.engine().state.snapshot()->incidents);
  double total = 0;
  for (unsigned run = 0; run < runs; ++run) {
    simulator.redraw(markov::Random(run));
    total += drive(simulator).count();
  }
  return total / runs;
}

double by_rules(const Map& map, const Policy& policy, unsigned runs, Seconds departs_in = 0s) {
  return simulated(map, runs, [&](auto& simulator) {
    return drive_policy(simulator, policy, test::noon + departs_in);
  });
}

}  // namespace

TEST_CASE("A rule goes round an incident only if it has not cleared", "[policy]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const Map map = bypass(traffic);
  const double direct = map.route("s", "t").duration();
  const double round = map.route("s", "ut").duration();
  const double to_fork = map.route("s", "a").duration();
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 20min, .id = "crash"});
  const Answer answer = ask(map);
  const Value& policy = answer.json.at("policy");
  const double still_there = std::exp(-to_fork / 1200);
  CHECK(policy.at("method").string() == "value-iteration");
  CHECK(policy.at("expected_duration").number() < policy.at("fixed_route_duration").number());
  if (traffic == "none") {
    CHECK(policy.at("expected_duration").number() ==
          Approx(direct + still_there * (round - direct)).margin(0.3));
    CHECK(policy.at("fixed_route_duration").number() == Approx(round).margin(0.3));
  }

  REQUIRE(policy.at("decisions").items().size() == 1);
  const Value& decision = policy.at("decisions").items()[0];
  CHECK(traffic::read_coordinate(decision.at("location")) == map.at('a'));
  REQUIRE(decision.at("rules").items().size() == 1);
  const Value& rule = decision.at("rules").items()[0];
  CHECK(rule.at("text").string() == "If incident crash on A1 has not cleared, take A2 (right)");
  CHECK(rule.at("probability").number() == Approx(still_there).margin(1e-3));
  const Value& taken = answer.json.at("corridor").at("features").items()[rule.at("take").integer()];
  CHECK(taken.at("properties").at("name").string() == "A2");
  CHECK(taken.at("properties").at("probability").number() == Approx(still_there).margin(1e-3));
}

TEST_CASE("Over its budget, a policy falls back on EDSGER* and says so", "[policy]") {
  const Map map = bypass();
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 20min});
  const Answer answer = ask(map, "max_states=1");
  CHECK(answer.json.at("policy").at("method").string() == "edsger-star");
  CHECK(answer.json.at("policy").at("expected_duration").number() ==
        Approx(map.route("s", "t").duration()).margin(0.2));
  for (const char* wrong : {"max_states=0", "epsilon=2", "algorithm=live", "budget=1"}) {
    CHECK(ask(map, wrong).status == 400);
  }
  CHECK(map.get("/policy/v1/car/" + map.coordinates("ss")).status == 200);
}

TEST_CASE("No rule takes a road that the trip may not use, or that has hours", "[policy]") {
  const auto [tags, options, decisions] = GENERATE(table<std::string, std::string, std::size_t>(
      {{", toll=yes", "", 1},
       {", toll=yes", "exclude=toll", 0},
       {"", "avoid=way(2)", 0},
       {", access:conditional=no @ (20:00-22:00)", "", 0}}));
  CAPTURE(tags, options);
  // The way round beats waiting at the fork, but not so often that a fixed route takes it.
  const Map map = bypass("default", tags);
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 6min});
  REQUIRE(map.route("s", "t").via() == "sabcdt");
  const Answer answer = ask(map, options);
  const Value& policy = answer.json.at("policy");
  CHECK(policy.at("decisions").items().size() == decisions);
  CHECK((policy.at("expected_duration").number() < map.route("s", "t").duration() - 1) ==
        (decisions > 0));
}

TEST_CASE("A policy leaves an avoided area that it starts in", "[policy]") {
  const Map map = bypass();
  const graph::Coordinate start = map.at('s');
  const std::string avoid =
      fmt::format("avoid=polygon({0},{1};{2},{1};{2},{3};{0},{3})", start.lon() - 0.01,
                  start.lat() - 0.01, start.lon() + 0.01, start.lat() + 0.01);
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 20min});
  CHECK(ask(map, avoid).json.at("policy").at("expected_duration").number() ==
        ask(map).json.at("policy").at("expected_duration").number());
}

TEST_CASE("A policy keeps the choice open where a route does not", "[policy]") {
  const Map map = late_choice(R"(
    format_version = 1
    [[chain]]
    classes = ["motorway"]
    state = [{ name = "clear" },
             { name = "slow", onset_per_km_hour = 0.01, mean_minutes = 60, speed_kmh = 10 }])");
  const Route fixed = Router().route(map.engine().model, {}, trip(map));
  REQUIRE(map.route("s", "t").via() == "sadbt");
  const Policy policy = policy_of(map, trip(map));
  CHECK(std::ranges::count(policy.route.shape(map.roads()), map.at('k')) == 1);
  CHECK(policy.expected < fixed.outlook.mean);
  const double achieved = by_rules(map, policy, 10000);
  CHECK(achieved == Approx(policy.expected.count()).epsilon(0.01));
  CHECK(achieved <
        simulated(
            map, 10000,
            [&](auto& simulator) { return drive_legs(simulator, fixed.legs, test::noon); }));
}

TEST_CASE("Following the rules takes the stated time", "[policy]") {
  std::size_t with_rules = 0;
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const test::RandomGrid grid(dice, {.column = 400_m, .traffic = "default"});
    const Map map = grid.draw();
    for (int i = 0; i < 12; ++i) {
      test::Report report{.on = grid.walk(dice, 3), .id = std::to_string(i)};
      report.speed = dice.chance(0.3) ? 0_kmh : kmh(dice.between(3, 20));
      if (dice.chance(0.6)) report.mean_remaining = Seconds(dice.between(120, 900));
      if (!report.mean_remaining && dice.chance(0.5)) report.ends_in = 3h;
      map.report(report);
    }
    Query query = trip(map, grid.nodes[dice.below(4)], grid.nodes.rbegin()[dice.below(4)]);
    query.departs_in = seed % 4 == 0 ? 300s : 0s;
    if (map.route(std::string(1, map.node_at(query.locations[0].point)),
                  std::string(1, map.node_at(query.locations[1].point)))
            .status != 200) {
      continue;
    }
    const Policy policy = policy_of(map, query);
    // The simulator's own error is then a quarter of the bound.
    const double runs =
        std::pow(policy.route.outlook.travel_time.stddev() / policy.expected / 0.0025, 2);
    CHECK(by_rules(map, policy, static_cast<unsigned>(std::clamp(runs, 4e3, 1e5)),
                   query.departs_in) == Approx(policy.expected.count()).epsilon(0.01));
    with_rules += std::ranges::any_of(policy.branches, [](auto& b) { return !b.rules.empty(); });
  }
  CHECK(with_rules >= 8);
}

TEST_CASE("A live state that no reduction would keep is still followed", "[policy]") {
  const Map map = bypass();
  traffic::Snapshot jammed;
  jammed.conditions.section_states.resize(map.roads().sections.size());
  const graph::Snap snap = snap_location(map.engine().dataset, {map.at('c')}, 0).snap;
  const graph::Stretch after_c{{snap.link, false}, snap.offset, snap.offset + 1_m};
  jammed.conditions.section_states[section_parts(map.roads(), after_c).front().section] = 1;
  CorridorRouter router;
  const Policy policy = find_policy(router, map.engine().model, jammed, trip(map), {.epsilon = 1});
  CHECK(policy.reduction.followed > 0);
  CHECK(policy.expected < policy.expected_without_rules);

  const auto outset = traffic::Outset::given(map.engine().model, test::noon, jammed.conditions);
  traffic::Simulator simulator(outset, jammed.incidents);
  Seconds total(0);
  for (unsigned run = 0; run < 2000; ++run) {
    simulator.redraw(markov::Random(run));
    total += drive_policy(simulator, policy, test::noon);
  }
  CHECK(total.count() / 2000 == Approx(policy.expected.count()).epsilon(0.01));
}

}  // namespace edsger::routing
