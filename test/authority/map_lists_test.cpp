#include "plugin/store/repository.hpp"
#include "src/traffic/measured/sites.hpp"
#include "test/authority/lists.hpp"
#include "test/support/http_client.hpp"
#include "test/support/redis_server.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

void list_sites(const Served& map, std::vector<traffic::Site> sites) {
  map.engine().repository->list_sites(
      std::make_shared<const std::vector<traffic::Site>>(std::move(sites)));
}

Value site_in(const Answer& answer) {
  REQUIRE(answer.json.at("sites").size() == 1);
  return answer.json.at("sites").items()[0];
}

}  // namespace

TEST_CASE("A box selects the incidents whose road touches it", "[authority]") {
  const Map map = Map::draw(R"(
      a---x---b
      |
      y   p
      |
      c

        q   r

              d
  )",
                            {{"ab", "highway=primary"}, {"acd", "highway=primary"}});
  map.report({.on = "ab"});
  map.report({.on = "cd"});
  const auto inside = [&](std::string_view points) {
    return column_of(map.get("/incidents/v1?" + box_around(map, points)).json.at("incidents"));
  };
  CHECK(inside("ad") == "ab cd");
  CHECK(inside("x") == "ab");  // no node of the road is in the box
  CHECK(inside("qr") == "cd");
  CHECK(inside("r").empty());  // the box of the slanting road holds this one
  CHECK(inside("yp").empty());
  CHECK(map.get("/incidents/v1/ab?" + box_around(map, "d")).json.at("incidents").size() == 0);
}

TEST_CASE("An incident's feature has the road that it covers", "[authority]") {
  const Map map = town();
  map.post_incidents(incident(map, "a\\\"1", "ac", R"("kind": "closure", "description": "<é>")"));
  map.report({.on = "de", .speed = 10_kmh, .starts_in = 1h, .ends_in = 2h, .kind = "roadworks"});
  const Answer answer = map.get("/incidents/v1?format=geojson");
  const auto features = features_of(answer).items();
  REQUIRE(features.size() == 2);
  const Value& closure = features[0].at("properties");
  CHECK(features[0].at("id").string() == "a\"1");
  CHECK(closure.at("description").string() == "<é>");
  CHECK(closure.at("road").string() == "@A1");
  CHECK(closure.at("closed").boolean());
  CHECK(closure.at("probability").number() == 1);
  CHECK(features[0].at("geometry").at("type").string() == "MultiLineString");
  std::string passed;
  for (const Value& point : features[0].at("geometry").at("coordinates").items()[0].items())
    passed += map.node_at(traffic::read_coordinate(point));
  CHECK(passed == "abc");
  const Value& works = features[1].at("properties");
  CHECK_FALSE(works.at("started").boolean());
  CHECK_FALSE(works.at("closed").boolean());
  CHECK(works.at("end").string() == format_instant(noon + 2h));
}

TEST_CASE("Each list takes its format from the option or Accept, and refuses wrong options",
          "[authority]") {
  const Map map = town();
  const std::string path = GENERATE("/incidents/v1", "/sites/v1", "/routes/v1");
  const auto type = [&](const std::string& query, const std::string& accept) {
    const plugin::Response response =
        plugin::Api(map.engine()).answer({.target = path + query, .headers = {{"accept", accept}}});
    CHECK(header(response, "Vary") == "Accept");
    return response.content_type.substr(0, response.content_type.find(';'));
  };
  CHECK(type("", "*/*") == "application/json");
  CHECK(type("?format=geojson", "application/json") == "application/geo+json");
  CHECK(type("", "Application/Geo+JSON; charset=utf-8, application/json") ==
        "application/geo+json");
  CHECK(type("", "application/geo+json;q=0.5, application/json") == "application/json");
  CHECK(type("", "application/geo+json;q=0") == "application/json");
  CHECK(type("?format=json", "application/geo+json") == "application/json");

  for (const auto& [query, cause] : std::vector<std::pair<std::string, std::string>>{
           {"bbox=", "'bbox=' is not four numbers"},
           {"bbox=1,2,3", "'bbox=1,2,3' is not four numbers"},
           {"bbox=1,2,3,4,5", "is not four numbers"},
           {"bbox=1,2,nan,4", "is not four numbers"},
           {"bbox=34,-119,35,-118", "a latitude beyond 90"},
           {"bbox=5,52,4,53", "a minimum above its maximum"},
           {"bbox=4,53,5,52", "a minimum above its maximum"},
           {"format=kml", "'format=kml' is not supported"},
           {"box=1,2,3,4", "did you mean 'bbox'"}}) {
    const Answer answer = map.get(path + "?" + query);
    CHECK(answer.status == 400);
    CHECK_THAT(answer.message(), Contains(cause));
  }
  CHECK(map.get(path + "/nothing").status == 404);
  CHECK(map.send({"POST", path + "?format=geojson", list({})}).status >= 400);
}

