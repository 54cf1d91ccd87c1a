#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/gzip.hpp"
#include "plugin/api/api.hpp"
#include "plugin/osrm/polyline.hpp"
#include "test/support/http_client.hpp"
#include "test/support/map.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

Map town(MapOptions options = {}) {
  return Map::draw(
      R"(
          s
      a-p-b-q-c---f
          |   |
          d-r-e
  )",
      {{"abcf", "highway=primary, name=<High> \"Street\""}, {"bdec", "highway=secondary"}},
      std::move(options));
}

double length_of(const Map& map, const std::string& id) {
  return map.get("/incidents/v1/" + id)
      .json.at("incidents")
      .items()[0]
      .at("state")
      .at("length_m")
      .number();
}

}  // namespace

TEST_CASE("A route has OSRM's shape, with a leg for each via point", "[services]") {
  const Map map = town();
  const RouteAnswer answer = map.route("p", "rf");
  CHECK(answer.code() == "Ok");
  CHECK(answer.via() == "bdecf");
  const auto legs = answer.route().at("legs").items();
  REQUIRE(legs.size() == 2);
  CHECK(legs[0].at("distance").number() == Approx(200).margin(0.1));
  CHECK(legs[1].at("distance").number() == Approx(250).margin(0.1));
  CHECK(legs[0].at("duration").number() + legs[1].at("duration").number() ==
        Approx(answer.duration()).margin(0.11));
  const auto waypoints = answer.json.at("waypoints").items();
  REQUIRE(waypoints.size() == 3);
  CHECK(waypoints[0].at("name").string() == "<High> \"Street\"");
  CHECK(traffic::read_coordinate(waypoints[1].at("location")) == map.at('r'));
}

