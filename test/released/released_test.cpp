#include <catch2/catch.hpp>

#include "test/support/http_client.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

// What users stored with a release opens whole in every later one. Each folder here holds files of
// one version of the formats, made from the example map and its accident. They never change.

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
                        {.vehicle = read_bytes(released("vehicle.toml"))});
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

}  // namespace edsger::test
