#include "test/support/simulated.hpp"

#include <catch2/catch.hpp>

#include "src/graph/snap_at.hpp"
#include "src/routing/experiments/driving.hpp"
#include "src/routing/journey/advice.hpp"
#include "src/routing/journey/follower.hpp"
#include "src/routing/journey/lookout.hpp"
#include "src/routing/journey/start.hpp"
#include "test/journeys/dispatch.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using namespace routing;
using traffic::Simulator;
using traffic::Snapshot;

/// A driver in the simulator whose journey is followed and reviewed as on a server. The vehicle
/// sends a fix at every junction, and takes whatever advice it has by then.
class AdvisedDriver {
 public:
  AdvisedDriver(Navigator::Workspace& workspace, Simulator& simulator, const Route& first,
                Instant departure)
      : workspace_(workspace),
        simulator_(simulator),
        model_(simulator.model()),
        seen_(simulator.observe(departure)) {
    const JourneyPlan plan{
        .stops = {{{}, first.waypoints[0].location, first.waypoints[0].location},
                  {{}, first.waypoints[1].location, first.waypoints[1].location}},
        .departure = departure,
        .made = departure,
        .radius = 1_m};
    journey_ = {std::make_shared<JourneyPlan>(plan),
                std::make_shared<JourneyRoads>(JourneyRoads{{JourneyLeg::of(first.legs[0], 0, 1)}}),
                {.visits = {{}, {}}, .at_stop = false},
                {.fixes = {{first.waypoints[0].location, departure}}}};
  }

  bool at_junction(const Ends& ends, Instant time, std::vector<Drive>& plan) {
    const Position at = ends[0].departures.front();
    const Snapshot before = std::exchange(seen_, simulator_.observe(time));
    const Navigator navigator(workspace_, model_, seen_, time);
    const TrafficChange change(model_, before, seen_);
    is_news_ = is_news_ || !change.empty();
    if (!change.empty()) lookout_.notice(change, journey_);
    JourneyNews news;
    Follower(navigator, journey_, news,
             {{snap_at(model_.roads(), at.heading, at.offset).location, time}})
        .follow();
    for (Lookout::Need need; (need = lookout_.need(journey_, time)) != Lookout::Need::nothing;)
      lookout_.attend(navigator, journey_, need, news);
    if (journey_.roads->better.empty()) return false;

    const JourneyLeg& better = journey_.roads->better.front();
    const auto along =
        better.find(model_.roads(), at, {journey_.track.along - 100_m, Metres(infinity)});
    if (!along) return false;
    plan = better.drives(model_.roads(), std::max(0_m, *along - 1_m));
    // It is sent back if it is to take a road that it was advised off, and nothing has happened
    // since.
    const auto is_given_up = [&](const Drive& drive) {
      return std::ranges::count(given_up_, drive.edge) > 0 &&
             std::ranges::count(journey_.roads->legs.front().edges, drive.edge) == 0;
    };
    sent_back += !is_news_ && std::ranges::any_of(plan, is_given_up) ? 1 : 0;
    given_up_ = journey_.roads->legs.front().edges;
    is_news_ = false;
    ++changes;
    take_advice(journey_, time, news);
    return true;
  }

  int changes = 0;
  int sent_back = 0;

 private:
  Navigator::Workspace& workspace_;
  Simulator& simulator_;
  const traffic::Model& model_;
  Snapshot seen_;
  Journey journey_;
  Lookout lookout_;
  std::vector<graph::EdgeId> given_up_;
  bool is_news_ = false;
};

