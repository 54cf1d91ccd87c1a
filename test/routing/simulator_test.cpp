#include <cmath>
#include <numeric>

#include <catch2/catch.hpp>

#include "edsger/routing/router.hpp"
#include "edsger/routing/scenario/solver.hpp"
#include "edsger/routing/simulate.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

namespace edsger::routing {
namespace {

using namespace std::chrono_literals;
using graph::SectionId;
using test::Map;

/// Two hours of rain in five, and two kinds of disruption that are far from rare.
std::string with_storms(const std::string& first_lines = "") {
  return first_lines + R"(
    format_version = 1
    radius = 1
    global = { states = ["dry", "rain"], rates_per_hour = [[0, 2], [3, 0]] }
    [[chain]]
    classes = ["motorway"]
    state = [
      { name = "clear", speed_factor = { dry = 1, rain = 0.8 }, near_speed_factor = 0.6 },
      { name = "queue", onset_per_km_hour = { dry = 0.2, rain = 1 }, mean_minutes = 20, speed_kmh = 20, then = "shut" },
      { name = "shut", onset_per_km_hour = 0.1, mean_minutes = 5, speed_kmh = 0 }]
  )";
}

Map line(const std::string& traffic) {
  return Map::draw("a---b---c", {{"abc", test::motorway_100}},
                   {.column = 1500_m, .traffic = traffic});
}

Experiment experiment_on(const Map& map, char from, char to) {
  return {.trip = {{map.at(from)}, {map.at(to)}},
          .departure = test::noon,
          .incidents = map.engine().state.snapshot()->incidents};
}

Estimate simulated(const Map& map, Initial initial, std::size_t runs = 20000) {
  Experiment experiment = experiment_on(map, 'a', 'c');
  experiment.algorithms = {Algorithm::free_flow};
  return simulate(map.engine().model, experiment, {{initial}, runs}).front().rows.front().seconds;
}

/// A map of sections in a row, for the exact solver. Its hours are seconds and its km metres.
scenario::Scenario as_scenario(const traffic::Model& model) {
  const traffic::Profile& profile = model.profile();
  scenario::Scenario result{.nodes = {"0"},
                            .global = profile.global,
                            .max_disrupted = profile.max_disrupted.value_or(99),
                            .origin = scenario::NodeId(0)};
  for (const SectionId id : model.roads().sections.ids()) {
    const graph::Section& section = model.roads().sections[id];
    result.destination = result.nodes.add("next");
    scenario::Arc arc{"", scenario::NodeId(id.index()), result.destination, section.length_m, {}};
    for (std::size_t global = 0; global < profile.global.size(); ++global) {
      arc.chains.push_back(profile.chains[0].given(global, section.length()));
      arc.kmh.emplace_back();
      for (const auto& [far, near] : profile.chains[0].regimes[global].speeds) {
        arc.kmh.back().push_back({section.mean_speed().count() * far.factor_on(section),
                                  section.mean_speed().count() * near.factor_on(section)});
      }
    }
    for (const SectionId next : model.sections().neighbours(id))
      arc.watch.emplace_back(next.index());
    result.arcs.add(arc);
    result.start.arcs.add(0);
  }
  return result;
}

TEST_CASE("the simulator on a map agrees with the exact solver, also under a cap", "[simulator]") {
  const auto map = line(with_storms(GENERATE("", "max_disrupted = 1", "max_disrupted = 2")));
  const scenario::Scenario same = as_scenario(map.engine().model);
  REQUIRE(same.arcs.size() > 2);
  const scenario::Solver solver(same, {});
  const auto exact = solver.solve(scenario::Algorithm::optimal).hours;
  const auto limit = solver.background().limiting_law();
  const std::array expected{
      std::reduce(exact.begin(), exact.end()) / static_cast<double>(exact.size()),
      std::inner_product(exact.begin(), exact.end(), limit.begin(), 0.0),
      exact[solver.background().start().index()]};
  for (const Initial initial : {Initial::uniform, Initial::limiting, Initial::start}) {
    const Estimate found = simulated(map, initial);
    CHECK(found.mean ==
          Approx(expected.at(static_cast<std::size_t>(initial))).margin(2 * found.margin));
    CHECK(found.margin < 0.015 * found.mean);
  }
}

TEST_CASE("a simulated incident has the closed form", "[simulator]") {
  const auto map = line("format_version = 1\nspillback = { speed_factor = 1, length_m = 0 }");
  const double usual = map.route("a", "c").duration();
  const double length = map.route("b", "c").distance();
  const Speed slow = GENERATE(0_kmh, 15_kmh);
  map.report({.on = "bc", .speed = slow, .mean_remaining = 20min});
  const double delay = std::exp(-usual / 2 / 1200) * (1 - slow.count() * usual / 2 / length) *
                       -std::expm1(-length / slow.count() / 1200) * 1200;
  const Estimate found = simulated(map, Initial::start);
  CHECK(found.mean == Approx(usual + delay).margin(2 * found.margin));
}

TEST_CASE("with nothing left to chance the simulator and the router agree", "[simulator]") {
  const auto map = line(R"(
    format_version = 1
    spillback = { speed_factor = 0.5, length_m = 2000 }
    period = [{ name = "lunch", hours = ["12:02-12:20"], speed_factor = 0.7 }])");
  const double usual = map.route("a", "c").duration();
  const Speed slow = GENERATE(0_kmh, 10_kmh);
  map.report({.on = "bc",
              .speed = slow,
              .starts_in = GENERATE(0s, 400s),
              .ends_in = 15min,
              .kind = "roadworks"});
  const Estimate found = simulated(map, Initial::start, 2);
  CHECK(found.mean == Approx(map.route("a", "c").duration()).margin(0.1));
  CHECK(found.mean > usual + 100);
}

TEST_CASE("a simulated vehicle leaves a closure, but passes no other", "[simulator]") {
  const auto map = Map::draw("a-x-b---c", {{"abc", test::motorway_100}}, {.traffic = "none"});
  map.report({.on = "ab", .kind = "closure"});
  const auto time_from = [&](char origin) {
    return simulate(map.engine().model, experiment_on(map, origin, 'c'), {{Initial::start}, 2})[0]
        .rows[0]
        .seconds.mean;
  };
  CHECK(time_from('x') == Approx(map.route("x", "c").duration()).margin(0.1));
  CHECK(time_from('a') == infinity);
}

TEST_CASE("the limiting law remembers the period before", "[simulator]") {
  const auto map = line(R"(
    format_version = 1
    period = [{ name = "calm", hours = ["11:50-13:00"], onset_factor = 0 }]
    [[chain]]
    classes = ["motorway"]
    state = [{ name = "clear" }, { name = "queue", onset_per_km_hour = 1, mean_minutes = 20 }])");
  const auto outset = traffic::Outset::limiting(map.engine().model, test::noon);
  traffic::Realization sample(outset);
  double share = 0;
  for (int seed = 0; seed < 20000; ++seed) {
    sample.redraw(markov::Random(seed));
    share += sample.stay_at(SectionId(0), test::noon).state / 20000.0;
  }
  const double odds = map.roads().sections.front().length_m / 3000;
  CHECK(share == Approx(odds / (1 + odds) * std::exp(-0.5)).margin(0.012));
}

TEST_CASE("a sample keeps to the cap, in whatever order it is asked about", "[simulator]") {
  const auto map = line(with_storms(GENERATE("max_disrupted = 2", "")));
  const auto outset = traffic::Outset::uniform(map.engine().model, test::noon);
  traffic::Realization forwards(outset);
  traffic::Realization backwards(outset);
  forwards.redraw(markov::Random(1));
  backwards.redraw(markov::Random(1));
  backwards.stay_at(SectionId(2), test::noon + 50h);
  std::size_t most = 0;
  for (Instant time = test::noon; time < test::noon + 40h; time += 10min) {
    const auto states = forwards.conditions_at(time).section_states;
    REQUIRE(states == backwards.conditions_at(time).section_states);
    most = std::max(most, states.size() - std::ranges::count(states, 0));
  }
  CHECK(most == map.engine().model.profile().max_disrupted.value_or(map.roads().sections.size()));
}

TEST_CASE("the forecast allows for a cap", "[simulator]") {
  const auto long_line = [](const std::string& traffic) {
    return Map::draw("a---b---c", {{"abc", test::motorway_100}},
                     {.column = 40_km, .traffic = traffic});
  };
  const auto capped = long_line(with_storms("max_disrupted = 5"));
  const double found = simulated(capped, Initial::start, 200).mean;
  CHECK(capped.route("a", "c").duration() == Approx(found).epsilon(0.04));
  CHECK(long_line(with_storms()).route("a", "c").duration() > 1.5 * found);
}

TEST_CASE("drivers decide again at a junction, with what they see then", "[simulator]") {
  const auto map = Map::draw(
      R"(
      a-----------b-x-y-c-f
                  |     |
                  d-----e
  )",
      {{"abxycf", "highway=primary, oneway=yes"}, {"bdec", "highway=primary, oneway=yes"}},
      {.column = 500_m, .traffic = "none"});
  const double direct = map.route("a", "f").duration();
  const double round = map.route("a", "df").duration();
  const double to_junction = map.route("a", "b").duration();
  map.report({.on = "xy", .speed = 0_kmh, .mean_remaining = 10min});
  const Comparison result =
      simulate(map.engine().model, experiment_on(map, 'a', 'f'), {{Initial::start}, 3000})[0];
  const double still_closed = std::exp(-to_junction / 600);
  const Estimate live = result.rows[1].seconds;
  CHECK(live.mean == Approx(direct + still_closed * (round - direct)).margin(2 * live.margin + 2));
  CHECK(live.margin < 0.03 * (round - direct));
  CHECK(result.rows[2].seconds.mean > live.mean);
  for (const auto& row : result.rows) CHECK(row.loss_percent.mean > 0);
}

