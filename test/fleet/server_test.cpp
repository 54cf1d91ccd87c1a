#include <csignal>

#include <catch2/catch.hpp>

#include "test/fleet/bypass.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

namespace edsger::test {

TEST_CASE("One server answers for several vehicles, with the same incidents", "[fleet]") {
  const auto car = bypass("hgv=no", {.traffic = "none"});
  const auto truck = bypass("hgv=no", {.vehicle = "truck", .traffic = "none"});
  const Program server(
      {"serve", truck.dataset_path(), car.dataset_path(), "--port", "0", "--traffic", "none"});
  HttpClient client(server.port());
  const auto send = [&](const plugin::Request& request) { return Answer(client.send(request)); };
  const auto metres = [&](const std::string& word) {
    const RouteAnswer answer{send({.target = "/route/v1/" + word + "/" + car.coordinates("st")})};
    return answer.status == 200 ? std::round(answer.distance()) : 0;
  };
  const auto close = [&](const std::string& id, int way) {
    const std::string record =
        R"({"id": ")" + id + R"(", "kind": "closure", "way_id": )" + std::to_string(way) + "}";
    return send({"POST", "/incidents/v1", R"({"incidents": [)" + record + "]}"})
        .json.at("applied")
        .integer();
  };
  CHECK(metres("car") == 400);
  CHECK(metres("truck") == 600);
  CHECK(metres("driving") == 400);
  CHECK_THAT(send({.target = "/nearest/v1/bike/1,0"}).message(), Catch::Contains("has truck, car"));

  // The lorry's dataset, which comes first, lacks this way.
  CHECK(close("straight", 2) == 1);
  CHECK(close("nowhere", 99) == 0);
  CHECK(metres("car") == 600);
  CHECK(close("round", 4) == 1);
  CHECK(metres("car") + metres("truck") == 0);
  CHECK(send({.target = "/incidents/v1"}).json.at("incidents").items().size() == 2);

  server.signal(SIGHUP);
  server.wait_for("Reloaded");
  CHECK(metres("car") + metres("truck") == 0);
  send({"DELETE", "/incidents/v1/straight"});
  CHECK(metres("car") == 400);
  CHECK(metres("truck") == 0);

  CHECK_THAT(run_edsger({"serve", car.dataset_path(), car.dataset_path(), "--port", "0"}).err,
             Catch::Contains("give its file a name of its own"));
}

TEST_CASE("Holidays come from the import and from the command, and a language from a file",
          "[fleet]") {
  const TemporaryFolder folder;
  const auto map = bypass("motor_vehicle:conditional=no @ (Su,PH)", {.traffic = "none"});
  const std::string dataset = folder / "map.edsger";
  REQUIRE(run_edsger({"import", folder.write("map.osm", map.xml()), "-o", dataset, "--holidays",
                      "2026-03-10"})
              .status == 0);
  const std::string traffic =
      folder.write("traffic.toml",
                   "format_version = 1\nbased_on = 'none'\n[[period]]\nname = 'sunday'\ndays = "
                   "['sun']\nhours = ['00:00-24:00']\nspeed_factor = 0.5");
  const std::string dutch = folder.write(
      "nl.toml",
      "format_version = 1\nbased_on = 'en'\nlanguage = 'nl'\nphrases.depart = 'Vertrek'");
  const auto route_on = [&](const std::string& day) {
    const Outcome outcome = run_edsger(
        {"route", dataset, "--from=" + map.coordinates("s"), "--to=" + map.coordinates("t"),
         "--traffic", traffic, "--now", "2026-03-" + day + "T12:00Z", "--holidays",
         folder.write("days.csv", "date;name\n11.03.2026;Feast"), "--wording", dutch, "--option",
         "steps=true", "--option", "language=nl"});
    CHECK_THAT(outcome.out + outcome.err, Catch::Contains("Vertrek"));
    return RouteAnswer{Answer({.body = outcome.out})};
  };
  const RouteAnswer sunday = route_on("15");
  CHECK(sunday.distance() == Approx(600).margin(1));
  CHECK(sunday.duration() > 1.5 * sunday.route().at("reliability").at("free_flow").number());
  CHECK(route_on("10").duration() == sunday.duration());
  CHECK(route_on("11").duration() == sunday.duration());
  CHECK(route_on("12").distance() == Approx(400).margin(1));
}

}  // namespace edsger::test