/// Reports accidents on the routes of random trips. Some are there, and the others are yet to
/// happen.
void scatter_accidents(const Served& map, Instant now, int count) {
  const traffic::Model& model = map.engine().model;
  const RandomTrips trips(model.roads());
  markov::Random random(7);
  Router router;
  for (int made = 0; made < count;) {
    const auto route = router.route(model, {}, {.now = now, .assessed = false}, trips.draw(random));
    if (!route || route->legs[0].drives.size() < 10) continue;
    const Drive& drive = route->legs[0].drives[random() % route->legs[0].drives.size()];
    traffic::IncidentReport::Line line;
    model.roads().append_shape({model.roads().edges[drive.edge].heading, drive.from, drive.to},
                               line);
    if (graph::length_of(line) < 200_m) continue;
    made += map.engine()
                    .state
                    .report({{.id = std::to_string(made),
                              .kind = traffic::IncidentKind::accident,
                              .place = line,
                              .speed = 3_kmh,
                              .mean_remaining = 25min}},
                            now)
                    .empty()
                ? 1
                : 0;
  }
}

/// Each is a share of the time of drivers who ask at every junction.
struct Losses {
  double advised;
  double margin;  // two standard errors of that
  double unadvised;
  int changes;
  int sent_back;
};

Losses drive_with_advice(const std::filesystem::path& extract, int accidents, int runs) {
  const Instant departure = noon + 5h;
  const Served map(extract, {.now = departure});
  scatter_accidents(map, departure, accidents);
  const traffic::Model& model = map.engine().model;
  const auto outset = traffic::Outset::limiting(model, departure);
  Simulator simulator(outset, map.engine().state.snapshot()->incidents);
  Navigator::Workspace workspace;
  Router& router = workspace.planner.router;
  const Replan ask_again = [&](const Ends& ends, Instant time, std::vector<Drive>& plan) {
    auto route = router.route(model, simulator.observe(time), {.now = time}, ends);
    if (route) plan = route->legs.front().drives;
    return route.has_value();
  };

  const RandomTrips trips(model.roads());
  markov::Random random(1);
  Seconds asking(0), advised(0), unadvised(0);
  int changes = 0, sent_back = 0;
  double squares = 0;
  for (int run = 0; run < runs;) {
    // A journey has places for its ends, which it may leave and reach in any direction.
    const auto waypoint_at = [&](Position position) {
      return snap_location(model.dataset(),
                           {snap_at(model.roads(), position.heading, position.offset).location}, 0);
    };
    const Ends drawn = trips.draw(random);
    const Ends ends{waypoint_at(drawn[0].departures[0]), waypoint_at(drawn[1].arrivals[0])};
    simulator.redraw(markov::Random(random()));
    const auto first = router.route(model, simulator.observe(departure), {.now = departure}, ends);
    if (!first || first->distance() < 5_km) continue;
    ++run;
    const std::vector<Drive>& plan = first->legs[0].drives;
    AdvisedDriver driver(workspace, simulator, *first, departure);
    const Seconds ours = drive_trip(simulator, ends, departure, plan,
                                    std::bind_front(&AdvisedDriver::at_junction, &driver));
    const Seconds theirs = drive_trip(simulator, ends, departure, plan, ask_again);
    advised += ours;
    asking += theirs;
    squares += std::pow((ours - theirs).count(), 2);
    unadvised += drive_trip(simulator, ends, departure, plan, {});
    changes += driver.changes;
    sent_back += driver.sent_back;
  }
  return {advised / asking - 1, 2 * std::sqrt(squares) / asking.count(), unadvised / asking - 1,
          changes, sent_back};
}

}  // namespace

TEST_CASE("Drivers who follow the advice do as well as those who ask at every junction",
          "[journeys][maps]") {
  const auto file = shared_file("data/maps/nl-motorways.osm.pbf");
  if (!file) return;
  const Losses losses = drive_with_advice(*file, 60, 2000);
  CHECK(losses.advised <= 0.001);
  CHECK(losses.unadvised > 0.003);
  CAPTURE(losses.margin, losses.changes);
  CHECK(losses.sent_back == 0);
}

