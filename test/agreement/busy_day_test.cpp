#include "test/agreement/busy_day.hpp"

#include <catch2/catch.hpp>

#include "edsger/base/text.hpp"
#include "src/traffic/measured/measured_speeds.hpp"
#include "test/fleet/fleet_server.hpp"
#include "test/support/program.hpp"
#include "test/support/simulated.hpp"

// All features at once, on real maps: what docs/model.md promises under "What holds".

namespace edsger::test {
namespace {

constexpr Instant evening_rush = noon + 5h;

/// A server for a truck and a car in a rainy rush hour, with incidents and measurements of every
/// kind. Places are drawn on the truck's roads, which the car may use too.
struct BusyServer {
  BusyServer(const std::filesystem::path& extract, const std::string& traffic, unsigned seed)
      : truck(extract, {.vehicle = "truck", .traffic = traffic, .now = evening_rush}),
        car(extract, {.traffic = traffic, .now = evening_rush}),
        server(truck, car),
        day(truck, evening_rush, seed) {
    const std::vector<plugin::Request> news{
        {"POST", "/incidents/v1", R"({"incidents": [)" + day.incidents(48) + "]}"},
        {"PUT", "/feeds/v1/loops", day.speeds(12)},
        {"PUT", "/conditions/v1", R"({"state": "rain"})"}};
    for (const plugin::Request& request : news) {
      REQUIRE(server.send(request).status == 200);
      REQUIRE(car.send(request).status == 200);
    }
  }

  RouteAnswer ask(const std::string& service, const std::string& coordinates,
                  const std::string& options = "") const {
    return {server.send(
        {.target = fmt::format("/{}/v1/{}/{}?{}", service, vehicle, coordinates, options)})};
  }
  RouteAnswer evaluate(const std::string& line, const std::string& options = "") const {
    return {server.send({"POST", fmt::format("/evaluate/v1/{}?{}", vehicle, options),
                         R"({"geometry": )" + line + "}"})};
  }
  void report(const std::string& line, const std::string& effect) const {
    const std::string record =
        fmt::format(R"({{"incidents": [{{"id": "new", "geometry": {}, {}}}]}})", line, effect);
    REQUIRE(server.put("news", record).json.at("applied").integer() == 1);
  }
  void withdraw_news() const { REQUIRE(server.put("news", R"({"incidents": []})").status == 200); }

  std::string points(std::size_t count) {
    std::vector<std::string> found;
    while (found.size() < count) found.push_back(BusyDay::text(day.point()));
    return fmt::format("{}", fmt::join(found, ";"));
  }
  /// A trip that the vehicle can drive to its end, as a line, and some of its road on which nothing
  /// is reported or measured.
  std::pair<std::string, std::vector<graph::Stretch>> trip_with_quiet_road() {
    const auto snapshot = truck.engine().state.snapshot();
    const auto is_quiet = [&](const graph::Stretch& stretch) {
      return snapshot->incidents->on(stretch.heading).empty() &&
             !snapshot->measured->layer->headings.find(stretch.heading.index());
    };
    while (true) {
      const routing::Route trip = day.trip();
      const std::string line = day.line(trip);
      const auto road = day.road_on(trip, Metres(day.dice.between(200, 1500)));
      const RouteAnswer answer = evaluate(line);
      if (answer.status == 200 && answer.route().at("reliability").find("stddev") != nullptr &&
          std::abs(answer.distance() - trip.distance().count()) < 5 &&
          std::ranges::all_of(road, is_quiet))
        return {line, road};
    }
  }

