#include <numeric>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "src/routing/tour/timed_orders.hpp"
#include "src/routing/tour/tour_plan.hpp"
#include "test/support/random_map.hpp"
#include "test/support/simulated.hpp"

// Service times and time windows, on routes and on tours.

namespace edsger::test {
namespace {

using routing::Stop;

/// 100 seconds from each point to the next.
Map line_of_stops(std::string traffic = "none") {
  return Map::draw("a-b-c-d-e", {{"abcde", "highway=motorway, maxspeed=72, oneway=no"}},
                   {.column = 1_km, .traffic = std::move(traffic)});
}

const Value& arrival_of(const Value& route, std::size_t leg) {
  return route.at("legs").items()[leg].at("arrival");
}

routing::Query round_through(const Map& map, std::string_view points) {
  routing::Query query{.now = map.options().now, .stops = std::vector<Stop>(points.size())};
  for (const char point : points) query.locations.push_back({map.at(point)});
  return query;
}

}  // namespace

TEST_CASE("A route stays at its stops, and waits for their windows", "[trip][plan]") {
  const Map map = line_of_stops();
  const double leg = map.route("a", "b").duration();
  const std::string window =
      GENERATE(as<std::string>(), "1000,1100", "2026-03-10T12:16:40Z,2026-03-10T13:18:20%2B01:00",
               "1773145000/1773145100");
  const RouteAnswer answer = map.route(
      "a", "bcd", "steps=true&service_times=60;600;30;999&time_windows=;;" + window + ";,1050");
  const Value& route = answer.route();
  CHECK(arrival_of(route, 0).at("mean").number() == Approx(60 + leg).margin(0.2));
  CHECK(arrival_of(route, 0).find("on_time_probability") == nullptr);
  CHECK(arrival_of(route, 1).at("p90").number() == Approx(660 + 2 * leg).margin(0.2));
  CHECK(arrival_of(route, 1).at("wait").number() == Approx(340 - 2 * leg).margin(0.2));
  CHECK(arrival_of(route, 1).at("on_time_probability").number() == 1);
  CHECK(arrival_of(route, 2).at("on_time_probability").number() == 0);
  CHECK(answer.duration() == Approx(1030 + leg).margin(0.2));
  CHECK(route.at("reliability").at("mean").number() == answer.duration());
  CHECK(route.at("reliability").at("all_on_time_probability").number() == 0);
  for (const Value& each : route.at("legs").items()) {
    CHECK(each.at("duration").number() == Approx(leg).margin(0.2));
    CHECK(each.at("steps").items()[0].at("duration").number() == Approx(leg).margin(0.2));
  }
  REQUIRE(route.at("missed_windows").items().size() == 1);
  CHECK_THAT(route.at("missed_windows").items()[0].at("message").string(),
             Catch::Contains("coordinate 3") && Catch::Contains("cannot be met"));
}

TEST_CASE("A leg has the traffic of the time at which it is driven", "[trip][plan]") {
  const Map map =
      Map::draw(R"(
      a---b---c---d
          |   |
          e---f
  )",
                {{"abcd", "highway=primary"}, {"befc", "highway=primary"}}, {.traffic = "none"});
  map.report({.on = "bc", .starts_in = 30min, .ends_in = 5h, .kind = "closure"});
  CHECK(map.route("a", "bd", "service_times=0;600;0").via() == "abcd");
  CHECK(map.route("a", "bd", "service_times=0;3600;0").via() == "abefcd");
  CHECK(map.route("a", "bd", "time_windows=;3600,;").via() == "abefcd");
}

