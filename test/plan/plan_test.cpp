#include "edsger/routing/plan.hpp"

#include <catch2/catch.hpp>

#include "edsger/base/cancellation.hpp"
#include "edsger/base/parallel.hpp"
#include "test/support/map.hpp"

// Planning as a library call, and stopping it.

namespace edsger::test {
namespace {

using routing::PlanOptions;

/// The short road has a jam that will most likely be gone, and the long one is safe.
struct RiskyTrip {
  RiskyTrip() { map.report({.on = "bc", .speed = 2_kmh, .mean_remaining = 60s}); }

  routing::Plan plan(const PlanOptions& options) {
    return planner.plan(map.engine().model, *map.engine().state.snapshot(),
                        {.locations = {{map.at('a')}, {map.at('f')}}, .now = noon}, options);
  }

  Map map = Map::draw(R"(
      a-----------b---c-f
                  |   |
                  d---e
  )",
                      {{"ab", motorway_100}, {"bcf", motorway_100}, {"bdec", motorway_100}},
                      {.column = 250_m});
  routing::Planner planner;
};

}  // namespace

TEST_CASE("A plan follows its objective and its time of arrival", "[plan]") {
  RiskyTrip trip;
  const routing::Plan by_mean = trip.plan({.alternatives = 1, .corridor = {{}}});
  REQUIRE(by_mean.routes.size() == 2);
  CHECK(by_mean.routes[0].distance() < by_mean.routes[1].distance());
  CHECK(by_mean.corridor.value().paths().size() >= 2);

  const routing::Plan safe =
      trip.plan({.objective = PlanOptions::Objective::quantile, .quantile = 0.999});
  CHECK(safe.routes.at(0).distance() == by_mean.routes[1].distance());

  const routing::Plan later = trip.plan({.arrive_by = noon + 2h});
  const Seconds needed = later.routes.at(0).outlook.travel_time.quantile(0.9);
  CHECK((later.query.departs_in + *later.budget).count() == Approx(7200));
  CHECK(later.budget->count() == Approx(std::ceil(needed.count())));
  CHECK(trip.plan({.arrive_by = noon + 1s}).query.departs_in == 0s);
  CHECK_THROWS_AS(trip.plan({.objective = PlanOptions::Objective::on_time}), Error);
}

TEST_CASE("A stop token or a deadline ends a plan, and the planner goes on", "[plan]") {
  RiskyTrip trip;
  const Seconds duration = trip.plan({}).routes.at(0).duration();
  const auto stopped_at_deadline = [&] {
    try {
      trip.plan({.arrive_by = noon + 2h});
    } catch (const Cancelled& cancelled) {
      return std::optional(cancelled.at_deadline());
    }
    return std::optional<bool>();
  };
  {
    const std::stop_source source;
    const CancellationScope outer(source.get_token());
    const CancellationScope inner({}, std::chrono::steady_clock::now() + 1h);
    CHECK(stopped_at_deadline() == std::nullopt);
    source.request_stop();
    CHECK(stopped_at_deadline() == false);
    CHECK_THROWS_AS(parallel_for(8, 2, [](std::size_t, std::size_t) {}), Cancelled);
  }
  {
    const CancellationScope late({}, std::chrono::steady_clock::now() - 1s);
    CHECK(stopped_at_deadline() == true);
  }
  CHECK(trip.plan({}).routes.at(0).duration() == duration);
}

TEST_CASE("A plan's waypoints are checked, and its query keeps only those", "[plan]") {
  RiskyTrip trip;
  routing::Query query{.now = noon, .stops = {{}, {}, {60s}, {}}};
  for (const char point : std::string_view("adef")) query.locations.push_back({trip.map.at(point)});
  const auto plan = [&](std::vector<std::size_t> waypoints) {
    return trip.planner.plan(trip.map.engine().model, {}, query,
                             {.waypoints = std::move(waypoints)});
  };
  const routing::Plan shaped = plan({0, 2, 3});
  CHECK(shaped.query.locations.at(1).point == trip.map.at('e'));
  CHECK(shaped.query.stops.size() == 3);
  CHECK(shaped.routes.at(0).legs.at(1).stay == 60s);
  CHECK_THROWS_WITH(plan({0, 3}), Catch::Contains("service time"));
  CHECK_THROWS_WITH(plan({0, 2, 4}), Catch::Contains("must rise"));
  CHECK_THROWS_WITH(plan({0, 2, 1, 3}), Catch::Contains("must rise"));
}

}  // namespace edsger::test
