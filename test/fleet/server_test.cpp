#include <csignal>

#include <catch2/catch.hpp>

#include "plugin/feeds/poller.hpp"
#include "plugin/store/repository.hpp"
#include "src/traffic/measured/sites.hpp"
#include "test/feeds/town.hpp"
#include "test/fleet/bypass.hpp"
#include "test/fleet/fleet_server.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

/// Three motorways of 2 km: a-b for all, c-d for cars only, and e-f for trucks only.
Map three_motorways(const std::string& vehicle, Instant now = noon) {
  const std::string motorway = motorway_100;
  return Map::draw("a---p---b\n\nc---q---d\n\ne---r---f",
                   {{"ab", motorway},
                    {"cd", motorway + ", hgv=no"},
                    {"ef", motorway + ", motor_vehicle=no, hgv=yes"}},
                   {.column = 250_m, .vehicle = vehicle, .traffic = "default", .now = now});
}

/// The publications that put all three at 10 km/h, in one form.
Words slow_motorways(const Map& map, std::string_view form) {
  const auto each = [&](std::string_view pattern, std::string_view between = "") {
    Words records;
    for (const std::string_view road : {"apb", "cqd", "erf"}) {
      const graph::Coordinate start = map.at(road[0]);
      const graph::Coordinate end = map.at(road[2]);
      records.push_back(fmt::format(fmt::runtime(pattern), fmt::arg("id", road),
                                    fmt::arg("point", map.coordinates(road.substr(1, 1))),
                                    fmt::arg("from", int{road[0]}), fmt::arg("to", int{road[2]}),
                                    fmt::arg("west", start.lon()), fmt::arg("east", end.lon()),
                                    fmt::arg("lat", start.lat())));
    }
    return fmt::to_string(fmt::join(records, between));
  };
  if (form == "points") return {"lon,lat,bearing,speed_kmh\n" + each("{point},90,10\n")};
  if (form == "table")
    return {"id,lon,lat,bearing\n" + each("{id},{point},90\n"),
            "site,speed_kmh\n" + each("{id},10\n")};
  if (form == "segments") return {each("{from},{to},10\n")};
  if (form == "jams") {
    return {
        R"({"jams": [)" +
        each(
            R"({{"uuid": "{id}", "speedKMH": 10, "line": [{{"x": {west}, "y": {lat}}}, {{"x": {east}, "y": {lat}}}]}})",
            ",") +
        "]}"};
  }
  return {"<d2LogicalModel><payloadPublication xsi:type='ElaboratedDataPublication'>" +
          each("<elaboratedData><basicData><pertinentLocation><gmlLineString><posList>{lat} {west} "
               "{lat} {east}"
               "</posList></gmlLineString></pertinentLocation><travelTime><duration>720</"
               "duration></travelTime>"
               "</basicData></elaboratedData>") +
          "</payloadPublication></d2LogicalModel>"};
}

/// Of the car and of the truck, on the shared motorway and on its own.
std::vector<double> fleet_seconds(const FleetServer& server, const Map& map) {
  return {server.seconds("car", map.coordinates("ab")),
          server.seconds("car", map.coordinates("cd")),
          server.seconds("truck", map.coordinates("ab")),
          server.seconds("truck", map.coordinates("ef"))};
}

/// The order of the vehicles on a server. A test that calls it runs for both.
std::pair<std::string, std::string> either_order() {
  return GENERATE(true, false) ? std::pair("car", "truck") : std::pair("truck", "car");
}

}  // namespace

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

TEST_CASE("Measured speeds slow each vehicle as on a server of its own", "[fleet][detectors]") {
  const auto [one, other] = either_order();
  const std::string form = GENERATE("points", "table", "segments", "jams", "datex");
  CAPTURE(one, form);
  const Map first = three_motorways(one);
  const Map second = three_motorways(other);
  FleetServer server(first, second);
  const std::vector<double> clear = fleet_seconds(server, first);
  const Map car = three_motorways("car");
  const Map truck = three_motorways("truck");
  for (const std::string& body : slow_motorways(first, form)) {
    const Answer answer = server.put("s", body);
    CHECK(answer.json.at("records").integer() == 3);
    CHECK(answer.json.at("applied").integer() == 3);
    CHECK(put(car, "s", body).json.at("applied").integer() == 2);
    CHECK(put(truck, "s", body).json.at("applied").integer() == 2);
  }
  const std::vector alone{car.route("a", "b").duration(), car.route("c", "d").duration(),
                          truck.route("a", "b").duration(), truck.route("e", "f").duration()};
  for (std::size_t i = 0; i < alone.size(); ++i) CHECK(alone[i] > 2 * clear[i]);
  CHECK(fleet_seconds(server, first) == alone);

  // A reload may also change the order.
  REQUIRE(server.host().reload(Words{second.dataset_path(), first.dataset_path()}, "default", {}));
  CHECK(fleet_seconds(server, first) == alone);
  server.send({"DELETE", "/feeds/v1/s"});
  CHECK(fleet_seconds(server, first) == clear);
}

