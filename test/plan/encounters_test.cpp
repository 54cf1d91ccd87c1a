#include "test/feeds/town.hpp"
#include "test/journeys/dispatch.hpp"

// What an answer tells of the incidents on a route.

namespace edsger::test {

TEST_CASE("A route names its incidents, and tells their approach apart", "[plan][incidents]") {
  const Map map = Map::draw(R"(
      a-------b-1-c-2-d
              |
              x
  )",
                            {{"ab", "highway=motorway, ref=A1"},
                             {"bcd", "highway=motorway, ref=A2, name=Coast Road"},
                             {"bx", "highway=motorway_link"}},
                            {.column = 100_m});
  // The second will be gone long before anyone arrives, and is listed all the same.
  const auto [remaining, options] = GENERATE(table<Seconds, std::string>(
      {{2h, "?overview=false"}, {10s, "?depart_at=2026-03-10T18:00Z"}}));
  map.report({.on = "cd", .speed = 5_kmh, .mean_remaining = remaining, .kind = "incident"});
  const auto [end, approach_only] =
      GENERATE(table<std::string, bool>({{"x", true}, {"1", true}, {"c", true}, {"2", false}}));
  const std::string points = "a" + end;
  CAPTURE(points, options);

  Dispatch van(map);
  const std::string named = "routes.one.locations = " + map.line(points);
  van.host.name_routes([&] { return Value::parse_toml(named, "edsger.toml"); });
  const auto first = [&](const plugin::Request& request, std::string_view list) {
    return Value(van.send(request).json.at(list).items()[0]);
  };
  const std::string trip = "/v1/car/" + map.coordinates(points) + options;
  for (const Value& route :
       {first({.target = "/route" + trip}, "routes"),
        first({.target = "/trip" + trip + "&roundtrip=false&source=first&destination=last"},
              "trips"),
        first({"POST", "/evaluate/v1/car" + options,
               fmt::format(R"({{"geometry": {}}})", map.line("ab" + end))},
              "routes"),
        first({.target = "/routes/v1/one"}, "routes"),
        Value(van.plan(points).json.at("journey").at("route"))}) {
    REQUIRE(route.at("incidents").size() == 1);
    const Value& met = route.at("incidents").items()[0];
    CHECK(met.at("kind").string() == "incident");
    CHECK(met.at("road").string() == "A2");
    CHECK(met.at("approach_only").boolean() == approach_only);
  }
}

TEST_CASE("The list of incidents has their roads and feeds", "[incidents]") {
  const Map map = town();
  const auto state_of = [&](const std::string& id) {
    return Value(map.get("/incidents/v1/" + id).json.at("incidents").items()[0].at("state"));
  };
  put(map, "s", list({incident(map, "1", "bc")}));
  map.post_incidents(incident(map, "s:2", "de"));
  CHECK(state_of("s:1").at("source").string() == "s");
  CHECK(state_of("s:1").at("road").string() == "@A1");
  CHECK(state_of("s:2").find("source") == nullptr);
  CHECK(state_of("s:2").at("road").string().empty());

  put(map, "s", list({}));
  map.post_incidents(incident(map, "s:1", "bc"));
  CHECK(state_of("s:1").find("source") == nullptr);
}

}  // namespace edsger::test
