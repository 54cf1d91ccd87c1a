#include <random>
#include <set>

#include <catch2/catch.hpp>

#include "src/traffic/bounds/bounds_schedule.hpp"
#include "test/support/map.hpp"

// The search's bounds under a feed that changes all the time.

namespace edsger::test {

using traffic::BoundsSchedule;

TEST_CASE("Under churn the bounds return and stay, and after it they count on all", "[limits]") {
  BoundsSchedule schedule;
  BoundsSchedule::Moment now(1h);
  schedule.added(now);

  // Every 0.1 s one comes, and that of a second ago goes. A customization takes 0.3 s.
  int steps_left = 0;
  int steps_with_bounds = 0;
  int customizations = 0;
  for (int step = 0; step < 300; ++step) {
    now += 100ms;
    schedule.added(now);
    if (step >= 10 && schedule.removed(now - 1s, now)) ++steps_with_bounds;
    if (steps_left > 0 && --steps_left == 0) schedule.finish(noon, now);
    if (steps_left == 0 && schedule.start(noon, now, false)) {
      steps_left = 3;
      ++customizations;
    }
  }
  CHECK(steps_with_bounds > 240);
  CHECK(customizations < 10);
  CHECK_FALSE(schedule.are_current());

  now += 3s;
  CHECK(schedule.start(noon, now, false) == now);
  CHECK(schedule.finish(noon, now));
  CHECK(schedule.are_current());
}

TEST_CASE("Bounds go with an incident that they count on, and with no other", "[limits]") {
  const Map map = Map::draw("a---b---c---d", {{"abcd", "highway=primary"}});
  traffic::LiveState& state = map.engine().state;
  map.report({.on = "ab", .speed = 5_kmh});
  state.refresh(noon);
  map.report({.on = "cd", .speed = 5_kmh});
  map.send({"DELETE", "/incidents/v1/cd"});
  CHECK_FALSE(state.snapshot()->bounds.empty());
  map.report({.on = "ab", .speed = 9_kmh});
  CHECK(state.snapshot()->bounds.empty());

  BoundsSchedule schedule;
  const BoundsSchedule::Moment now(1h);
  schedule.added(now);
  REQUIRE(schedule.start(noon, now + 1s, true));
  schedule.removed(now, now + 2s);
  CHECK_FALSE(schedule.finish(noon, now + 3s));
}

TEST_CASE("A set of incidents that is patched equals one that is made whole", "[limits]") {
  const std::string nodes = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  std::vector<DrawnWay> ways;
  for (std::size_t i = 1; i < nodes.size(); ++i)
    ways.push_back({nodes.substr(i - 1, 2), "highway=primary"});
  const Map map = Map::draw(nodes, ways, {.column = 200_m});
  traffic::LiveState& state = map.engine().state;
  std::mt19937 dice(1);
  std::set<std::string> ids;
  for (int round = 0; round < 700; ++round) {
    const std::string id = std::to_string(dice() % 400);
    // Most lie on a few roads, so that others often lose their last incident.
    const auto way = static_cast<graph::OsmWayId>(1 + dice() % (dice() % 8 == 0 ? ways.size() : 5));
    if (dice() % 3 == 0) {
      CHECK(state.remove(id) == (ids.erase(id) == 1));
    } else {
      REQUIRE(state.report({{.id = id, .place = way, .speed = kmh(5 + dice() % 3)}}, noon).empty());
      ids.insert(id);
    }
    const auto set = state.snapshot()->incidents;
    REQUIRE(std::ranges::equal(set->all(), ids, [&](const auto& incident, const auto& held) {
      return incident == state.find(held);
    }));
    const traffic::IncidentSet whole(map.roads(), {set->all().begin(), set->all().end()});
    const auto same_on = [&](const graph::Edge& edge) {
      constexpr auto cover = &traffic::IncidentSet::Entry::cover;
      return std::ranges::equal(set->on(edge.heading), whole.on(edge.heading), {}, cover, cover);
    };
    REQUIRE(std::all_of(map.roads().edges.begin(), map.roads().edges.end(), same_on));
  }
  CHECK(ids.size() > 160);
}

}  // namespace edsger::test