TEST_CASE("Every vehicle follows deltas, listed sites, polled speeds and their expiry",
          "[fleet][detectors]") {
  const auto [one, other] = either_order();
  const Map first = three_motorways(one);
  const Map second = three_motorways(other);
  first.engine().repository->list_sites(
      std::make_shared<const std::vector<traffic::Site>>(std::vector<traffic::Site>{
          {"for cars", {first.at('q')}, 90_deg}, {"for trucks", {first.at('r')}, 90_deg}}));
  FleetServer server(first, second);
  const std::vector<double> clear = fleet_seconds(server, first);
  const auto slowed = [&] {
    std::string marks;
    for (const double seconds : fleet_seconds(server, first))
      marks += seconds > 2 * clear[marks.size()] ? 'x' : '-';
    return marks;
  };
  server.put("s", "99,100,10\n");
  CHECK(slowed() == "-x--");
  CHECK_THAT(reason(server.put("s?mode=delta", "101,102,10\n1,2,10\n")),
             Catch::Contains("from node 1 "));
  CHECK(slowed() == "-x-x");
  server.put("s", "97,98,10\n");
  CHECK(slowed() == "x-x-");

  const TemporaryFolder folder;
  const Words file{folder.write("loops.csv", "site,speed_kmh\nfor cars,10\nfor trucks,10\n")};
  plugin::feeds::Poller(server.host(), plugin::feeds::read_subscriptions(file).at(0),
                        {60s, 2s, 4000})
      .poll();
  CHECK(slowed() == "xxxx");
  first.engine().repository->expire(noon + 2h);
  CHECK(fleet_seconds(server, first) == clear);
}

TEST_CASE("A restart gives every vehicle its speeds and the conditions", "[fleet][detectors]") {
  namespace store = plugin::store;
  const auto [one, other] = either_order();
  const TemporaryFolder folder;
  const auto start = [&](const std::string& a, const std::string& b, bool publish) {
    const Map first = three_motorways(a);
    const Map second = three_motorways(b);
    first.engine().repository->attach(open_store(folder / "state", store::Access::write), 48h,
                                      noon);
    FleetServer server(first, second);
    if (publish) {
      server.put("loops", slow_motorways(first, "points").at(0));
      server.put("osrm", "99,100,20\n101,102,20\n");
      server.send({"PUT", "/conditions/v1", R"({"state": "rain"})"});
    }
    for (const auto& engine : server.host().fleet()) {
      CHECK(engine->state.snapshot()->conditions.global_state == 1);
      CHECK(engine->state.snapshot()->measured != nullptr);
    }
    return fleet_seconds(server, first);
  };
  const std::vector<double> before = start(one, other, true);
  CHECK(start(other, one, false) == before);
}

TEST_CASE("An incident that lies on one dataset counts and is kept, whichever comes first",
          "[fleet]") {
  namespace store = plugin::store;
  const auto [one, other] = either_order();
  const TemporaryFolder folder;
  // Only a queue with a length lasts for hours.
  const std::string traffic =
      folder.write("traffic.toml",
                   "format_version = 2\nbased_on = 'default'\n[incident.congestion]\n"
                   "durations = [{from_m = 1000, erlangs = [[1, 1, 600]]}]");
  const Map first = three_motorways(one);
  const Map second = three_motorways(other);
  const std::shared_ptr<store::Store> kept = open_store(folder / "state", store::Access::write);
  store::Repository& repository = *first.engine().repository;
  repository.attach(kept, 48h, noon);
  FleetServer server(first, second);
  REQUIRE(server.host().reload(Words{first.dataset_path(), second.dataset_path()}, traffic, {}));
  const auto count = [&] {
    return server.send({.target = "/feeds/v1/s"}).json.at("incidents").integer();
  };
  for (int repeat = 0; repeat < 2; ++repeat) {
    server.put("s", list({incident(first, "queue", "cd", R"("kind": "congestion")")}));
    CHECK(count() == 1);
  }
  repository.expire(noon + 12h);
  CHECK(count() == 1);
  server.put("s", list({}));
  CHECK(count() == 0);
  std::vector<double> metres;
  kept->read_history([&](const store::PastIncident& past) {
    metres.push_back(std::round(past.queue.length.count()));
  });
  CHECK(metres == std::vector{2000.0});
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