TEST_CASE("Every site is listed, with why its reading does not count", "[authority]") {
  const Motorway map;
  list_sites(map, {{"live", {map.at('H')}, 90_deg},
                   {"old", {map.at('P')}, 90_deg},
                   {"silent", {map.at('X')}, 90_deg},
                   {"stuck", {map.at('f')}, 90_deg},
                   {"wrong way", {map.at('H')}, 270_deg},
                   {"nowhere"}});
  CHECK(column_of(map.get("/sites/v1").json.at("sites"), "status") ==
        "silent unplaced silent silent silent unplaced");
  std::string rows = "site,time,speed_kmh\n";
  for (int age = 70; age >= 0; age -= 10)
    rows += fmt::format("stuck,{},77\n", format_instant(noon - age * 1min));
  rows += fmt::format("live,{},41.5\nold,{},60\n", format_instant(noon - 90s),
                      format_instant(noon - 61min));
  put(map, "loops", rows);
  put(map, "spare", fmt::format("site,time,speed_kmh\nlive,{},99\n", format_instant(noon - 5min)));
  put(map, "table",
      fmt::format("id,geometry\nz-line,\"LINESTRING ({} {}, {} {})\"\n", map.at('p').lon(),
                  map.at('p').lat(), map.at('x').lon(), map.at('x').lat()));
  put(map, "probes", "site,lon,lat,bearing,speed_kmh\nz-own," + map.coordinates("m") + ",90,50\n");

  const Value sites = map.get("/sites/v1").json.at("sites");
  CHECK(column_of(sites) == "live nowhere old silent stuck wrong way z-line z-own");
  CHECK(column_of(sites, "status") == "live unplaced stale silent stuck unplaced silent live");
  CHECK(column_of(sites, "origin") == "sites sites sites sites sites sites table reading");
  for (const Value& site : sites.items()) {
    CHECK(site.at("counts").boolean() == (site.at("status").string() == "live"));
    CHECK(site.at("counts").boolean() == (site.find("reason") == nullptr));
  }
  const Value live = site_in(map.get("/sites/v1/live"));
  CHECK(live.at("source").string() == "loops");
  CHECK(live.at("speed_kmh").number() == 41.5);
  CHECK(live.at("time").string() == format_instant(noon - 90s));
  CHECK(live.at("age_s").number() == 90);
  CHECK(live.at("free_flow_kmh").number() == Approx(Motorway().speed_now()).margin(0.1));
  CHECK(traffic::read_coordinate(live.at("geometry").at("coordinates")) == map.at('H'));
  CHECK_THAT(site_in(map.get("/sites/v1/old")).at("reason").string(), Contains("60 minutes"));
  CHECK_THAT(site_in(map.get("/sites/v1/wrong%20way")).at("reason").string(),
             Contains("no road with that bearing"));
  CHECK(site_in(map.get("/sites/v1/z-line")).at("source").string() == "table");

  CHECK(features_of(map.get("/sites/v1?format=geojson")).size() == 8);
  const auto inside = [&](std::string_view points, const std::string& more = "") {
    return column_of(
        features_of(map.get("/sites/v1?format=geojson&" + box_around(map, points) + more)));
  };
  CHECK(inside("GP") == "live old wrong way");
  CHECK(inside("t") == "z-line");
  CHECK(inside("J").empty());
  CHECK(inside("J", "&geometry=road") == "live");

  map.send({"DELETE", "/feeds/v1/loops"});
  CHECK(site_in(map.get("/sites/v1/live")).at("speed_kmh").number() == 99);
  map.send({"DELETE", "/feeds/v1/probes"});
  CHECK(map.get("/sites/v1/z-own").status == 404);
}

TEST_CASE("A site's typical speed is that of the hour, whatever it reads", "[authority]") {
  const auto typical = [](Instant now) {
    const Motorway map("default", now);
    const double on_the_road = map.speed_now();
    put(map, "loops", "site,lon,lat,bearing,speed_kmh\ns," + map.point(2500) + ",90,15\n");
    const double listed = site_in(map.get("/sites/v1")).at("typical_kmh").number();
    CHECK(listed == Approx(on_the_road).epsilon(0.02));
    return listed;
  };
  CHECK(typical(noon - 4h) < typical(noon - 9h));
}

TEST_CASE("A state counts for a shorter time than a speed", "[authority]") {
  const Motorway map("default");
  const auto status = [&](Seconds age) {
    put(map, "eyes",
        fmt::format("site,lon,lat,bearing,time,state\ns,{},90,{},clear\n", map.point(2500),
                    format_instant(noon - age)));
    const Value site = site_in(map.get("/sites/v1"));
    CHECK(site.at("state").string() == "clear");
    CHECK(site.find("speed_kmh") == nullptr);
    return site.at("status").string();
  };
  CHECK(status(11min) == "stale");
  CHECK(status(9min) == "live");
}

TEST_CASE("Sites are shown on the first vehicle's map that has their road, also by a replica",
          "[authority][redis]") {
  const auto draw = [](const char* vehicle) {
    return Map::draw("a--p--b--q--c",
                     {{"ab", "highway=primary"}, {"bc", "highway=primary, hgv=no"}},
                     {.column = 100_m, .vehicle = vehicle});
  };
  const RedisServer redis;
  const Map writer = draw("car");
  const Map truck = draw("truck");
  const Map car = draw("car");
  for (const Map* map : {&writer, &truck})
    map->engine().repository->attach(open_store(redis.url(), plugin::store::Access::write), 1h,
                                     noon);
  FleetServer server(truck, car);
  const auto listed = [&](const char* key) {
    return column_of(server.send({.target = "/sites/v1"}).json.at("sites"), key);
  };
  CHECK(listed("id").empty());
  put(writer, "loops",
      fmt::format("site,lon,lat,bearing,speed_kmh\np,{},90,30\nq,{},90,20\n", car.coordinates("p"),
                  car.coordinates("q")));
  truck.engine().repository->catch_up(noon);
  CHECK(listed("status") == "live live");
  CHECK(listed("profile") == "truck car");
  REQUIRE(server.host().reload(Words{car.dataset_path(), truck.dataset_path()}, "default", {}));
  CHECK(listed("status") == "live live");
  CHECK(listed("profile") == "car car");
}

}  // namespace edsger::test
