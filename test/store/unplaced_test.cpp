#include <catch2/catch.hpp>

#include "plugin/api/api.hpp"
#include "plugin/store/repository.hpp"
#include "test/feeds/town.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

// Incidents whose road a new map lacks.

namespace edsger::test {
namespace {

using Catch::Contains;

Map far_roads(bool with_second, const std::string& vehicle = "car") {
  std::vector<DrawnWay> ways{{"ab", "highway=primary"}};
  if (with_second) ways.push_back({"cd", "highway=primary"});
  return Map::draw("a---b                               c---d", ways, {.vehicle = vehicle});
}

Words unplaced_in(const Answer& answer) {
  Words found;
  for (const Value& item : answer.json.at("unplaced").items())
    found.push_back(item.at("id").string());
  return found;
}

}  // namespace

TEST_CASE("An incident that has lost its road is listed, until a map has that again", "[store]") {
  const Map whole = far_roads(true);
  const Map less = far_roads(false);
  plugin::Host host(std::make_shared<plugin::Engine>(whole.dataset_path(), "default", Clock(noon)));
  const plugin::Api api(host);
  const auto send = [&](const plugin::Request& request) { return Answer(api.answer(request)); };
  const auto get = [&](const std::string& target) { return send({.target = target}); };
  const std::string place = GENERATE_REF(
      std::string(R"("way_id": 2)"), R"("geometry": )" + whole.line("cd"),
      R"("location": [)" + whole.coordinates("d") + R"(], "bearing": 90, "length_m": 50)",
      fmt::format(R"("segment": [{}, {}])", int{'c'}, int{'d'}));
  const auto closure = [&](const std::string& id, const std::string& text = "") {
    return fmt::format(R"({{"id": "{}", "kind": "closure", "description": "{}", {}}})", id, text,
                       place);
  };
  send({"POST", "/incidents/v1",
        list({closure("shut"), closure("gone"), incident(whole, "stays", "ab")})});
  send({"PUT", "/feeds/v1/f", list({closure("1"), closure("2")})});
  CHECK(unplaced_in(get("/incidents/v1")).empty());

  REQUIRE(host.reload(less.dataset_path(), "default"));
  CHECK(ids_in(get("/incidents/v1")) == Words{"stays"});
  for (const char* options : {"", "?format=geojson&bbox=0,0,0,0"})
    CHECK(unplaced_in(get(std::string("/incidents/v1") + options)) ==
          Words{"f:1", "f:2", "gone", "shut"});
  const Answer one = get("/incidents/v1/f:1");
  REQUIRE(unplaced_in(one) == Words{"f:1"});
  const Value& item = one.json.at("unplaced").items()[0];
  CHECK_THAT(item.at("reason").string(), Contains("road"));
  CHECK(item.at("source").string() == "f");
  CHECK(item.at("report").at("kind").string() == "closure");
  const Answer health = get("/health");
  CHECK(health.status == 200);
  CHECK(health.json.at("unplaced_incidents").integer() == 4);
  CHECK(health.json.at("warnings").items()[0].at("code").string() == "UnplacedIncidents");
  CHECK_THAT(api.answer({.target = "/metrics"}).body, Contains("\nedsger_incidents_unplaced 4\n"));

  // A feed keeps those that it still publishes, changed or not. A new one is only skipped.
  for (const char* text : {"", "", "changed"}) {
    const Answer answer = send({"PUT", "/feeds/v1/f", list({closure("1", text), closure("3")})});
    CHECK(answer.json.at("applied").integer() == 0);
    CHECK(unplaced_in(get("/incidents/v1")) == Words{"f:1", "gone", "shut"});
  }
  CHECK(send({"DELETE", "/incidents/v1/gone"}).status == 200);
  CHECK(get("/incidents/v1/gone").status == 404);

  REQUIRE(host.reload(whole.dataset_path(), "default"));
  CHECK(ids_in(get("/incidents/v1")) == Words{"f:1", "shut", "stays"});
  CHECK(get("/health").json.at("warnings").items().empty());
}

TEST_CASE("After a restart, only what fits no dataset that it binds is unplaced", "[store]") {
  const TemporaryFolder folder;
  const auto dataset = [&](const std::string& name, const Map& map) -> std::string {
    return folder.write(name + ".edsger", read_bytes(map.dataset_path()));
  };
  const std::string car = dataset("car", far_roads(true));
  const std::string truck = dataset("truck", far_roads(true, "truck"));
  const std::string less_car = dataset("less-car", far_roads(false));
  const std::string less_truck = dataset("less-truck", far_roads(false, "truck"));
  const auto serve = [&](const std::string& first, const std::string& second) {
    return Program({"serve", first, second, "--port=0", "--state", folder / "state"});
  };
  {
    const Program server = serve(car, truck);
    HttpClient client(server.port());
    const std::string reports = list(
        {R"({"id": "all", "kind": "closure", "way_id": 2})",
         R"({"id": "lorries", "kind": "closure", "way_id": 2, "vehicles": [{"types": ["truck"]}]})"});
    REQUIRE(reason(Answer(client.send({"POST", "/incidents/v1", reports}))).empty());
    REQUIRE(
        client.send({"PUT", "/feeds/v1/s", fmt::format("{},{},20\n", int{'c'}, int{'d'})}).status ==
        200);
  }
  for (const auto& [first, second, expected] :
       std::vector<std::tuple<std::string, std::string, Words>>{
           {less_car, truck, {}},
           {car, less_truck, {"lorries"}},
           {less_truck, car, {"lorries"}},
           {less_car, less_truck, {"all", "lorries"}}}) {
    const Program server = serve(first, second);
    CHECK(unplaced_in(Answer(HttpClient(server.port()).send({.target = "/incidents/v1"}))) ==
          expected);
    const auto is_logged = [&](const char* text) {
      return server.err_so_far().find(text) != std::string::npos;
    };
    CHECK(is_logged("warning An incident fits no road") == !expected.empty());
    CHECK(is_logged("warning Measured speeds fit no road") == (expected.size() == 2));
  }
}

}  // namespace edsger::test
