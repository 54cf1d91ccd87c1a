#include <csignal>

#include <catch2/catch.hpp>

#include "plugin/store/repository.hpp"
#include "test/fleet/fleet_server.hpp"
#include "test/plugin/short_road.hpp"
#include "test/support/program.hpp"

// A traffic profile for each dataset.

namespace edsger::test {
namespace {

Map shared_motorway(const std::string& vehicle, const std::string& traffic = "default") {
  return Map::draw("a---p---b", {{"apb", motorway_100}},
                   {.column = 250_m, .vehicle = vehicle, .traffic = traffic});
}

/// Fitted until a day before noon, with a detector at p. It has no weather, its accidents are
/// slower and last far longer than usual, and its readings count for three hours.
std::string write_lorry_profile(const TemporaryFolder& folder, const Map& map) {
  folder.write(
      "lorries.roads",
      fmt::format("edsger-roads 1\ncurve 1 1\nsite 0 70 90 0 1 {} {} 0 loop\nend\n",
                  std::lround(1e7 * map.at('p').lon()), std::lround(1e7 * map.at('p').lat())));
  return folder.write("lorries.toml", R"(
      format_version = 2
      based_on = "everyday"
      global = {states = ["calm", "gale"], rates_per_hour = [[0, 0.01], [0.1, 0]]}
      incident.accident = {speed_kmh = 10, mean_minutes = 6000}
      detectors.max_age_minutes = 180
      [measured]
      roads = "lorries.roads"
      until = 2026-03-09T12:00:00Z
      variation = {planned = {trip = 0.1, local_s = 1}, known_path = {trip = 0.1, local_s = 1}})");
}

/// Cars on the default profile and trucks on their own, in either order.
struct MixedFleet {
  MixedFleet() { reload(); }
  void reload() {
    const std::vector<std::string> datasets{first.dataset_path(), second.dataset_path()};
    REQUIRE(server.host().reload(datasets, {"default", std::vector{"truck=" + lorries}}, {}));
  }
  double seconds(const std::string& word) const {
    return server.seconds(word, first.coordinates("ab"));
  }

  const bool cars_first = GENERATE(true, false);
  const TemporaryFolder folder;
  const Map first = shared_motorway(cars_first ? "car" : "truck");
  const Map second = shared_motorway(cars_first ? "truck" : "car");
  const std::string lorries = write_lorry_profile(folder, first);
  FleetServer server{first, second};
};

}  // namespace

TEST_CASE("Each vehicle meets a shared incident by its own profile, also on a journey", "[fleet]") {
  MixedFleet fleet;
  plugin::Engine truck_alone(shared_motorway("truck").dataset_path(), fleet.lorries, Clock(noon));
  const Map car_alone = shared_motorway("car");
  const auto send_to_all = [&](const plugin::Request& request) {
    REQUIRE(fleet.server.send(request).status == 200);
    car_alone.send(request);
    plugin::Api(truck_alone).answer(request);
  };
  const auto journey_seconds = [&](const std::string& word) {
    const Value journey = fleet.server.send({.target = "/journeys/v1/" + word}).json.at("journey");
    return journey.at("stops").items()[0].at("arrival").at("mean").number();
  };
  const auto check_as_alone = [&] {
    const plugin::Request trip{.target = "/route/v1/driving/" + car_alone.coordinates("ab")};
    CHECK(fleet.seconds("car") == RouteAnswer{car_alone.send(trip)}.duration());
    CHECK(fleet.seconds("truck") ==
          RouteAnswer{Answer(plugin::Api(truck_alone).answer(trip))}.duration());
    for (const char* word : {"car", "truck"})
      CHECK(journey_seconds(word) == Approx(fleet.seconds(word)).margin(0.2));
  };
  for (const std::string word : {"car", "truck"}) {
    fleet.server.send(
        {"PUT", "/journeys/v1/" + word,
         fmt::format(R"({{"profile": "{}", "locations": {}}})", word, car_alone.line("ab"))});
  }
  check_as_alone();
  const double clear = fleet.seconds("car");
  send_to_all(
      {"POST", "/incidents/v1",
       fmt::format(R"({{"incidents": [{{"id": "x", "kind": "accident", "geometry": {}}}]}})",
                   car_alone.line("ab"))});
  CHECK(fleet.seconds("truck") > 1.8 * fleet.seconds("car"));
  CHECK(fleet.seconds("car") > 3 * clear);
  check_as_alone();
  fleet.reload();
  check_as_alone();

  // It is kept for as long as it lasts for any vehicle.
  for (const auto& engine : fleet.server.host().fleet()) engine->state.expire(noon + 24h);
  fleet.server.host().engine()->repository->expire(noon + 24h);
  CHECK(fleet.seconds("car") == clear);
  CHECK(fleet.seconds("truck") > 6 * clear);
}

TEST_CASE("A site of one profile measures for every vehicle", "[fleet][detectors]") {
  MixedFleet fleet;
  const std::vector clear{fleet.seconds("car"), fleet.seconds("truck")};
  const auto read_at = [&](const std::string& clock) {
    const Answer answer =
        fleet.server.put("s", "site,time,speed_kmh\nloop,2026-03-10T" + clock + "Z,10\n");
    CHECK(answer.json.at("applied").integer() == 1);
  };
  read_at("10:30:00");  // too old for the cars' profile
  CHECK(fleet.seconds("car") == clear[0]);
  CHECK(fleet.seconds("truck") > clear[1]);
  read_at("12:00:00");
  const std::vector slowed{fleet.seconds("car"), fleet.seconds("truck")};
  CHECK(slowed[0] > 2 * clear[0]);
  CHECK(slowed[1] > 2 * clear[1]);
  fleet.reload();
  CHECK(std::vector{fleet.seconds("car"), fleet.seconds("truck")} == slowed);
}

TEST_CASE("A global state holds for the profiles that know it", "[fleet]") {
  MixedFleet fleet;
  const auto states = [&](const std::string& set = {}) {
    if (!set.empty())
      REQUIRE(fleet.server.send({"PUT", "/conditions/v1", R"({"state": ")" + set + "\"}"}).status ==
              200);
    const Value each = fleet.server.send({.target = "/conditions/v1"}).json.at("by_profile");
    return each.at("car").string() + " " + each.at("truck").string();
  };
  const double dry = fleet.seconds("car");
  CHECK(states("rain") == "rain calm");
  CHECK(fleet.seconds("car") > dry);
  CHECK(states("gale") == "dry gale");
  CHECK(fleet.seconds("car") == dry);
  fleet.reload();
  CHECK(states() == "dry gale");
  CHECK(states("auto") == "dry calm");
  CHECK_THAT(fleet.server.send({"PUT", "/conditions/v1", R"({"state": "frogs"})"}).message(),
             Catch::Contains("rain") && Catch::Contains("gale"));
}

