#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "src/graph/match/matcher.hpp"
#include "test/match/driving.hpp"

namespace edsger::test {
namespace {

Answer ask_match(const Map& map, std::string_view points, std::string_view options = "") {
  return map.get(fmt::format("/match/v1/driving/{}?{}", map.coordinates(points), options));
}

/// For each tracepoint "matching:waypoint", with "-" for a null.
std::string tracepoints_of(const Answer& answer) {
  if (answer.status != 200) return answer.code();
  std::string text;
  for (const Value& point : answer.json.at("tracepoints").items()) {
    text += text.empty() ? "" : " ";
    if (!point.is_table()) {
      text += "-";
      continue;
    }
    const Value* waypoint = point.find("waypoint_index");
    text += fmt::format(
        "{}:{}", point.at("matchings_index").integer(),
        waypoint != nullptr && waypoint->is_number() ? std::to_string(waypoint->integer()) : "-");
  }
  return text;
}

const Value& first_matching(const Answer& answer) {
  return answer.json.at("matchings").items()[0];
}

}  // namespace

TEST_CASE("A matching is a route with a leg between each two points", "[match][osrm]") {
  const Map map = draw_blocks({.traffic = "default"});
  map.report({.on = "bc", .speed = 10_kmh, .mean_remaining = 20min});
  const Answer answer = ask_match(map, "1fbc", "steps=true&annotations=true&budget=400");
  CHECK(tracepoints_of(answer) == "0:0 0:1 0:2 0:3");
  const Value& matching = first_matching(answer);
  CHECK(matching.at("distance").number() == Approx(1000).margin(1));
  CHECK(matching.at("confidence").number() > 0.95);
  CHECK(answer.json.at("tracepoints").items()[0].at("name").string() == "Middle");

  const auto legs = matching.at("legs").items();
  REQUIRE(legs.size() == 3);
  double duration = 0;
  for (const Value& leg : legs) duration += leg.at("duration").number();
  CHECK(duration == Approx(matching.at("duration").number()).margin(0.2));
  CHECK(legs[0].at("distance").number() == Approx(200).margin(1));
  CHECK(legs[2].at("duration").number() > 100);  // the incident is on this leg
  CHECK(legs[1].at("duration").number() < 100);
  CHECK(legs[2].at("annotation").at("nodes").items().back().integer() == 'c');
  CHECK(legs[2].at("steps").items()[0].at("name").string() == "North");

  const Answer evaluated =
      map.send({.method = "POST",
                .target = "/evaluate/v1/driving?budget=400",
                .body = fmt::format(R"({{"geometry": {}}})", map.line("1fbc"))});
  const Value& expected = evaluated.json.at("routes").items()[0].at("reliability");
  for (const char* figure : {"free_flow", "mean", "p90", "on_time_probability"}) {
    CHECK(matching.at("reliability").at(figure).number() ==
          Approx(expected.at(figure).number()).epsilon(0.005));
  }
  CHECK(matching.at("incidents").items().size() == 1);
}

TEST_CASE("A sparse trip out and back keeps its turning point", "[match]") {
  const std::string road = GENERATE("primary", "residential", "service");
  const Metres column(GENERATE(100, 400, 1000));
  const Map map =
      Map::draw("a-1---2---3---4---------b", {{"ab", "highway=" + road}}, {.column = column});
  const double between = 4 * column.count() / 4;  // seconds, at a speed that all three roads allow
  const auto times = [&](double standing) {
    std::string list = "timestamps=0";
    for (int i = 1; i < 7; ++i)
      list += fmt::format(";{:.0f}", i * between + (i > 3 ? standing : 0));
    return list + "&gaps=ignore";
  };
  for (const std::string& options : {std::string(), times(0), times(900)}) {
    CAPTURE(road, column.count(), options);
    const Answer answer = ask_match(map, "1234321", options);
    CHECK(tracepoints_of(answer) == "0:0 0:1 0:2 0:3 0:4 0:5 0:6");
    CHECK(first_matching(answer).at("distance").number() ==
          Approx(24 * column.count()).epsilon(0.01));
  }
}

TEST_CASE("The turning point is kept wherever it falls between sparse fixes", "[match]") {
  const Map map = Map::draw("a-1-----------------2-----b", {{"ab", "highway=primary, maxspeed=50"}},
                            {.column = 1_km});
  for (const Seconds interval : {60s, 130s, 290s, 500s, 700s}) {
    CAPTURE(interval.count());
    const std::vector<graph::Fix> fixes = drive_through(map, "121", interval);
    CHECK(graph::Matcher().match(map.engine().dataset, fixes).fixes.size() == fixes.size());
  }
}

TEST_CASE("A sparse trip keeps a call in a side road", "[match]") {
  const Map map =
      Map::draw(R"(
      a-1---2-b-3---4-c
              |
              |
              5
              d
  )",
                {{"abc", "highway=primary"}, {"bd", "highway=unclassified"}}, {.column = 300_m});
  CHECK(tracepoints_of(ask_match(map, "12534", "timestamps=0;80;400;720;800&gaps=ignore")) ==
        "0:0 0:1 0:2 0:3 0:4");
  // In this time no vehicle gets there and back.
  CHECK(tracepoints_of(ask_match(map, "12534", "timestamps=0;60;90;120;180")) ==
        "0:0 0:1 - 0:2 0:3");
}