TEST_CASE("Stops at which nothing happens change no figure", "[trip][plan]") {
  const Map map = line_of_stops("default");
  const RouteAnswer plain = map.route("a", "ce");
  const RouteAnswer passing = map.route("a", "ce", "service_times=0;0;0");
  CHECK(passing.duration() == Approx(plain.duration()).epsilon(0.002));
  CHECK(arrival_of(passing.route(), 1).at("p90").number() ==
        Approx(plain.route().at("reliability").at("p90").number()).epsilon(0.01));
  const RouteAnswer shaped = map.route("a", "bce", "service_times=0;0;60;0&waypoints=0;2;3");
  CHECK(arrival_of(shaped.route(), 0).at("mean").number() ==
        Approx(map.route("a", "c").duration()).epsilon(0.002));
  CHECK(arrival_of(shaped.route(), 1).at("mean").number() == shaped.duration());
}

TEST_CASE("Wrong service times and windows are refused by name", "[trip][osrm]") {
  const Map map = line_of_stops();
  for (const auto& [options, message] : std::vector<std::pair<std::string, std::string>>{
           {"service_times=0;60", "'service_times' has 2 elements for 3 coordinates"},
           {"service_times=0;-1;0", "does not take '-1'"},
           {"service_times=0;1e9;0", "up to a day"},
           {"service_times=0;60;0&service_stddevs=0;61;0", "up to that coordinate's service time"},
           {"service_stddevs=0;-1;0", "does not take '-1'"},
           {"time_windows=;600,300;", "coordinate 1 ends before it starts"},
           {"time_windows=;600;", "START,END"},
           {"time_windows=;09:00,10:00;", "a time with Z or an offset"},
           {"time_windows=;2030-01-01T00:00Z,;", "31 days"},
           {"time_windows=;0,600;&arrive_by=2026-03-10T15:00Z", "not seconds from the departure"},
           {"service_times=0;60;0&waypoints=0;2", "Coordinate 1 has a service time"}}) {
    CHECK_THAT(map.route("a", "bc", options).message(), Catch::Contains(message));
  }
}

