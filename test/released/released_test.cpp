#include <catch2/catch.hpp>

#include "plugin/store/store.hpp"
#include "test/search/found.hpp"
#include "test/support/http_client.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"
#include "test/support/redis_server.hpp"

// What users stored with a release opens whole in every later one. Each folder here holds files of
// one version of the formats, made from the example map and its accident, or from a map of its own.
// They never change.

namespace edsger::test {

TEST_CASE("Version 1 of the dataset, the state file and the profiles", "[released]") {
  const auto released = [](const std::string& name) {
    return project_file("test/released/1/" + name);
  };
  const TemporaryFolder folder;
  const std::string state = folder.write("state", read_bytes(released("state.sqlite")));
  const Program server({"serve", released("dataset.bin"), "--port", "0", "--state", state,
                        "--traffic", released("traffic.toml"), "--now", "2026-03-10T12:00:00Z"});
  HttpClient client(server.port());
  const auto get = [&](const std::string& target) {
    return Answer(client.send({.target = target}));
  };
  CHECK(get("/health").json.at("timezone").string() == "Europe/Amsterdam");
  CHECK(get("/conditions/v1").json.at("state").string() == "rain");
  CHECK(get("/incidents/v1/a6-bridge").status == 200);

  const std::string trip = "/route/v1/car/4.987,52.335;5.46,52.48";
  const RouteAnswer round_the_accident{get(trip)};
  CHECK(round_the_accident.distance() == Approx(54225).margin(1));
  CHECK(round_the_accident.duration() == Approx(2158).epsilon(0.005));

  const Served imported(project_file("examples/amsterdam-almere.osm"),
                        {.vehicle = read_bytes(released("vehicle.toml")), .traffic = "none"});
  CHECK(RouteAnswer{imported.get(trip)}.duration() ==
        Approx(RouteAnswer{get(trip + "?algorithm=static")}.duration()).margin(0.1));
}

TEST_CASE("Version 2 of the dataset", "[released]") {
  const auto route_on = [](const std::string& version) {
    return run_edsger({"route", project_file("test/released/" + version + "/dataset.bin"),
                       "--from=4.987,52.335", "--to=5.46,52.48", "--now", "2026-03-10T12:00:00Z"});
  };
  const auto second = route_on("2");
  REQUIRE(second.status == 0);
  CHECK(second.out == route_on("1").out);
}

TEST_CASE("Version 3 of the dataset, 2 of the vehicle profile and 1 of the wording", "[released]") {
  const auto released = [](const std::string& name) {
    return project_file("test/released/3/" + name);
  };
  const Program server({"serve", released("dataset.bin"), "--port", "0", "--wording",
                        released("wording.toml"), "--now", "2026-03-10T12:00:00Z"});
  HttpClient client(server.port());
  const std::string trip = "/route/v1/car/5,52;5.03,52?steps=true";
  const auto route = [&](const std::string& options) {
    return RouteAnswer{Answer(client.send({.target = trip + options}))};
  };
  CHECK(route("").distance() < 2100);
  CHECK(route("&depart_at=2026-03-11T06:00:00Z").distance() > 3100);

  const RouteAnswer tall = route("&height=3.6&language=en-GB");
  const Value& turn = tall.route().at("legs").items()[0].at("steps").items()[1];
  CHECK(turn.at("maneuver").at("instruction").string() == "Turn left onto Omweg");
  const auto lanes = turn.at("intersections").items()[0].at("lanes").items();
  REQUIRE(lanes.size() == 2);
  CHECK(lanes[0].at("valid").boolean());
  CHECK_FALSE(lanes[1].at("valid").boolean());

  const Served imported(released("map.osm"), {.vehicle = read_bytes(released("vehicle.toml"))});
  CHECK(RouteAnswer{imported.get(trip)}.distance() == Approx(route("").distance()));
}

TEST_CASE("Datasets with places and houses, and those from before them", "[released]") {
  const auto first_found = [](const std::string& folder, const std::string& text) {
    return first_result(project_file("test/released/" + folder + "/dataset.bin"), text);
  };
  CHECK(first_found("places-3", "The Hague") == "sure: city Den Haag");
  CHECK(first_found("places-3", "Voorburg") == "sure: exit Voorburg, Den Haag");
  CHECK(first_found("places-3", "Kerkstr. 12a, Rijswijk") ==
        "sure: address Kerkstraat 12A, Rijswijk");
  CHECK(first_found("3", "Omweg 12, Utrecht") == "sure: street Omweg [12] [Utrecht]");
  for (const std::string folder : {"1", "2", "compact-3"})
    CHECK(first_found(folder, "a 6") == "sure: street A6");
}

TEST_CASE("Version 2 of the traffic profile and 1 of its roads", "[released]") {
  const Program server({"serve", project_file("test/released/2/dataset.bin"), "--port", "0",
                        "--traffic", project_file("test/released/traffic-2/traffic.toml"), "--now",
                        "2026-03-10T16:00:00Z"});
  HttpClient client(server.port());
  const auto duration = [&](const std::string& trip) {
    return RouteAnswer{Answer(client.send({.target = "/route/v1/car/" + trip}))}.duration();
  };
  const std::string past_the_sites = "4.987,52.335;5.25,52.355";
  CHECK(duration("4.37,52.06;4.843,52.339") == Approx(2084).epsilon(0.005));
  CHECK(duration(past_the_sites) == Approx(1006).epsilon(0.005));
  client.send({.method = "PUT", .target = "/feeds/v1/loops", .body = "site,speed_kmh\nA6-5,20\n"});
  CHECK(duration(past_the_sites) > 1100);
}

TEST_CASE("Version 3 of the traffic profile, with corrections on top", "[released]") {
  const auto duration = [](const std::string& profile) {
    const Outcome route =
        run_edsger({"route", project_file("test/released/2/dataset.bin"), "--from=4.843,52.339",
                    "--to=4.37,52.06", "--now", "2026-03-10T16:00:00Z", "--traffic",
                    project_file("test/released/traffic-3/" + profile)});
    return Value::parse_json(route.out, route.err).at("routes").items()[0].at("duration").number();
  };
  CHECK(duration("traffic.toml") == Approx(2080).epsilon(0.005));
  CHECK(duration("corrected.toml") == Approx(2514).epsilon(0.005));
}

TEST_CASE("A state file of version 1 gains journeys, and keeps all that it had", "[released]") {
  const TemporaryFolder folder;
  const std::string state =
      folder.write("state", read_bytes(project_file("test/released/1/state.sqlite")));
  const std::string history = run_edsger({"export-history", state}).out;
  CHECK(run_edsger({"export-history", state, "--traces"}).out == "trip,vehicle,time,lon,lat\n");
  for (const bool first : {true, false}) {
    const Program server({"serve", project_file("test/released/1/dataset.bin"), "--port", "0",
                          "--state", state, "--now", "2026-03-10T12:00:00Z"});
    HttpClient client(server.port());
    if (first)
      client.send({"PUT", "/journeys/v1/a", R"({"locations": [[4.987, 52.335], [5.46, 52.48]]})"});
    const Answer answer(client.send({.target = "/journeys/v1/a"}));
    CHECK(answer.json.at("journey").at("route").at("distance").number() == Approx(54225).margin(1));
    CHECK(client.send({.target = "/incidents/v1/a6-bridge"}).status == 200);
  }
  CHECK(run_edsger({"export-history", state}).out == history);
}

TEST_CASE("Version 2 of the state file, and 1 of a journey's rows", "[released][redis]") {
  namespace store = plugin::store;
  const TemporaryFolder folder;
  std::string state =
      folder.write("state", read_bytes(project_file("test/released/state-2/state.sqlite")));
  CHECK_THAT(run_edsger({"export-history", state, "--traces"}).out,
             Catch::EndsWith("round-1 2026-03-10T12:00:00Z,van-7,1773144300,5.100000,52.312000\n"));
  std::optional<RedisServer> redis;
  const bool in_redis = GENERATE(false, true);
  if (in_redis) {
    redis.emplace();
    redis->run(
        {"HSET", "edsger:journeys", "format", "1", "epoch", "1", "head", "1", "horizon", "0"});
    for (const auto& [key, json] :
         open_store(state, store::Access::read)->open_journeys()->catch_up().rows)
      redis->run({"HSET", "edsger:journeys", key, "1 " + json});
    state = redis->url();
  }
  // It was made on the second of these.
  const std::string dataset = GENERATE(as<std::string>(), "1", "2");
  const Program server({"serve", project_file("test/released/" + dataset + "/dataset.bin"),
                        "--port", "0", "--state", state, "--now", "2026-03-10T12:00:00Z"});
  HttpClient client(server.port());
  const Value journey =
      Answer(client.send({.target = "/follow/v1/804dfef7f0bb39f9cb2c044454362dc6"}))
          .json.at("journey");
  CHECK(journey.at("status").string() == "at_stop");
  CHECK(journey.at("leaves_in").number() == 360);
  CHECK(journey.at("origin").at("name").string().empty());
  CHECK(journey.at("stops").items()[0].at("arrived_at").number() == 1773144300);
  CHECK(journey.at("stops").items()[0].at("promised").at("p50").number() == Approx(299.9));
  CHECK(journey.at("route").at("distance").number() == Approx(31419).margin(2));
  if (!in_redis)
    CHECK(journey.at("better_route").at("offer").integer() == 1);  // the accident is in the file
}

TEST_CASE("The names of a journey's stops", "[released]") {
  const TemporaryFolder folder;
  const std::string state =
      folder.write("state", read_bytes(project_file("test/released/state-2-names/state.sqlite")));
  const Program server({"serve", project_file("test/released/2/dataset.bin"), "--port", "0",
                        "--state", state, "--now", "2026-03-10T12:00:00Z"});
  const Answer answer(HttpClient(server.port()).send({.target = "/journeys/v1/round-1"}));
  const Value& journey = answer.json.at("journey");
  CHECK(journey.at("origin").at("name").string() == "Depot");
  CHECK(journey.at("stops").items()[0].at("name").string() == "Café Noord");
  CHECK(journey.at("stops").items()[1].at("name").string().empty());
}

TEST_CASE("Version 1 of a source's schedules", "[released]") {
  const TemporaryFolder folder;
  const std::string state = folder.write(
      "state", read_bytes(project_file("test/released/state-2-schedules/state.sqlite")));
  const Program server({"serve", project_file("test/released/2/dataset.bin"), "--port", "0",
                        "--state", state, "--now", "2026-06-30T12:00:00Z"});
  // Wednesday nights in Amsterdam until 15 July, but for the 8th.
  const Answer answer(HttpClient(server.port()).send({.target = "/incidents/v1"}));
  const auto nights = answer.json.at("incidents").items();
  REQUIRE(nights.size() == 2);
  CHECK(nights[0].at("id").string() == "works:nights@2026-07-01T20:00:00Z");
  CHECK(nights[1].at("end").string() == "2026-07-16T03:00:00Z");
}

TEST_CASE("The trips of a compact dataset", "[released]") {
  const auto route_to = [](const std::string& end) {
    return run_edsger({"route", project_file("test/released/compact-3/dataset.bin"),
                       "--from=4.987,52.335", "--to=" + end})
        .out;
  };
  CHECK_THAT(route_to("5.46,52.48"), Catch::Contains("routes") && !Catch::Contains("warnings"));
  CHECK_THAT(route_to("5.31,52.385"), Catch::Contains("OutsideCorridors"));
}

}  // namespace edsger::test
