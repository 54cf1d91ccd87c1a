#include "src/graph/match/matcher.hpp"

#include <catch2/catch.hpp>

#include "test/match/driving.hpp"
#include "test/match/plain_matcher.hpp"

namespace edsger::test {
namespace {

using graph::Fix;
using graph::Join;

/// Matches, and checks what match.hpp promises.
graph::Match checked_match(const Served& map, std::span<const Fix> fixes,
                           const graph::MatchOptions& options = {},
                           std::span<const graph::FixHint> hints = {}) {
  const graph::RoadGraph& roads = map.roads();
  graph::Match match = graph::Matcher().match(map.engine().dataset, fixes, options, hints);
  bool sound = match.path.empty() || match.path.front().join == Join::start;
  for (std::size_t i = 0; sound && i < match.path.size(); ++i) {
    const graph::PathEdge& step = match.path[i];
    const graph::Edge& edge = roads.edges[step.edge];
    sound = 0_m <= step.from && step.from <= step.to && step.to <= edge.length();
    if (step.join == Join::start) continue;
    const graph::PathEdge& before = match.path[i - 1];
    const graph::Edge& left = roads.edges[before.edge];
    sound = sound && (step.join == Join::u_turn
                          ? edge.heading == left.heading.reversed() &&
                                std::abs((before.to + step.from - edge.length()).count()) < 0.01
                          : step.from == 0_m && before.to == left.length() &&
                                std::ranges::count(roads.turns[before.edge], step.edge,
                                                   &graph::Turn::to) == 1);
  }
  for (const graph::MatchedFix& fix : match.fixes) {
    const graph::PathEdge& step = match.path.at(fix.path_index);
    sound = sound && step.from <= fix.offset && fix.offset <= step.to &&
            fix.time == fixes[fix.fix].time;
  }
  REQUIRE(sound);
  REQUIRE(std::ranges::is_sorted(match.fixes, {}, [](const graph::MatchedFix& fix) {
    return std::pair(fix.path_index, fix.offset);
  }));
  return match;
}

std::string matched_points(const Map& map, std::span<const Fix> fixes) {
  return points_passed(map, checked_match(map, fixes));
}

std::vector<Fix> blurred(std::vector<Fix> fixes, Metres noise, Dice& dice) {
  for (Fix& fix : fixes) fix.point = with_noise(fix.point, noise, dice);
  return fixes;
}

/// A fix on each edge, or on every other, of a random walk along the turns.
std::vector<Fix> wander(const graph::RoadGraph& roads, Seconds per_edge, Dice& dice) {
  std::vector<Fix> fixes;
  graph::EdgeId id(dice.below(roads.first_copy().index()));
  for (int step = 0; step < 10 && !roads.turns[id].empty(); ++step) {
    const graph::Edge& edge = roads.edges[id];
    std::vector<graph::Coordinate> line;
    roads.append_shape({edge.heading, 0_m, edge.length() * dice.between(0.05, 0.95)}, line);
    if (dice.chance(0.7))
      fixes.push_back({with_noise(line.back(), 10_m, dice), noon + step * per_edge});
    id = dice.pick(roads.turns[id]).to;
  }
  return fixes;
}

}  // namespace

TEST_CASE("The matcher finds the cheapest match, as plain Viterbi does", "[match]") {
  int compared = 0;
  int same_with_the_beam = 0;
  int with_outliers = 0;
  for (unsigned seed = 1; seed <= 6; ++seed) {
    Dice dice(seed);
    const RandomGrid grid(dice);
    const Map map = grid.draw();
    for (int trace = 0; trace < 15; ++trace) {
      CAPTURE(seed, trace);
      // A slow vehicle has time for any detour, so only a quick one has outliers.
      std::vector<Fix> fixes = wander(map.roads(), trace % 2 == 0 ? 60s : 12s, dice);
      if (fixes.size() < 4) continue;
      if (dice.chance(0.4)) fixes[2].point = map.at(dice.pick(grid.nodes));
      const std::vector<graph::FixHint> hints(fixes.size(), {10_m});
      const auto observations = observations_of(map.engine().dataset, fixes, hints, {});
      const graph::Match exact = checked_match(map, fixes, {.beam = 1000}, hints);
      // The oracle knows neither runs of fixes nor breaks.
      if (observations.size() < fixes.size() || exact.fixes.empty() ||
          exact.fixes.front().fix > 0 ||
          std::ranges::count(exact.path, Join::start, &graph::PathEdge::join) > 1) {
        continue;
      }
      const PlainMatcher plain(map.engine().dataset, observations);
      const Approx least = Approx(plain.least_cost()).margin(0.05);
      CHECK(plain.cost_of(exact) == least);
      ++compared;
      with_outliers += exact.fixes.size() < fixes.size() ? 1 : 0;
      same_with_the_beam += plain.cost_of(checked_match(map, fixes, {}, hints)) == least ? 1 : 0;
    }
  }
  CHECK(compared >= 50);
  CHECK(with_outliers >= 3);
  CHECK(same_with_the_beam >= compared * 9 / 10);
}

TEST_CASE("Noisy traces follow their roads", "[match]") {
  const Map map = draw_blocks();
  Dice dice(1);
  for (const Seconds interval : {1s, 5s, 15s, 30s}) {
    for (const Metres noise : {3_m, 10_m, 20_m}) {
      CAPTURE(interval.count(), noise.count());
      const auto fixes = blurred(drive_through(map, "1fjkg3", interval), noise, dice);
      const graph::Match match = checked_match(map, fixes);
      CHECK(points_passed(map, match) == "fjkg");
      CHECK(match.fixes.size() >= fixes.size() * 9 / 10);
    }
  }
}

TEST_CASE("Between sparse fixes the path is the quick one", "[match]") {
  const Map map = draw_blocks();
  CHECK(matched_points(map, {{{map.at('a'), noon}, {map.at('h'), noon + 120s}}}) == "abcdh");
  CHECK(matched_points(map, {{{map.at('e'), noon}, {map.at('d'), noon + 120s}}}) == "eabcd");
}

TEST_CASE("A match keeps to turn restrictions", "[match]") {
  const auto across_f = [](const Map& map) {
    return matched_points(map, {{{map.at('1'), noon},
                                 {interpolate(map.at('f'), map.at('b'), 0.5), noon + 60s},
                                 {map.at('b'), noon + 70s}}});
  };
  CHECK(across_f(draw_blocks()) == "fb");
  const std::string round = across_f(draw_blocks(
      {.relations = {{"from=ef, via=f, to=bf", "type=restriction, restriction=no_left_turn"}}}));
  CHECK(round.ends_with('b'));
  CHECK(!round.starts_with("fb"));

  // One via a way is remembered across the fix on that way.
  const Map map = draw_blocks(
      {.relations = {{"from=ab, via=bf, to=ef", "type=restriction, restriction=no_u_turn"}}});
  CHECK(matched_points(map, drive_through(map, "cbfe", 20s)) == "cbfe");
  CHECK(matched_points(map, drive_through(map, "abfe", 20s)).find("abfe") == std::string::npos);
}

TEST_CASE("Outliers are left out", "[match]") {
  const Map map = draw_blocks();
  const std::vector<Fix> clean = drive_through(map, "efgh", 5s);
  for (const char stray : {'a', 'j', 'z'}) {
    for (const std::size_t count : {1, 2}) {
      CAPTURE(stray, count);
      std::vector<Fix> fixes = clean;
      for (std::size_t i = 0; i < count; ++i) fixes[8 + i].point = map.at(stray);
      const graph::Match match = checked_match(map, fixes);
      CHECK(points_passed(map, match) == "efgh");
      CHECK(match.fixes.size() == fixes.size() - count);
    }
  }
  std::vector<Fix> fixes = clean;
  fixes.front().point = map.at('d');
  fixes.back().point = map.at('i');
  CHECK(matched_points(map, fixes) == "fg");
}

TEST_CASE("Standing still adds no road", "[match]") {
  const Map map = draw_blocks();
  for (unsigned seed = 1; seed <= 5; ++seed) {
    Dice dice(seed);
    std::vector<Fix> fixes = drive_through(map, "1f", 1s);
    for (int i = 0; i < 600; ++i) fixes.push_back({map.at('f'), fixes.back().time + 1s});
    std::ranges::copy(drive_through(map, "f2", 1s, fixes.back().time + 1s),
                      std::back_inserter(fixes));
    const graph::Match match = checked_match(map, blurred(fixes, 10_m, dice));
    CHECK(points_passed(map, match) == "f");
    CHECK(match.fixes.size() >= 630);
  }
}

TEST_CASE("U-turns, tunnels and gaps", "[match]") {
  const Map map = draw_blocks();
  CHECK(matched_points(map, drive_through(map, "ef2fe", 5s)) == "ef~fe");
  CHECK(matched_points(map, drive_through(map, "ef2fe", 20s)) == "ef~fe");

  std::vector<Fix> fixes = drive_through(map, "abcd", 5s);
  fixes.erase(fixes.begin() + 4, fixes.end() - 4);
  CHECK(matched_points(map, fixes) == "abcd");
  CHECK(points_passed(map, checked_match(map, fixes, {.longest_gap = 60s})) == "a|d");

  // The vehicle leaves the map's roads for a while.
  const std::string parts = matched_points(map, drive_through(map, "ejzkh", 20s));
  CHECK(std::ranges::count(parts, '|') >= 1);
  CHECK(parts.starts_with('e'));
  CHECK(parts.ends_with('h'));

  CHECK(checked_match(map, {}).path.empty());
  CHECK(matched_points(map, {{{map.at('z'), noon}, {map.at('a'), noon + 600s}}}).empty());
}

}  // namespace edsger::test