TEST_CASE("Overviews and geometries", "[services]") {
  const Map map = town();
  const auto route = [&](const std::string& query) {
    return RouteAnswer{map.get("/route/v1/car/" + map.coordinates("af") + ".json?" + query)}
        .route();
  };
  const auto points = [&](const std::string& query, int decimals) {
    return plugin::decode_polyline(route(query).at("geometry").string(), decimals).value();
  };
  CHECK(route("overview=false").find("geometry") == nullptr);
  CHECK(points("", 5).size() == 2);
  CHECK(points("overview=full", 5).size() == 4);
  CHECK(graph::distance(points("overview=full&geometries=polyline6", 6)[1], map.at('b')) <
        Metres(0.1));

  // The example in Google's description of the format.
  const auto line = plugin::decode_polyline("_p~iF~ps|U_ulLnnqC_mqNvxq`@", 5).value();
  CHECK(line.back() == graph::Coordinate::from_degrees(-126.453, 43.252));
  CHECK(plugin::encode_polyline(line, 5) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
}

TEST_CASE("Both ends on one segment of a one-way ring", "[services]") {
  const Map map = Map::draw("aq-pb\n|   |\nd---c", {{"abcda", "highway=primary, oneway=yes"}});
  CHECK(map.route("q", "p").distance() == Approx(50).margin(0.1));
  CHECK(map.route("p", "q").distance() == Approx(350).margin(0.1));
  CHECK(map.route("p", "p").distance() == 0);
  CHECK(map.route("a", "a").route().at("geometry").at("coordinates").items().size() == 2);
}

TEST_CASE("Coordinates may be escaped, or a polyline", "[services]") {
  const Map map = Map::draw("a-------b", {{"ab", "highway=primary"}});
  const std::string coordinates = GENERATE("1,0.1;1.001,0.1", "1%2C0.1%3B1.001%2C0.1",
                                           "polyline(_pR_ibE%3FgE)", "polyline(_pR_ibE?gE)");
  const RouteAnswer answer{map.get("/route/v1/any/" + coordinates + "?overview=false")};
  CHECK(answer.distance() == Approx(111.3));
}

TEST_CASE("A wrong request gets OSRM's code and says what is wrong", "[services]") {
  const std::string trip = "/route/v1/car/1,0.1;1.001,0.1";
  std::string many = trip;
  for (int i = 0; i < 500; ++i) many += ";1,0.1";
  const auto [target, code, message] = GENERATE_COPY(table<std::string, std::string, std::string>({
      {"/nothing", "InvalidUrl", "no service 'nothing'"},
      {"/route/v1/car", "InvalidUrl", "{coordinates}"},
      {"/route/v1/car/1%zz", "InvalidUrl", "%zz"},
      {"/rout/v1/car/1,1;2,2", "InvalidService", "did you mean 'route'"},
      {"/route/v2/car/1,1;2,2", "InvalidVersion", "/route/v1"},
      {"/route/v1/car/1,0.1", "InvalidOptions", "at least 2"},
      {"/route/v1/car/1,0.1;x,y", "InvalidQuery", "Coordinate 1"},
      {"/route/v1/car/1,0.1;nan,0", "InvalidQuery", "Coordinate 1"},
      {"/route/v1/car/polyline(_)", "InvalidQuery", "polyline"},
      {"/route/v1/car/1,0.1;1,91", "InvalidValue", "Coordinate 1"},
      {"/route/v1/car/0.1,1;1,0.1", "NoSegment", "swap the two: 1,0.1"},
      {many, "TooBig", "at most 500"},
      {trip + "?radiuses=1;1", "NoSegment", "within 1 m"},
      {trip + "?radiuses=1", "InvalidOptions", "radiuses"},
      {trip + "?bearings=400,10;", "InvalidOptions", "bearings"},
      {trip + "?overveiw=full", "InvalidQuery", "'overveiw'"},
      {trip + "?overview", "InvalidQuery", "no value"},
      {trip + "?overview=full&overview=false", "InvalidQuery", "twice"},
      {trip + "?algorithm=best", "InvalidQuery", "edsger-star, live, static"},
      {trip + "?depart_at=2026-03-10T13:00", "InvalidQuery", "offset"},
      {trip + "?depart_at=2020-01-01T00:00Z", "InvalidValue", "depart_at"},
      {"/nearest/v1/car/1,0.1;1,0.1", "InvalidOptions", "at most 1"},
      {"/nearest/v1/car/1,0.1?number=0", "InvalidOptions", "number"},
      {"/nearest/v1/car/1,0.1?number=101", "TooBig", "number"},
  }));
  CAPTURE(target.substr(0, 80));
  const Answer answer = town().get(target);
  CHECK(answer.status == 400);
  CHECK(answer.code() == code);
  CHECK_THAT(answer.message(), Contains(message));
}

TEST_CASE("Nearest lists segments by distance, with their OSM nodes", "[services]") {
  const Map map = town();
  const Answer answer = map.get("/nearest/v1/car/" + map.coordinates("r") + "?number=3");
  const auto found = answer.json.at("waypoints").items();
  REQUIRE(found.size() == 3);
  CHECK(found[0].at("distance").number() == 0);
  CHECK(found[0].at("nodes").items()[0].integer() == 'd');
  CHECK(found[0].at("nodes").items()[1].integer() == 'e');
  CHECK(found[2].at("distance").number() == Approx(50).margin(0.1));
}

TEST_CASE("A point on an island moves to the network beside it", "[services]") {
  const std::string on_street = "highway=residential";
  const Map map = Map::draw(R"(
      x-y
      a-b-c-d-e
      f-g-h-i-j
      k-l-m-n-o
      p-q-r-s-t
  )",
                            {{"xy", on_street},
                             {"abcde", on_street},
                             {"fghij", on_street},
                             {"klmno", on_street},
                             {"pqrst", on_street},
                             {"afkp", on_street},
                             {"bglq", on_street},
                             {"chmr", on_street},
                             {"dins", on_street},
                             {"ejot", on_street}});
  CHECK(map.route("x", "y").via() == "xy");
  const RouteAnswer answer = map.route("x", "e");
  CHECK(answer.via() == "abcde");
  CHECK(answer.json.at("waypoints").items()[0].at("distance").number() == Approx(50).margin(0.1));
}