// In a town it takes so many trips to tell a loss of 0.1% from luck that this runs only by name.
TEST_CASE("Advice in Porto", "[.][maps]") {
  const auto file = shared_file("data/maps/porto.osm.pbf");
  if (!file) return;
  const Losses losses = drive_with_advice(*file, 40, 12'000);
  WARN(fmt::format(
      "Advice loses {:.3f}% ± {:.3f}, and a fixed route {:.2f}%. There were {} changes",
      100 * losses.advised, 100 * losses.margin, 100 * losses.unadvised, losses.changes));
  CHECK(losses.advised <= 0.001);
  CHECK(losses.sent_back == 0);
}

TEST_CASE("The odds of a moving vehicle agree with the simulator", "[journeys][simulator]") {
  const Map map = round_map({.now = noon + 5h});
  map.report({.on = "qe", .speed = 6_kmh, .mean_remaining = 20min});
  const traffic::Model& model = map.engine().model;
  const auto snapshot = map.engine().state.snapshot();
  Navigator::Workspace workspace;
  const Navigator navigator(workspace, model, *snapshot, noon + 5h);
  const Stop with_window{2min, noon + 5h + 4min, noon + 5h + 5min};
  Journey journey = start_journey(
      navigator, {.stops = {{{}, map.at('d')}, {with_window, map.at('c')}, {{}, map.at('t')}},
                  .departure = navigator.now});
  journey.log.at_stop = false;
  journey.track = {.along = 1500_m, .taken = 90min, .usual = 60min};
  REQUIRE(journey.pace() > 1.3);
  const Odds odds = navigator.odds(journey).value();

  const auto outset = traffic::Outset::given(model, navigator.now, snapshot->conditions);
  Simulator simulator(outset, snapshot->incidents);
  std::array<std::vector<double>, 2> times;
  for (std::size_t seed = 0; seed < 60'000; ++seed) {
    simulator.redraw(markov::Random(seed));
    const auto arrivals = arrival_times(
        simulator, {.time = navigator.now, .has_set_off = true, .pace = journey.pace()},
        odds.route.legs, odds.query.stops);
    for (const std::size_t leg : {0, 1})
      times[leg].push_back((arrivals[leg] - navigator.now).count());
  }
  for (const std::size_t leg : {0, 1}) {
    std::ranges::sort(times[leg]);
    CHECK(odds.mean(leg).count() ==
          Approx(std::reduce(times[leg].begin(), times[leg].end()) / 60'000).epsilon(0.005));
    CHECK(largest_gap(odds.route.outlook.arrivals[leg].time, times[leg]) < 0.02);
  }
}

TEST_CASE("A journey's leg is the route that it was made of, cut anywhere", "[journeys]") {
  Dice dice(GENERATE(1U, 2U, 3U));
  const RandomGrid grid(dice);
  const Map map = grid.draw();
  const graph::RoadGraph& roads = map.roads();
  int checked = 0;
  for (int trip = 0; trip < 40; ++trip) {
    const auto route = map.plan(std::string{dice.pick(grid.nodes), dice.pick(grid.nodes)});
    if (!route || route->distance() == 0_m) continue;
    const JourneyLeg leg = JourneyLeg::of(route->legs[0], 0, 1);
    CHECK(std::ranges::equal(
        leg.drives(roads), route->legs[0].drives, [](const Drive& a, const Drive& b) {
          return a.edge == b.edge && a.from == b.from && a.to == b.to && a.turn == b.turn;
        }));
    const Metres cut = route->distance() * dice.between(0, 1);
    JourneyLeg joined = leg.part(roads, 0_m, cut);
    CHECK(joined.length(roads).count() == Approx(cut.count()).margin(1e-6));
    joined.append(leg.part(roads, cut));
    CHECK((joined.edges == leg.edges && joined.end == leg.end));
    const Position position = leg.position_at(roads, cut);
    const JourneyLeg::Range near{cut - 60_m, cut + 60_m, cut};
    CHECK(leg.find(roads, position, near).value().count() == Approx(cut.count()).margin(0.01));
    const graph::Coordinate point = snap_at(roads, position.heading, position.offset).location;
    CHECK(leg.project(roads, point, {}, near).value().along.count() ==
          Approx(cut.count()).margin(0.2));
    ++checked;
  }
  CHECK(checked > 20);
}

}  // namespace edsger::test
