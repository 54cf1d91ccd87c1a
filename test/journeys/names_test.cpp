#include "test/journeys/dispatch.hpp"

namespace edsger::test {

TEST_CASE("Stops have names and roads, which a customer does not see", "[journeys]") {
  const Map map = Map::draw(R"(
      d---p---b---q---c---t
          1
  )",
                            {{"db", "highway=primary, ref=N1, name=High Road;Old Road"},
                             {"bc", "highway=primary, ref=N2;E35"},
                             {"ct", "highway=residential"}});
  Dispatch van(map);
  const Value planned = van.plan("d1qt", R"(, "names": ["Depot", "Pão & Ca", null, 4711],
                                              "service_times": [0, 90.5, null, 30])")
                            .json.at("journey");
  const auto addresses = [](const Value& journey) {
    const Value& origin = journey.at("origin");
    std::string text = origin.at("name").string() + "/" + origin.at("road").string();
    for (const Value& stop : journey.at("stops").items()) {
      text += fmt::format(", {}/{}/{}", stop.at("name").string(), stop.at("road").string(),
                          stop.at("service_time").number());
    }
    return text;
  };
  const std::string expected = "Depot/High Road, Pão & Ca/High Road/90.5, /N2/0, 4711//30";
  CHECK(addresses(planned) == expected);
  CHECK(traffic::read_coordinate(planned.at("origin").at("location")) == map.at('d'));

  van.stand(10s);
  van.drive("p");
  van.stand(90s);
  van.drive("b");
  CHECK(addresses(van.send({.target = planned.at("driver_link").string()}).json.at("journey")) ==
        expected);
  for (const Value& stop : planned.at("stops").items()) {
    const Answer seen = van.send({.target = stop.at("link").string()});
    CHECK_NOTHROW(seen.json.allow_only({"code", "stop"}));
    CHECK_NOTHROW(seen.json.at("stop").allow_only({"as_of", "arrival", "arrived_at"}));
  }
}

TEST_CASE("A stop's name is short and fits on a line", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  const auto plan = [&](const std::string& second) {
    return van.plan("dt", R"(, "names": [null)" + second + "]");
  };
  for (const std::size_t size : {0, 200}) {
    REQUIRE(plan(", \"" + std::string(size, 'x') + '"').status == 200);
    CHECK(van.stop(0).at("name").string().size() == size);
  }
  for (const std::string& name : {std::string(201, 'x'), std::string("a\\nb"), std::string(" a")}) {
    CHECK_THAT(plan(", \"" + name + '"').message(),
               Catch::Contains("names[1]: expected 1 to 200 bytes"));
  }
  CHECK_THAT(plan(", true").message(), Catch::Contains("names[1]"));
  CHECK_THAT(plan("").message(), Catch::Contains("names: has 1 items for 2 locations"));
}

}  // namespace edsger::test