TEST_CASE("An incident is placed by a line, a point or a way", "[services]") {
  const Map map = town();
  const std::string q = "[" + map.coordinates("q") + "]";
  const std::string bc = map.line("bc");
  const std::string cq = map.line("cq");
  const auto [place, length, there,
              back] = GENERATE_REF(table<std::string, double, std::string, std::string>({
      {R"("geometry": )" + bc, 100, "abdecf", "fcba"},
      {R"("geometry": {"type": "LineString", "coordinates": )" + cq + "}", 50, "abcf", "fcedba"},
      {R"("location": )" + q + R"(, "bearing": 80, "length_m": 30)", 30, "abdecf", "fcba"},
      {R"("location": )" + q + R"(, "bearing": 90, "length_m": 900)", 150, "NoRoute", "fcba"},
      {R"("location": )" + q, 2 * 10, "abdecf", "fcedba"},
      {R"("way_id": 2)", 2 * 300, "abcf", "fcba"},
  }));
  CAPTURE(place);
  CHECK(map.post_incidents(R"({"id": "x", "kind": "closure", )" + place + "}")
            .json.at("applied")
            .number() == 1);
  CHECK(length_of(map, "x") == Approx(length).margin(0.1));
  CHECK(map.route("a", "f").via() == there);
  CHECK(map.route("f", "a").via() == back);
}

TEST_CASE("A line keeps to the carriageway that runs its way", "[services]") {
  const Map map = Map::draw(
      "a----------------------------------------b\n"
      "d-----p------------------q---------------c",
      {{"ab", "highway=motorway"}, {"cd", "highway=motorway"}}, {.column = 4_m});
  map.report({.on = "pq", .kind = "closure"});
  CHECK(map.route("a", "b").via() == "NoRoute");
  CHECK(map.route("c", "d").via() == "cd");
}

TEST_CASE("Incidents add up, replace their namesakes and can be removed", "[services]") {
  const Map map =
      town({.traffic = "format_version = 3\nbased_on = 'default'\ntypical.terminal_delay_s = 0"});
  const double clear = map.route("a", "f").duration();
  const auto delay = [&] { return Approx(map.route("a", "f").duration() - clear).margin(0.11); };
  const auto lost_at_10_kmh = [&](std::string_view on) {
    return (100_m / 10_kmh - map.plan(on).value().duration()).count();
  };
  const double first = lost_at_10_kmh("ab");
  const double second = lost_at_10_kmh("cf");
  const auto limit_second = [&](int speed_kmh) {
    map.post_incidents(fmt::format(
        R"({{"id": "cf", "geometry": {}, "speed_kmh": {}, "end": "{}", "spillback": false}})",
        map.line("cf"), speed_kmh, format_instant(noon + 2h)));
  };
  map.report({.on = "ab", .speed = 10_kmh, .ends_in = 1h, .id = "a/1?"});
  limit_second(10);
  CHECK(delay() == first + second);
  map.engine().state.refresh(noon);
  limit_second(100);
  CHECK(delay() == first);
  CHECK(map.get("/health").json.at("incidents").number() == 2);

  CHECK(map.send({"DELETE", "/incidents/v1/a%2F1%3F"}).status == 200);
  CHECK(map.send({"DELETE", "/incidents/v1/a%2F1%3F"}).status == 404);
  CHECK(map.send({"DELETE", "/incidents/v1"}).status == 405);
  CHECK(delay() == 0);
  map.engine().state.refresh(noon + 2h);
  CHECK(map.get("/incidents/v1").json.at("incidents").items().empty());
}

TEST_CASE("Removing an incident drops the bounds that counted on it", "[services]") {
  const Map map = town();
  map.report({.on = "bc", .kind = "closure"});
  map.engine().state.refresh(noon);
  const auto before = map.engine().state.snapshot();
  REQUIRE_FALSE(before->bounds.empty());
  map.send({"DELETE", "/incidents/v1/bc"});
  CHECK(map.route("a", "f").via() == "abcf");
  CHECK(before->incidents->all().size() == 1);  // a reader's snapshot stays as it was
}

TEST_CASE("The list of incidents can be posted back", "[services]") {
  const Map map = town();
  map.report({.on = "abq", .speed = 7_kmh, .mean_remaining = 90s, .starts_in = -1h, .ends_in = 1h});
  const plugin::Api api(map.engine());
  const std::string listed = api.answer({.target = "/incidents/v1"}).body;
  CHECK(map.send({"POST", "/incidents/v1", listed}).json.at("applied").number() == 1);
  CHECK(api.answer({.target = "/incidents/v1"}).body == listed);
}