TEST_CASE("The arrivals at ten stops agree with the simulator", "[trip][distribution]") {
  Dice dice(GENERATE(range(0U, 3U)));
  const bool in_town = GENERATE(true, false);
  const RandomGrid grid(dice,
                        {.column = in_town ? 40_m : 400_m, .traffic = "default", .now = noon + 2h});
  const Map map = grid.draw();
  std::string points(1, grid.nodes[17]);
  while (points.size() < 11) {
    const std::string more = points + dice.pick(grid.nodes);
    if (more.back() != points.back() && map.plan(more + points.front())) points = more;
  }
  for (int i = 0; i < 8; ++i) {
    map.report({.on = grid.walk(dice, 3),
                .speed = kmh(i < 2 ? 0 : dice.between(5, 30)),
                .mean_remaining = Seconds(dice.between(600, 3000)),
                .id = std::to_string(i)});
  }

  // Each window opens at about the time of arrival, so that some samples wait and some are late.
  routing::Query query = round_through(map, points);
  const auto snapshot = map.engine().state.snapshot();
  const auto plan = [&] { return routing::Router().route(map.engine().model, *snapshot, query); };
  const double service_spread = GENERATE(0.0, 0.5);
  for (Stop& stop : query.stops) {
    stop.service = Seconds(dice.between(60, 400));
    stop.service_stddev = service_spread * stop.service;
  }
  for (std::size_t stop = 2; stop < points.size(); stop += 2) {
    const routing::TravelTime time = plan().outlook.arrivals[stop - 1].time;
    query.stops[stop].opens = query.now + time.quantile(0.3);
    query.stops[stop].closes = query.now + time.quantile(0.85) + 1s;
  }
  const routing::Route route = plan();
  const SimulatedTrips simulated(map.engine().model, *snapshot, query, route, 30'000);
  CAPTURE(points, in_town, service_spread);
  for (std::size_t leg = 0; leg < route.legs.size(); ++leg) {
    CAPTURE(leg);
    CHECK(largest_gap(route.outlook.arrivals[leg].time, simulated.arrivals[leg]) < 0.02);
    CHECK(route.outlook.arrivals[leg].mean.count() == Approx(simulated.mean(leg)).epsilon(0.005));
  }
  CHECK(route.outlook.all_on_time == Approx(simulated.all_on_time).margin(0.02));
  CHECK(route.duration().count() == Approx(route.outlook.mean.count()));
}

TEST_CASE("A tour takes the order that meets its windows, or names the one that none can",
          "[trip][osrm]") {
  const Map map = line_of_stops(GENERATE("none", "default"));
  const auto ask = [&](std::string_view windows) {
    return map.get(
        fmt::format("/trip/v1/car/{}?roundtrip=false&source=first&service_times=0;300;300;300"
                    "&time_windows={}",
                    map.coordinates("abcd"), windows));
  };
  const auto order_of = [](const Answer& answer) {
    std::string order = "abcd";
    for (char stop = 'a'; const Value& waypoint : answer.json.at("waypoints").items())
      order.at(waypoint.at("waypoint_index").integer()) = stop++;
    return order;
  };
  CHECK(order_of(ask(";;;")) == "abcd");
  CHECK(order_of(ask(";;;0,600")) == "adcb");
  const Answer hopeless = ask(";0,10;;0,600");
  CHECK(order_of(hopeless).substr(0, 2) == "ad");
  const auto missed = hopeless.json.at("trips").items()[0].at("missed_windows").items();
  REQUIRE(missed.size() == 1);
  CHECK(missed[0].at("coordinate").integer() == 1);

  // A depot's window is for leaving and for coming back.
  const Answer round =
      map.get(fmt::format("/trip/v1/car/{}?time_windows=600,700;", map.coordinates("ab")));
  const Value& trip = round.json.at("trips").items()[0];
  CHECK(arrival_of(trip, 0).at("mean").number() > 690);
  CHECK(trip.at("missed_windows").items()[0].at("coordinate").integer() == 0);
}

TEST_CASE("A tour with windows is as sure as the best order by brute force", "[trip]") {
  Dice dice(GENERATE(range(0U, 6U)));
  const RandomGrid grid(dice, {.column = 200_m, .traffic = "default"});
  const Map map = grid.draw();
  std::string points(1, grid.nodes[17]);
  while (points.size() < 6) {
    const char point = dice.pick(grid.nodes);
    if (points.find(point) == std::string::npos && map.plan(points + point + points.front()))
      points += point;
  }
  map.report({.on = grid.walk(dice, 4), .speed = 8_kmh, .mean_remaining = 20min});
  const traffic::Model& model = map.engine().model;
  const auto snapshot = map.engine().state.snapshot();
  routing::Planner planner;

  // The windows just suit the order in which the points were drawn.
  routing::Query query = round_through(map, points);
  for (Stop& stop : std::span(query.stops).subspan(1)) stop.service = 2min;
  const routing::Route drawn = planner.router.route(model, *snapshot, query);
  for (std::size_t stop = 1; stop < points.size(); ++stop)
    query.stops[stop].closes =
        query.now + drawn.outlook.arrivals[stop - 1].mean + Seconds(dice.between(0, 400));

  double best = 0;
  std::vector<std::size_t> order{0, 1, 2, 3, 4, 5};
  do {
    routing::Query ordered = query;
    for (std::size_t i = 0; i < order.size(); ++i) {
      ordered.locations[i] = query.locations[order[i]];
      ordered.stops[i] = query.stops[order[i]];
    }
    best = std::max(best, planner.router.route(model, *snapshot, ordered).outlook.all_on_time);
  } while (std::next_permutation(order.begin() + 1, order.end()));
  const auto tour = plan_tour(planner, model, *snapshot, query, {false, true, false}, {});
  CHECK(tour.plan.routes.front().outlook.all_on_time >= best - 0.01);
}

TEST_CASE("Local search meets the windows of many stops, where some order does", "[trip]") {
  Dice dice(3);
  const std::size_t count = GENERATE(11, 40, 200);
  std::vector<std::pair<double, double>> points(count);
  for (auto& point : points) point = {dice.between(0, 600), dice.between(0, 600)};
  routing::Table table{std::vector<graph::Snap>(count), std::vector<graph::Snap>(count)};
  for (const auto& [x, y] : points) {
    for (const auto& [to_x, to_y] : points)
      table.cells.push_back({Seconds(std::hypot(x - to_x, y - to_y))});
  }
  std::vector<Stop> stops(count, {.service = 1min});
  const auto drive = [&](std::span<const std::size_t> order, const auto& arrive) {
    Instant time = noon;
    for (std::size_t i = 1; i < count; ++i) {
      time +=
          stops[order[i - 1]].stay(time) + table.cells[order[i - 1] * count + order[i]].duration;
      arrive(stops[order[i]], time);
    }
    return time;
  };
  std::vector<std::size_t> hidden(count);
  std::iota(hidden.begin(), hidden.end(), 0);
  const Instant end = drive(hidden, [&](Stop& stop, Instant time) {
    stop.opens = time - Seconds(dice.between(0, 3600));
    stop.closes = time + Seconds(dice.between(30, 3600));
  });
  const routing::TourOptions open{false, true, false};
  const auto found =
      routing::timed_orders({table, stops, noon, order_stops(table, open), 1}).front();
  CHECK(std::ranges::is_permutation(found, hidden));
  CHECK(found.front() == 0);
  CHECK(drive(found, [](const Stop& stop, Instant time) { CHECK(time <= stop.closes); }) < end);
}

TEST_CASE("A table with a confidence agrees with the percentiles of routes", "[table]") {
  Dice dice(GENERATE(range(0U, 3U)));
  const RandomGrid grid(
      dice, {.column = Metres(GENERATE(40, 400)), .traffic = "default", .now = noon + 5h});
  const Map map = grid.draw();
  for (int i = 0; i < 6; ++i) {
    map.report({.on = grid.walk(dice, 3),
                .speed = kmh(dice.between(10, 30)),
                .mean_remaining = Seconds(dice.between(600, 3000)),
                .id = std::to_string(i)});
  }
  const std::size_t size = GENERATE(5, 24);  // a small table is exact
  routing::Query query{.now = map.options().now};
  routing::TableOptions options{.confidence = 0.9};
  for (std::size_t i = 0; i < size; ++i) {
    query.locations.push_back({map.at(grid.nodes[i * 41 / size])});
    options.sources.push_back(i);
  }
  options.destinations = options.sources;
  routing::Router router;
  const auto snapshot = map.engine().state.snapshot();
  const routing::Table table = router.table(map.engine().model, *snapshot, query, options);
  std::vector<double> errors;
  for (std::size_t i = 0; i < table.cells.size(); ++i) {
    if (i / size == i % size || table.cells[i].duration == forever) continue;
    routing::Query single = query;
    single.locations = {query.locations[i / size], query.locations[i % size]};
    const routing::Route route = router.route(map.engine().model, *snapshot, single);
    errors.push_back(
        std::abs(table.cells[i].quantile / route.outlook.travel_time.quantile(0.9) - 1));
  }
  std::ranges::sort(errors);
  CHECK(errors[errors.size() * 99 / 100] <= (size > 20 ? 0.05 : 0));
  CHECK(errors.back() <= (size > 20 ? 0.1 : 0));

  const std::string two = "/table/v1/car/" + map.coordinates("rs");
  const auto cell = [&](const std::string& more) {
    return map.get(two + more).json.at("durations").items()[0].items()[1].number();
  };
  CHECK(cell("?confidence=0.9") ==
        map.route("r", "s").route().at("reliability").at("p90").number());
  CHECK(map.get(two + "?confidence=0.9&algorithm=live").code() == "InvalidOptions");
}

}  // namespace edsger::test