TEST_CASE("edsger simulate takes a dataset", "[simulator]") {
  const auto map = Map::draw(R"(
      a---b---c
      |   |   |
      d---e---f
  )",
                             {{"abcfeda", "highway=trunk"}, {"be", "highway=trunk"}},
                             {.column = 1_km, .traffic = "none"});
  const auto run = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"simulate", map.dataset_path(), "--runs", "50"});
    return test::run_edsger(flags);
  };
  CHECK_THAT(run({}).out, Catch::Contains("hindsight") && Catch::Contains("edsger-star"));
  CHECK(run({"--threads", "1"}).out == run({"--threads", "3"}).out);
  CHECK(run({"--global-state", "Rain"}).out != run({"--global-state", "dry"}).out);
  const auto calm = run({"--json", "--traffic", "none", "--from=" + map.coordinates("a"),
                         "--to=" + map.coordinates("f")});
  CHECK(Value::parse_json(calm.out, "output")
            .at("initial")
            .at("limiting")
            .at("hindsight_s")
            .at("mean")
            .number() == Approx(map.route("a", "f").duration()).margin(0.1));
  CHECK(run({"--from=1,1"}).status == 2);
  CHECK(run({"--algorithms", "optimal"}).status == 2);
  CHECK(run({"--from=100,1", "--to=100,2"}).status == 1);
}

}  // namespace
}  // namespace edsger::routing