TEST_CASE("Profiles are chosen in the config file, show their age, and are reloaded",
          "[fleet][cli]") {
  const TemporaryFolder folder;
  const Map car = shared_motorway("car");
  for (const char* name : {"cars.edsger", "vans.edsger"})
    folder.write(name, read_bytes(car.dataset_path()));
  folder.write("heavy.edsger", read_bytes(shared_motorway("truck").dataset_path()));
  write_lorry_profile(folder, car);
  const auto write_vans = [&](const std::string& more) {
    const auto path =
        folder.write("by-hand.toml", "format_version = 2\nbased_on = 'everyday'\n" + more);
    last_write_time(path,
                    std::chrono::file_clock::from_sys(floor<std::chrono::seconds>(noon - 1h)));
  };
  const auto config = [&](const std::string& own) {
    return folder
        .write(
            "edsger.toml",
            "dataset = 'cars.edsger'\nmore_datasets = ['vans.edsger', 'heavy.edsger']\nport = 0\n"
            "now = 2026-03-10T12:00:00Z\ntraffic = 'everyday'\ntraffic_for = [" +
                own + "]")
        .string();
  };
  write_vans("");
  const Program server({"serve", "--config", config("'vans=by-hand.toml', 'truck=lorries.toml'")});
  HttpClient client(server.port());
  const auto get = [&](const std::string& target) {
    return Answer(client.send({.target = target}));
  };
  const Value health = get("/health").json;
  std::string listed;
  for (const Value& one : health.at("traffic_profiles").items()) {
    listed += fmt::format("{} has {}", one.at("profile").string(), one.at("name").string());
    if (const Value* age = one.find("age_s"))
      listed += fmt::format(", {} s by {}", age->number(), one.at("dated_by").string());
    listed += ". ";
  }
  CHECK(listed ==
        "cars has everyday. vans has by-hand, 3600 s by file. truck has lorries, 86400 s by "
        "records. ");
  CHECK(
      metric(
          client,
          R"(edsger_traffic_profile_age_seconds{profile="truck",traffic="lorries",dated_by="records"})") ==
      86400);
  CHECK(Answer(client.send({"PUT", "/feeds/v1/s", "site,speed_kmh\nloop,50\n"}))
            .json.at("applied")
            .integer() == 1);

  const auto seconds = [&](const std::string& word) {
    return RouteAnswer{get("/route/v1/" + word + "/" + car.coordinates("ab"))}.duration();
  };
  CHECK(seconds("vans") == seconds("cars"));
  client.send({"DELETE", "/feeds/v1/s"});
  write_vans("[[period]]\nname = 'laden'\nspeed_factor = 0.5");
  server.signal(SIGHUP);
  server.wait_for("Reloaded");
  CHECK(seconds("vans") > 1.8 * seconds("cars"));

  write_vans("feed.likely = 0.5");
  for (const auto& [own, message] : std::vector<std::pair<std::string, std::string>>{
           {"'vans=by-hand.toml'", "by-hand.toml: its [feed] would be ignored"},
           {"'vanz=none'", "'vanz', and no dataset would get that profile; did you mean 'vans'?"},
           {"'vans=none', 'vans=default'", "names 'vans' twice"},
           {"'none'", "edsger.toml:6: traffic_for: takes DATASET=PROFILE"}}) {
    const Outcome outcome = run_edsger({"serve", "--config", config(own)});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Catch::Contains(message));
  }
  CHECK(run_edsger({"serve", "absent", "--traffic-for", "vans"}).status == 2);
}

}  // namespace edsger::test