TEST_CASE("A wrong incident is skipped with its reason, and the rest apply", "[services]") {
  const auto [members, reason] = GENERATE(table<std::string, std::string>({
      {R"("way_id": 1)", "'id' is missing"},
      {R"("id": "x")", "exactly one of"},
      {R"("id": "x", "way_id": 1, "location": [1, 0.1])", "exactly one of"},
      {R"("id": "x", "way_id": 77)", "way 77 is not a road"},
      {R"("id": "x", "way_id": 1, "kind": "ufo")", "incidents[0].kind: unknown value"},
      {R"("id": "x", "way_id": 1, "speed_kph": 5)", "did you mean 'speed_kmh'"},
      {R"("id": "x", "way_id": 1, "speed_kmh": -5)", "speed_kmh: must be between"},
      {R"("id": "x", "way_id": 1, "mean_remaining_s": 0)", "mean_remaining_s"},
      {R"("id": "x", "way_id": 1, "end": "tomorrow")", "ISO 8601"},
      {R"("id": "x", "way_id": 1, "end": 1000)", "it ended at 1970"},
      {R"("id": "x", "way_id": 1, "start": 2e9, "end": 1.9e9)", "after the start"},
      {R"("id": "x", "geometry": [[1, 0.1]])", "needs 2 to"},
      {R"("id": "x", "geometry": [[0.1, 1], [0.1, 1.001]])", "longitude comes first"},
      {R"("id": "x", "location": [1, 100])", "location[1]: must be between"},
  }));
  const Answer answer = town().post_incidents("{" + members + R"(}, {"id": 5, "way_id": 2})");
  CHECK(answer.json.at("records").number() == 2);
  CHECK(answer.json.at("applied").number() == 1);
  REQUIRE(answer.json.at("skipped").items().size() == 1);
  CHECK_THAT(answer.json.at("skipped").items()[0].at("reason").string(), Contains(reason));
}

TEST_CASE("A body that is no list of incidents is refused", "[services]") {
  const std::string body = GENERATE("", "{", "[]", R"({"incidents": 3})", R"({"incident": []})");
  const Answer answer = town().send({"POST", "/incidents/v1", body});
  CHECK(answer.status == 400);
  CHECK(answer.code() == "InvalidValue");
}

TEST_CASE("Who may write", "[services]") {
  const Map map = town();
  const auto status = [&](plugin::WriteGuard guard, plugin::Headers headers) {
    const plugin::Api api(map.engine(), std::move(guard));
    CHECK(api.answer({"GET", "/incidents/v1", "", headers}).status == 200);
    return api.answer({"POST", "/incidents/v1", R"({"incidents": []})", std::move(headers)}).status;
  };
  CHECK(status({}, {}) == 200);
  CHECK(status({}, {{"host", "localhost:5000"}, {"origin", "http://localhost:5000"}}) == 200);
  CHECK(status({}, {{"host", "localhost:5000"}, {"origin", "http://site.example"}}) == 403);
  CHECK(status({}, {{"host", "site.example"}, {"origin", "http://site.example"}}) == 403);
  CHECK(status({.loopback_only = false}, {}) == 403);
  CHECK(status({false, "secret"}, {}) == 401);
  CHECK(status({false, "secret"}, {{"authorization", "Bearer secretsecret"}}) == 401);
  CHECK(status({false, "secret"}, {{"authorization", "Bearer secret"}}) == 200);
}

TEST_CASE("Any page may read, and long answers are packed", "[services]") {
  const auto map = town();
  const plugin::Api api(map.engine(), {.token = "secret"});
  const plugin::Headers page{{"origin", "https://example.org"}};
  const std::string origins = "Access-Control-Allow-Origin";
  CHECK(header(api.answer({"GET", "/route/v1/car/wrong", "", page}), origins) == "*");
  CHECK(header(api.answer({"POST", "/incidents/v1", "", page}), origins).empty());
  CHECK(header(api.answer({"OPTIONS", "/incidents/v1", "", page}),
               "Access-Control-Allow-Methods") == "GET, HEAD");
  CHECK(api.answer({"POST", "/evaluate/v1/car", R"({"nodes": [97, 98]})", page}).status == 200);

  const std::string target = "/route/v1/car/" + map.coordinates("aef") + "?steps=true";
  const plugin::Response packed =
      api.answer({"GET", target, "", {{"accept-encoding", "br, GZIP;q=0.5"}}});
  CHECK(header(packed, "Content-Encoding") == "gzip");
  CHECK(gunzip(packed.body, "answer", 1 << 20) ==
        api.answer({"GET", target, "", {{"accept-encoding", "gzip;q=0, *"}}}).body);
}

}  // namespace edsger::test
