#include "plugin/monitor/route_board.hpp"
#include "test/authority/lists.hpp"
#include "test/fleet/bypass.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

/// The host reads the text again at each reload.
void name_routes(plugin::Host& host, const std::string& toml) {
  host.name_routes([&toml] { return Value::parse_toml(toml, "edsger.toml"); });
}

/// A server for one map, with named routes.
struct Monitored {
  Monitored(const Map& map, std::string text) : toml(std::move(text)), host(map.engine()) {
    name_routes(host, toml);
  }

  Answer get(const std::string& target) const { return Answer(api.answer({.target = target})); }
  Value route(const std::string& name) const {
    return get("/routes/v1/" + name).json.at("routes").items()[0];
  }
  std::string metrics() const { return api.answer({.target = "/metrics"}).body; }

  std::string toml;
  plugin::Host host;
  plugin::Api api{host};
};

std::string route_table(const Map& map, std::string_view name, std::string_view points) {
  return fmt::format("[routes.{}]\nlocations = {}\n", name, map.line(points));
}

std::string nodes_of(const Map& map, const Value& route) {
  std::string nodes;
  for (const Value& point : route.at("geometry").at("coordinates").items())
    nodes += map.node_at(traffic::read_coordinate(point));
  return nodes;
}

}  // namespace

TEST_CASE("A named route has the figures of /evaluate on its roads", "[authority]") {
  const Instant now =
      GENERATE(noon, noon - 4h, noon + 2h + 30min);  // the last two meet a rush hour
  const auto draw = [&](const char* vehicle) {
    return Map::draw("a-x-b-m-c-y-d", {{"abc", motorway_100}, {"cd", "highway=primary"}},
                     {.column = 1_km, .vehicle = vehicle, .now = now});
  };
  const Map car = draw("car");
  const Map truck = draw("truck");
  FleetServer server(car, truck);
  const std::string toml =
      route_table(car, "car", "xmy") +
      fmt::format("[routes.truck]\nprofile = 'truck'\ngeometry = {}\n", car.line("xbcy"));
  name_routes(server.host(), toml);
  const auto evaluate = [&](const std::string& vehicle, Seconds departs_in = 0s) {
    const std::string target =
        fmt::format("/evaluate/v1/{}?depart_at={}", vehicle, format_instant(now + departs_in));
    return RouteAnswer{server.send({"POST", target, "{\"geometry\":" + car.line("xbcy") + "}"})};
  };
  const std::map<std::string, double> usual{{"car", evaluate("car").duration()},
                                            {"truck", evaluate("truck").duration()}};
  REQUIRE(usual.at("truck") > usual.at("car"));

  const auto compare = [&](std::size_t incidents) {
    const std::string metrics = plugin::Api(server.host()).answer({.target = "/metrics"}).body;
    for (const auto& [name, seconds] : usual) {
      CAPTURE(name, incidents);
      const Value own = server.send({.target = "/routes/v1/" + name}).json.at("routes").items()[0];
      const Value given = evaluate(name).route();
      CHECK(own.at("profile").string() == name);
      CHECK(own.at("distance").number() == given.at("distance").number());
      CHECK(own.at("duration").number() == given.at("duration").number());
      CHECK(own.at("usual").number() == seconds);
      CHECK(own.at("free_flow").number() == given.at("reliability").at("free_flow").number());
      CHECK(own.at("in_an_hour").number() == evaluate(name, 1h).duration());
      for (const Value& figure : given.at("reliability").members())
        CHECK(own.at("reliability").at(figure.key()).number() == figure.number());
      REQUIRE(own.at("incidents").size() == incidents);
      for (std::size_t i = 0; i < incidents; ++i) {
        CHECK(own.at("incidents").items()[i].at("expected_delay").number() ==
              given.at("incidents").items()[i].at("expected_delay").number());
      }
      for (const char* key : {"duration", "usual", "free_flow", "in_an_hour"}) {
        CHECK_THAT(metrics, Contains(fmt::format("\nedsger_route_{}_seconds{{route=\"{}\"}} {}\n",
                                                 key, name, own.at(key).number())));
      }
      CHECK_THAT(metrics, Contains(fmt::format("{{route=\"{}\",percentile=\"p90\"}} {}\n", name,
                                               given.at("reliability").at("p90").number())));
    }
    return evaluate("car").duration();
  };
  compare(0);
  server.put("loops", "lon,lat,bearing,speed_kmh\n" + car.coordinates("m") + ",90,25\n");
  const double measured = compare(0);
  CHECK(measured > usual.at("car") + 30);
  server.send({"POST", "/incidents/v1",
               list({incident(car, "crash", "xb", R"("kind": "accident", "speed_kmh": 15)")})});
  CHECK(compare(1) > measured + 30);
  server.send({"PUT", "/conditions/v1", R"({"state": "rain"})"});
  compare(1);
}