TEST_CASE("The options of /match", "[match][osrm]") {
  const Map map = draw_blocks();
  const auto points = [&](std::string_view names, std::string_view options) {
    return tracepoints_of(ask_match(map, names, options));
  };
  CHECK(points("e1zf", "") == "0:0 0:1 - 0:2");
  CHECK(points("e1f2", "timestamps=0;20;200;220") == "0:0 0:1 1:0 1:1");
  CHECK(points("e1f2", "timestamps=0;20;200;220&gaps=ignore") == "0:0 0:1 0:2 0:3");
  CHECK(points("e1f2", "timestamps=0;59;125;186") == "0:0 0:1 0:2 0:3");
  CHECK(points("e11f", "timestamps=0;20;22;40") == "0:0 0:1 0:2 0:3");
  CHECK(points("e11f", "timestamps=0;20;22;40&tidy=true") == "0:0 0:1 - 0:2");
  CHECK(points("e11f", "tidy=true&waypoints=0;2;3") == "0:0 0:- 0:1 0:2");
  CHECK(points("11", "") == "0:0 0:1");
  CHECK(first_matching(ask_match(map, "e1f2", "waypoints=0;3")).at("legs").items().size() == 1);
  CHECK(ask_match(map, "e1", "skip_waypoints=true").json.find("tracepoints") == nullptr);

  const auto length = [&](std::string_view options) {
    return first_matching(ask_match(map, "12", options)).at("distance").number();
  };
  CHECK(length("bearings=90,10;90,10") == Approx(400).margin(1));
  CHECK(length("bearings=90,10;270,10") > 700);

  // A point 100 m from the roads is matched only if it is said to be that rough.
  const graph::Coordinate rough = interpolate(map.at('e'), map.at('j'), 0.25);
  const std::string trace = fmt::format("/match/v1/driving/{};{},{};{}", map.coordinates("e"),
                                        rough.lon(), rough.lat(), map.coordinates("f"));
  CHECK(tracepoints_of(map.get(trace)) == "0:0 - 0:1");
  CHECK(tracepoints_of(map.get(trace + "?radiuses=5;50;5")) == "0:0 0:1 0:2");
  CHECK(first_matching(map.get(trace)).at("confidence").number() < 0.7);
}

TEST_CASE("The errors of /match", "[match][osrm]") {
  const Map map = draw_blocks();
  CHECK(ask_match(map, "e").code() == "InvalidOptions");
  CHECK(ask_match(map, "zz").code() == "NoSegment");
  CHECK(ask_match(map, "ez").code() == "NoMatch");
  CHECK(ask_match(map, "eh", "timestamps=0;1").code() == "NoMatch");
  CHECK(ask_match(map, "ezf", "waypoints=0;1;2").code() == "NoMatch");
  CHECK(ask_match(map, "e1f2", "timestamps=0;20;200;220&waypoints=0;3").code() == "NoMatch");
  CHECK(ask_match(map, "e1f", "waypoints=0;1").code() == "InvalidValue");
  CHECK(ask_match(map, "ef", "timestamps=9;8").code() == "InvalidValue");
  CHECK(ask_match(map, "ef", "timestamps=9").code() == "InvalidOptions");
  CHECK(ask_match(map, "ef", "timestamps=9;soon").code() == "InvalidQuery");
  CHECK(ask_match(map, "ef", "gaps=fill").code() == "InvalidQuery");
  CHECK(ask_match(map, "ef", "approaches=curb;kerb").code() == "InvalidOptions");
  CHECK(ask_match(map, "ef", "alternatives=true").code() == "InvalidQuery");
  CHECK(ask_match(map, std::string(5001, 'e')).code() == "TooBig");
}

}  // namespace edsger::test
