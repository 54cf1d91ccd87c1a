#include <catch2/catch.hpp>

#include "test/support/http_client.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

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

}  // namespace edsger::test