TEST_CASE("A named route keeps to its roads, and says when they are closed", "[authority]") {
  const Map map = bypass("highway=primary");
  map.report({.on = "1b", .kind = "closure"});  // before the route is placed
  const Monitored server(map, route_table(map, "main", "st") + route_table(map, "round", "sct") +
                                  route_table(map, "start", "sa"));
  REQUIRE(map.route("s", "t").via() == "sacdbt");
  CHECK(nodes_of(map, server.route("main")) == "sa1bt");
  CHECK(nodes_of(map, server.route("round")) == "sacdbt");
  CHECK(server.route("main").at("closed").boolean());
  CHECK(server.route("main").find("duration") == nullptr);
  CHECK(server.route("main").at("usual").number() > 0);
  CHECK_FALSE(server.route("round").at("closed").boolean());
  CHECK_FALSE(server.route("start").at("closed").boolean());
  CHECK_THAT(server.metrics(), Contains("edsger_route_duration_seconds{route=\"main\"} +Inf\n") &&
                                   Contains("edsger_route_closed{route=\"main\"} 1\n") &&
                                   Contains("edsger_route_closed{route=\"round\"} 0\n"));

  const Answer all = server.get("/routes/v1?format=geojson&" + box_around(map, "1"));
  REQUIRE(column_of(features_of(all)) == "main");
  CHECK(all.json.at("features").items()[0].at("properties").at("incident_ids").string() == "1b");
  CHECK(server.route("main?overview=false").find("geometry") == nullptr);
  CHECK(nodes_of(map, server.route("main?overview=simplified")) == "st");

  map.report({.on = "1b", .ends_in = 10min, .kind = "closure"});
  CHECK(server.route("main").at("closed").boolean());
  CHECK(server.route("main").at("duration").number() > 600);
  CHECK(server.route("main").at("in_an_hour").number() < 100);
  map.report({.on = "1b", .starts_in = 30min, .kind = "closure"});
  CHECK_FALSE(server.route("main").at("closed").boolean());
  CHECK(server.route("main").find("in_an_hour") == nullptr);
}

TEST_CASE("A road's own hours close a named route, and do not move it", "[authority]") {
  const bool is_night = GENERATE(false, true);
  const Map map =
      bypass("motor_vehicle:conditional=no @ (22:00-06:00)", {.now = is_night ? noon + 11h : noon});
  const Monitored server(map, route_table(map, "main", "st"));
  CHECK(nodes_of(map, server.route("main")) == "sa1bt");
  CHECK(server.route("main").at("closed").boolean() == is_night);
}

TEST_CASE("A bearing picks a named route's carriageway, and its title stays text", "[authority]") {
  const Map map = Map::draw(R"(
      a-p---------q-b
      d-------------c
  )",
                            {{"abcda", "highway=primary, oneway=yes"}});
  const std::string table = route_table(map, "west", "qp") + R"(title = "\"Ring\" \\ é\nx 1")";
  CHECK(Monitored(map, table).route("west").at("distance").number() > 500);
  const Monitored server(map, table + "\nbearings = [270, 270]");
  CHECK(server.route("west").at("distance").number() == Approx(250).margin(1));
  CHECK(server.route("west").at("title").string() == "\"Ring\" \\ é\nx 1");
  CHECK_THAT(
      server.metrics(),
      Contains(R"(edsger_route_info{route="west",title="\"Ring\" \\ é\nx 1",profile="car"} 1)"));
}

