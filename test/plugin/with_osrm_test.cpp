#include <catch2/catch.hpp>

#include "plugin/osrm/polyline.hpp"
#include "test/plugin/block.hpp"
#include "test/support/program.hpp"

// The two ways to put the model on top of another engine.

namespace edsger::test {
namespace {

Answer evaluate(const Map& map, const std::string& body, const std::string& options = "") {
  return map.send({"POST", "/evaluate/v1/car?" + options, body});
}

}  // namespace

TEST_CASE("Another engine's route is priced as it stands", "[osrm][evaluate]") {
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const auto map = block(
      one_way,
      {.relations = {{"from=bdec, via=c, to=cf", "type=restriction, restriction=no_right_turn"}},
       .traffic = traffic});
  map.report({.on = "bc", .speed = 0_kmh, .mean_remaining = 10min});
  const std::string ids = "[97, 98, 99, 1.02e2]";
  const std::array line{map.at('a'), map.at('c'), map.at('f')};
  const std::string geojson = R"({"type": "LineString", "coordinates": )" + map.line("abcf") + "}";
  std::string polyline;
  JsonWriter(polyline).string(plugin::encode_polyline(line, 6));
  for (const std::string& member :
       {"\"nodes\": " + ids, "\"geometry\": " + geojson, "\"geometry\": " + polyline}) {
    CAPTURE(member);
    const RouteAnswer answer{evaluate(map, "{" + member + "}", "geometries=polyline6&steps=true")};
    CHECK(answer.distance() == Approx(300).margin(0.2));
    const double clear = 100 * 3.6 / 65;
    if (traffic == "none") {
      CHECK(answer.duration() == Approx(3 * clear + 600 * std::exp(-clear / 600)).margin(0.1));
    }
    CHECK(answer.route().at("reliability").at("mean").number() == answer.duration());
    CHECK(answer.route().at("incidents").items().size() == 1);
    CHECK(answer.route().at("violations").items().empty());
  }
  const RouteAnswer illegal{evaluate(map, R"({"nodes": [100, 101, 99, 102]})")};
  CHECK(illegal.distance() == Approx(300).margin(0.2));
  CHECK(illegal.route().at("violations").items()[0].at("type").string() == "banned_turn");

  CHECK_THAT(evaluate(map, R"({"nodes": [99, 98]})").message(),
             Catch::Contains("from node 99 to node 98"));
  CHECK_THAT(evaluate(map, R"({"nodes": [97, 5]})").message(),
             Catch::Contains("node 5 is on no road"));
  CHECK(evaluate(map, R"({"nodes": [97, 97]})").code() == "NoMatch");
  CHECK(evaluate(map, R"({"geometry": [[5, 5], [5, 6]]})").code() == "NoMatch");
  for (const std::string wrong : {"{}", "[", R"({"nodes": [97]})", R"({"geometry": "!"})"})
    CHECK(evaluate(map, wrong).code() == "InvalidValue");
  CHECK(map.get("/evaluate/v1/car").code() == "MethodNotAllowed");
}

TEST_CASE("Speeds are exported for each direction of each segment", "[osrm][evaluate]") {
  const auto map =
      Map::draw("a---b---c---d",
                {{"abc", street}, {"cd", one_way + ", access:conditional=no @ (13:00-14:00)"}});
  const TemporaryFolder folder;
  const auto incidents = folder.write(
      "incidents.json",
      fmt::format(
          R"({{"incidents": [{{"id": "1", "geometry": {}, "speed_kmh": 20, "end": "2026-03-10T12:30Z"}},
                         {{"id": "2", "geometry": {}, "speed_kmh": 0, "mean_remaining_s": 600}}]}})",
          map.line("ab"), map.line("cb")));
  const std::string traffic = GENERATE("none", "default");
  CAPTURE(traffic);
  const auto export_at = [&](const std::string& time, const std::string& least_change) {
    return run_edsger({"export-speeds", map.dataset_path(), "--traffic", traffic, "--now",
                       "2026-03-10T12:00Z", "--at", "2026-03-10T" + time + "Z", "--incidents",
                       incidents, "--least-change", least_change});
  };
  const std::string now = export_at("12:00", "0").out;
  CHECK_THAT(now, Catch::Contains("97,98,20.0\n") && Catch::Contains("99,98,0.0\n"));
  CHECK(std::ranges::count(now, '\n') == 5);
  const std::string later = export_at("13:30", "5").out;
  CHECK_THAT(later, Catch::Contains("99,100,0.0\n"));
  if (traffic == "none") {
    for (const auto* line : {"98,97,65.0\n", "98,99,65.0\n", "99,100,65.0\n"})
      CHECK_THAT(now, Catch::Contains(line));
    CHECK(later == "99,100,0.0\n");
  }
  CHECK(export_at("11:00", "0").status == 2);
}

}  // namespace edsger::test