  const Served truck;
  /// It is also a server of its own, which has had the same news.
  const Served car;
  FleetServer server;
  BusyDay day;
  std::string vehicle;  // for which the requests are
};

double p90_of(const Value& route) {
  return route.at("reliability").at("p90").number();
}

void check_delays_cost_what_they_say(BusyServer& busy) {
  int alone = 0;
  for (int trip = 0; trip < 12 || alone < 3; ++trip) {
    const auto [line, road] = busy.trip_with_quiet_road();
    const double delay = std::round(busy.day.dice.between(60, 300));
    const RouteAnswer before = busy.evaluate(line);
    busy.report(busy.day.line(road), fmt::format(R"("delay_s": {}, "end": 2e9)", delay));
    const RouteAnswer after = busy.evaluate(line);
    busy.withdraw_news();
    CAPTURE(trip, delay);
    double reported = 0;
    for (const Value& met : after.route().at("incidents").items()) {
      if (met.at("id").string().ends_with("new")) reported = met.at("expected_delay").number();
    }
    CHECK(reported == Approx(delay).epsilon(0.1));
    // A delay also changes what the incidents after it cost.
    if (!before.route().at("incidents").items().empty()) continue;
    ++alone;
    CHECK(after.duration() - before.duration() == Approx(delay).epsilon(0.1));
  }
}

/// Makes the news worse in steps, and holds each change of a trip's time between 0 and `most`.
void check_steps(const BusyServer& busy, const std::string& line, int steps,
                 const std::function<double(int step)>& worsen) {
  constexpr double rounding = 5e-4;  // of the time: the grid's cells differ from step to step
  worsen(0);
  double time = busy.evaluate(line).duration();
  for (int step = 1; step <= steps; ++step) {
    const double most = worsen(step);
    const double before = std::exchange(time, busy.evaluate(line).duration());
    CAPTURE(step, before, time);
    CHECK(time - before >= -rounding * time);
    CHECK(time - before <= most + rounding * time);
  }
  busy.withdraw_news();
}

void check_worse_news_is_never_quicker(BusyServer& busy) {
  // A vehicle that is late may meet a closure that it would have missed, and lose this much more.
  constexpr double knock_on = 10;
  for (int trip = 0; trip < 2; ++trip) {
    const auto found = busy.trip_with_quiet_road();
    const std::vector<graph::Stretch>& road = found.second;
    Metres length = 0_m;
    for (const graph::Stretch& stretch : road) length += stretch.to - stretch.from;
    const auto speed = [](int step) { return 35.0 - step; };
    const auto most = [&](int step) {
      return knock_on * (length / kmh(speed(step)) - length / kmh(speed(step - 1))).count();
    };
    CAPTURE(trip);
    check_steps(busy, found.first, 25, [&](int step) {
      REQUIRE(busy.server.put("news", busy.day.speeds_on(road, speed(step))).status == 200);
      return most(step);
    });
    check_steps(busy, found.first, 25, [&](int step) {
      busy.report(busy.day.line(road),
                  fmt::format(R"("kind": "accident", "speed_kmh": {})", speed(step)));
      return 2 * most(step);  // with its spillback
    });
    check_steps(busy, found.first, 25, [&](int step) {
      const Instant end = evening_rush + Seconds(600 + 60 * step);
      busy.report(busy.day.line(road),
                  fmt::format(R"("speed_kmh": 5, "end": "{}")", format_instant(end)));
      return knock_on * 60;
    });
  }
}

void check_services_agree(BusyServer& busy) {
  const auto same = [](double time) { return Approx(time).epsilon(0.002).margin(0.2); };
  for (int trips = 0; trips < 10;) {
    const std::string ends = busy.points(2);
    const std::string path = trips % 2 == 0 ? "path=planned" : "path=known";
    const RouteAnswer route = busy.ask("route", ends, path + "&overview=full&geometries=polyline6");
    if (route.status != 200 || route.route().at("reliability").find("stddev") == nullptr) continue;
    ++trips;
    CAPTURE(ends, path);
    const auto check_route = [&](const Value& other) {
      CHECK(other.at("distance").number() == Approx(route.distance()).margin(2));
      CHECK(other.at("duration").number() == same(route.duration()));
      CHECK(p90_of(other) == same(p90_of(route.route())));
    };
    const auto cell = [&](const std::string& options) {
      const Answer table = busy.ask("table", ends, path + "&sources=0&destinations=1" + options);
      return table.json.at("durations").items()[0].items()[0].number();
    };
    CHECK(cell("") == same(route.duration()));
    CHECK(cell("&confidence=0.9") == same(p90_of(route.route())));
    check_route(busy.ask("trip", ends, path + "&roundtrip=false&source=first&destination=last")
                    .json.at("trips")
                    .items()[0]);
    std::string line;
    JsonWriter(line).string(route.route().at("geometry").string());
    check_route(busy.evaluate(line, path + "&geometries=polyline6").route());
    if (path == "path=planned") {
      CHECK(busy.ask("policy", ends).json.at("policy").at("fixed_route_duration").number() ==
            same(route.duration()));
    }
    if (busy.vehicle == "car")
      check_route(RouteAnswer{busy.car.get("/route/v1/car/" + ends + "?" + path)}.route());
  }
}

/// The tour's figures are those of a route with its stops in the same order.
void check_tours_agree(BusyServer& busy) {
  const std::array<std::string, 4> services{"0", "300", "120", "0"};
  const std::array<std::string, 4> windows{"", "900,9000", ",12000", ""};
  const auto stops = [&](const std::vector<std::size_t>& order) {
    return fmt::format("service_times=0;{};{};0&time_windows=;{};{};", services.at(order[1]),
                       services.at(order[2]), windows.at(order[1]), windows.at(order[2]));
  };
  for (int tours = 0; tours < 3;) {
    const std::string points = busy.points(4);
    const Answer tour = busy.ask(
        "trip", points, "roundtrip=false&source=first&destination=last&" + stops({0, 1, 2, 3}));
    if (tour.status != 200) continue;
    ++tours;
    const auto places = split(points, ';');
    const bool swaps = tour.json.at("waypoints").items()[1].at("waypoint_index").integer() == 2;
    const std::vector<std::size_t> order{0, swaps ? 2U : 1U, swaps ? 1U : 2U, 3};
    const RouteAnswer route = busy.ask(
        "route",
        fmt::format("{};{};{};{}", places[0], places[order[1]], places[order[2]], places[3]),
        stops(order));
    CAPTURE(points);
    CHECK(tour.json.at("trips").items()[0].at("duration").number() == route.duration());
    CHECK(p90_of(tour.json.at("trips").items()[0]) == p90_of(route.route()));
  }
}

/// Of a table with so many rows and columns, it compares up to 400 cells with their routes.
void check_table_agrees(BusyServer& busy, std::size_t size) {
  const std::string points = busy.points(size);
  const auto places = split(points, ';');
  const Answer means = busy.ask("table", points);
  const Answer p90s = busy.ask("table", points, "confidence=0.9");
  const std::size_t cells = std::min<std::size_t>(400, size * size);
  std::size_t rough_means = 0;
  std::size_t rough_p90s = 0;
  for (std::size_t i = 0; i < cells; ++i) {
    const std::size_t cell = cells == size * size ? i : busy.day.dice.below(size * size);
    const auto of = [&](const Answer& table) -> const Value& {
      return table.json.at("durations").items()[cell / size].items()[cell % size];
    };
    const std::string ends = fmt::format("{};{}", places[cell / size], places[cell % size]);
    const RouteAnswer route = busy.ask("route", ends, "overview=false");
    CAPTURE(size, ends);
    REQUIRE(of(means).is_null() == (route.status != 200));
    if (route.status != 200) continue;
    CHECK(of(means).number() == Approx(route.duration()).epsilon(0.1));
    rough_means += of(means).number() == Approx(route.duration()).epsilon(0.02) ? 0 : 1;
    REQUIRE(of(p90s).is_null() == (route.route().at("reliability").find("p90") == nullptr));
    if (of(p90s).is_null()) continue;
    CHECK(of(p90s).number() == Approx(p90_of(route.route())).epsilon(0.1));
    rough_p90s += of(p90s).number() == Approx(p90_of(route.route())).epsilon(0.05) ? 0 : 1;
  }
  CAPTURE(size);
  CHECK(rough_means <= cells / 100);
  CHECK(rough_p90s <= cells / 100);
}

/// Every other trip has a stop with a window on the way.
void check_simulator_agrees(BusyServer& busy, const Served& map) {
  const auto snapshot = map.engine().state.snapshot();
  const traffic::Model& model = map.engine().model;
  routing::Router router;
  for (int trips = 0; trips < 4;) {
    routing::Query query{.locations = {{busy.day.point()}, {busy.day.point()}},
                         .now = evening_rush};
    try {
      if (trips % 2 == 1) {
        const Instant there = evening_rush + router.route(model, *snapshot, query).duration();
        query.locations.push_back({busy.day.point()});
        query.stops = {{}, {.service = 5min, .opens = there - 1min, .closes = there + 3min}, {}};
      }
      const routing::Route route = router.route(model, *snapshot, query);
      if (route.outlook.travel_time.stddev() == forever) continue;
      CAPTURE(++trips, route.duration().count());
      check_against_simulator(model, *snapshot, query, route);
    } catch (const routing::NoRoute&) {
      continue;
    }
  }
}

/// The path of a profile that is fitted to Porto's taxis.
std::string fit_to_taxis(const std::filesystem::path& extract, const std::filesystem::path& trips,
                         const TemporaryFolder& folder) {
  const Served map(extract, {});
  REQUIRE(
      run_edsger({"calibrate", map.dataset_path(), "--traces", trips, "-o", folder / "fit.toml"})
          .status == 0);
  return folder / "fit.toml";
}

}  // namespace

TEST_CASE("On a busy day one trip has one time", "[agreement][maps]") {
  const auto [name, fitted] = GENERATE(
      table<std::string, bool>({{"porto", false}, {"porto", true}, {"nl-motorways", false}}));
  const auto extract = shared_file("data/maps/" + name + ".osm.pbf");
  const auto trips = shared_file("data/trips/porto.csv.gz");
  if (!extract || !trips) return;
  const TemporaryFolder folder;
  BusyServer busy(*extract, fitted ? fit_to_taxis(*extract, *trips, folder) : "default",
                  Catch::rngSeed());
  REQUIRE(busy.car.engine().model.speeds().tells_paths_apart() == fitted);
  for (const std::string vehicle : {"car", "truck"}) {
    busy.vehicle = vehicle;
    CAPTURE(name, fitted, vehicle);
    check_delays_cost_what_they_say(busy);
    check_worse_news_is_never_quicker(busy);
    check_services_agree(busy);
    check_tours_agree(busy);
    for (const std::size_t size : {6, 21, 60}) check_table_agrees(busy, size);
    check_simulator_agrees(busy, vehicle == "car" ? busy.car : busy.truck);
  }
}

}  // namespace edsger::test