TEST_CASE("A scrape times only a few routes itself", "[authority]") {
  const Map map = town();
  std::string toml;
  for (int i = 0; i < 50; ++i) toml += route_table(map, std::to_string(i), "af");
  const Monitored server(map, toml);
  CHECK_THAT(server.metrics(), Contains("edsger_route_closed{route=\"19\"}") &&
                                   !Contains("edsger_route_closed{route=\"20\"}"));
  routing::Router router;
  const auto refreshed = [&] {
    int count = 0;
    for (std::size_t i = 0; i < 50; ++i) count += server.host.route_board()->refresh(i, router);
    return count;
  };
  CHECK(refreshed() == 30);
  CHECK(refreshed() == 0);
  map.report({.on = "bc"});
  CHECK_THAT(server.metrics(), Contains("edsger_route_incidents{route=\"19\"} 1") &&
                                   Contains("edsger_route_incidents{route=\"20\"} 0"));
  CHECK(refreshed() == 30);
}

TEST_CASE("A wrong named route is refused with its file, line and cause", "[authority]") {
  const Map map = Map::draw("a---b", {{"ab", "highway=primary, oneway=yes"}});
  const std::string fine = "locations = " + map.line("ab");
  for (const auto& [keys, cause] : std::vector<std::pair<std::string, std::string>>{
           {"title = 'x'", ":1: routes.r: expected either 'locations' or 'geometry'"},
           {fine + "\ngeometry = ''", ":1: routes.r: expected either"},
           {fine + "\ntitl = 'x'", ":3: routes.r.titl: unknown key; did you mean 'title'"},
           {fine + "\ntitle = 7", ":3: routes.r.title: expected text"},
           {fine + "\nprofile = 'bus'", ":3: routes.r.profile: there is no dataset 'bus'"},
           {fine + "\nbearings = [90]", ":3: routes.r.bearings: has 1 items for 2 locations"},
           {fine + "\nbearings = [90, 'east']", ":3: routes.r.bearings[1]: expected degrees"},
           {fine + "\nbearings = ['any', 270]", ":2: routes.r.locations[1]: no road with that"},
           {"locations = " + map.line("a"), ":2: routes.r.locations: expected 2 to 500"},
           {"locations = " + map.line("aa"), ":1: routes.r: the route goes nowhere"},
           {"locations = " + map.line("ba"), ":2: routes.r.locations: No road joins"},
           {"locations = [[" + map.coordinates("a") + "],\n[50, 60]]",
            ":3: routes.r.locations[1]: no road lies within 1000 m"},
           {"geometry = " + map.line("ba"), ":2: routes.r.geometry: it does not fit the map"},
           {"geometry = " + map.line("a"), ":2: routes.r.geometry: A route needs two points"},
           {fine + "\n[routes.'A 1']", ":3: routes.A 1: the name of a route is"}}) {
    CHECK_THROWS_WITH(Monitored(map, "[routes.r]\n" + keys), Contains("edsger.toml" + cause));
  }
  CHECK_THROWS_WITH(Monitored(map, "[[routes]]\n" + fine), Contains("as in [routes.NAME]"));
  std::string many;
  for (int i = 0; i <= 1000; ++i) many += route_table(map, std::to_string(i), "ab");
  CHECK_THROWS_WITH(Monitored(map, many), Contains(":2001: routes.1000: more than the limit"));

  const TemporaryFolder folder;
  const Outcome start = run_edsger(
      {"serve", map.dataset_path(), "--config", folder.write("a.toml", "port = 0\n[routes.r]\n")});
  CHECK(start.status == 1);
  CHECK_THAT(start.err, Contains("a.toml:2: routes.r: expected either"));
}

TEST_CASE("A reload places the named routes again, or leaves all as it was", "[authority]") {
  const Map map = bypass("highway=primary");
  const Map rebuilt = bypass("highway=footway");
  Monitored server(map, fmt::format("routes.main.geometry = {}\n", map.line("sa1bt")));
  CHECK_FALSE(server.host.reload(rebuilt.dataset_path(), "default"));
  CHECK_THAT(server.host.reloads()->error, Contains("edsger.toml:1: routes.main.geometry: "));
  CHECK(nodes_of(map, server.route("main")) == "sa1bt");

  server.toml = route_table(map, "main", "st") + route_table(map, "new", "sa");
  REQUIRE(server.host.reload(rebuilt.dataset_path(), "default"));
  CHECK(column_of(server.get("/routes/v1").json.at("routes"), "name") == "main new");
  CHECK(nodes_of(map, server.route("main")) == "sacdbt");

  const std::weak_ptr<plugin::Engine> old = server.host.engine();
  REQUIRE(server.host.reload(map.dataset_path(), "default"));
  server.host.free_retired();
  CHECK(old.expired());
}

}  // namespace edsger::test
