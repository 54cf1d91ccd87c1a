#include "preprocess/prune/prune.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/graph/compact.hpp"
#include "plugin/api/api.hpp"
#include "preprocess/prune/subgraph.hpp"
#include "src/graph/compact_trips.hpp"
#include "test/support/program.hpp"
#include "test/support/random_map.hpp"

namespace edsger::preprocess {
namespace {

using namespace std::chrono_literals;
using Catch::Contains;
using test::Answer;
using test::Map;

/// A compact dataset, served.
struct Pruned {
  Pruned(const test::Served& full, const std::string& rows, const PruneOptions& options = {}) {
    Fleet fleet;
    fleet.read_trips(folder.write("trips.csv", "from_lon,from_lat,to_lon,to_lat\n" + rows));
    report = prune(full.dataset_path(), fleet, folder / "compact.edsger", options);
    engine =
        std::make_unique<plugin::Engine>(folder / "compact.edsger", "default", Clock(test::noon));
  }

  Answer send(const plugin::Request& request) const {
    return Answer(plugin::Api(*engine).answer(request));
  }
  Answer get(const std::string& target) const { return send({.target = target}); }
  void post_incidents(const std::string& records) const {
    const Answer answer = send({"POST", "/incidents/v1", R"({"incidents": [)" + records + "]}"});
    REQUIRE(answer.json.at("skipped").items().empty());
  }

  test::TemporaryFolder folder;
  PruneReport report;
  std::unique_ptr<plugin::Engine> engine;
};

std::string row(const Map& map, char from, char to) {
  return map.coordinates({&from, 1}) + "," + map.coordinates({&to, 1}) + "\n";
}

double duration(const auto& served, const std::string& coordinates) {
  const Answer answer = served.get("/route/v1/car/" + coordinates);
  return answer.json.at("routes").items()[0].at("duration").number();
}

constexpr const char* motorway = "highway=motorway, maxspeed=100, name=Ring";

/// The trip s to t has a way round by u. The road by x leaves it for good.
Map fork() {
  return Map::draw(R"(
                                      x--y-----------z
    s----------------------a----b---c----d--t
                             u---------v
  )",
                   {{"sabc", motorway},
                    {"cdt", motorway},
                    {"auvd", motorway},
                    {"cxy", motorway},
                    {"yz", "highway=trunk, oneway=yes, name=Far"}},
                   {.column = 500_m, .traffic = "default"});
}

}  // namespace

TEST_CASE("Keeping every link keeps every array of the roads", "[prune]") {
  test::Dice dice(1);
  test::RandomGrid grid(dice);
  grid.ways[0].tags += ", name=High Street, ref=B1, access:conditional=no @ (22:00-06:00)";
  const Map map = grid.draw();
  const Subgraph all = extract_subgraph(map.roads(), LinkSet(map.roads().links.size(), true));
  graph::for_each_road_array(
      [](std::string_view name, const auto& before, const auto& after) {
        CAPTURE(name);
        CHECK(!before.empty());
        if (name == "text" || name == "ways") return;  // their strings may move
        CHECK(std::ranges::equal(std::as_bytes(std::span(before.data(), before.size())),
                                 std::as_bytes(std::span(after.data(), after.size()))));
      },
      map.roads(), all.roads);
  const graph::RoadGraph copy(all.roads);
  for (const graph::LinkId link : copy.links.ids()) {
    CHECK(copy.name(link) == map.roads().name(link));
    CHECK(copy.ref(link) == map.roads().ref(link));
  }
}

TEST_CASE("A compact dataset gives its trips the same routes, restrictions and all", "[prune]") {
  std::size_t smaller = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const test::RandomGrid grid(dice, {.traffic = "default"});
    const Map map = grid.draw();
    const std::string ends{grid.nodes[dice.below(14)], grid.nodes.rbegin()[dice.below(14)]};
    if (map.route(ends.substr(0, 1), ends.substr(1)).status != 200) continue;
    const Pruned pruned(map, row(map, ends[0], ends[1]));
    CHECK(duration(pruned, map.coordinates(ends)) == duration(map, map.coordinates(ends)));
    smaller += pruned.report.after.edges < pruned.report.before.edges ? 1 : 0;
  }
  CHECK(smaller >= 8);
}

TEST_CASE("A queue just off the corridor still reaches back onto it", "[prune]") {
  const Map map = fork();
  const Pruned pruned(map, row(map, 's', 't'));
  const double before = duration(pruned, map.coordinates("st"));
  CHECK(before == duration(map, map.coordinates("st")));
  const std::string queue =
      R"({"id": "q", "kind": "accident", "geometry": )" + map.line("xy") + "}";
  map.post_incidents(queue);
  pruned.post_incidents(queue);
  CHECK(duration(pruned, map.coordinates("st")) > before + 1);
  CHECK(duration(pruned, map.coordinates("st")) == duration(map, map.coordinates("st")));

  const Answer far = pruned.get("/route/v1/car/" + map.coordinates("sz"));
  CHECK(far.code() == "NoSegment");
  CHECK_THAT(far.message(), Contains("coordinate 1") && Contains("only the corridors"));
  CHECK(pruned.get("/nearest/v1/car/" + map.coordinates("z") + "?radiuses=unlimited").status ==
        200);
}

TEST_CASE("A compact dataset warns of a trip that it was not pruned for", "[prune]") {
  const Map map = fork();
  const Pruned compact(map, row(map, 's', 't') + row(map, 'a', 'z'));
  const auto warns = [&](const std::string& service, std::string_view points,
                         const std::string& options = "") {
    const Answer answer =
        compact.get("/" + service + "/v1/car/" + map.coordinates(points) + options);
    REQUIRE(answer.status == 200);
    return answer.json.find("warnings") != nullptr;
  };
  for (const char* service : {"route", "policy"}) {
    CHECK_FALSE(warns(service, "st"));
    CHECK_FALSE(warns(service, "az"));
    CHECK(warns(service, "sz"));
  }
  CHECK(warns("route", "sut"));
  CHECK(warns("trip", "sat", "?roundtrip=false&source=first&destination=last"));
  CHECK_FALSE(warns("table", "st", "?sources=0"));
  CHECK(warns("table", "stz", "?sources=0"));
  const auto journey = [&](std::string_view points) {
    return compact.send({"PUT", "/journeys/v1/a", R"({"locations": )" + map.line(points) + "}"})
        .json.at("journey");
  };
  CHECK(journey("st").find("warnings") == nullptr);
  CHECK(journey("sz").at("warnings").items()[0].at("code").string() == "OutsideCorridors");
  CHECK(map.route("s", "z").json.find("warnings") == nullptr);
}

TEST_CASE("The trips of a compact dataset are found as by a look at each", "[prune]") {
  const Map map = fork();
  test::Dice dice(3);
  const auto near = [&](char from, char to) {
    const graph::Coordinate point = interpolate(map.at(from), map.at(to), dice.between(0, 0.3));
    return graph::Coordinate{point.x,
                             point.y + static_cast<std::int32_t>(dice.between(-30'000, 30'000))};
  };
  std::vector<graph::TripEnds> made_for;
  std::string rows;
  for (int i = 0; i < 60; ++i) {
    const auto [from, to] = made_for.emplace_back(
        graph::TripEnds{i % 3 == 0 ? near('s', 'a') : made_for.back().from, near('t', 'd')});
    rows +=
        fmt::format("{:.7f},{:.7f},{:.7f},{:.7f}\n", from.lon(), from.lat(), to.lon(), to.lat());
  }
  const Pruned compact(map, rows);
  const auto trips = graph::CompactTrips::of(compact.engine->dataset).value();
  int included = 0;
  for (int i = 0; i < 2000; ++i) {
    const graph::TripEnds asked{near('s', 'a'), near('t', 'd')};
    const bool expected = std::ranges::any_of(made_for, [&](const graph::TripEnds& one) {
      return distance(one.from, asked.from) <= 200_m && distance(one.to, asked.to) <= 200_m;
    });
    REQUIRE(trips.includes(asked.from, asked.to) == expected);
    included += expected ? 1 : 0;
  }
  CHECK((included > 200 && included < 1800));
}

TEST_CASE("prune reports wrong rows by line, and keeps the rest", "[prune]") {
  const Map map = fork();
  const test::TemporaryFolder folder;
  const std::string trips =
      folder.write("trips.csv", "Week 3\nFrom Lon,From Lat,To Lon,To Lat\n" + row(map, 's', 't') +
                                    "x,1,2,3\n" + row(map, 't', 's') + "50,50,51,51\n");
  const auto run = [&](const std::string& file, const std::string& output) {
    return test::run_edsger({"prune", map.dataset_path(), "--trips", file, "-o", output,
                             "--geojson", folder / "corridors.json"});
  };
  const test::Outcome outcome = run(trips, folder / "out.edsger");
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("trips.csv:4: From Lon: 'x' is not a number") &&
                              Contains("trips.csv:5: No road joins") &&
                              Contains("trips.csv:6: Could not find a matching segment"));
  const Value report = Value::parse_json(outcome.out, "the report");
  CHECK(report.at("trips").integer() == 1);
  CHECK(report.at("skipped").items().size() == 3);
  const Value drawn = Value::parse_json(test::read_bytes(folder / "corridors.json"), "corridors");
  CHECK(drawn.at("features").items().size() == 2);

  const std::string hopeless = folder.write("none.csv", "from_lon,from_lat,to_lon,to_lat\n9,9,8,8");
  CHECK(run(hopeless, folder / "never.edsger").status == 1);
  CHECK(!std::filesystem::exists(folder / "never.edsger"));
  CHECK(run(trips, map.dataset_path()).status == 1);
  CHECK(run(trips, trips).status == 1);

  Fleet depots;
  depots.read_depots(folder.write("depots.csv", "lon,lat\n1,1\n2,2\n3,3\n"));
  CHECK(depots.trips.size() == 6);

  const std::string bare = folder.write("bare.csv", row(map, 's', 't'));
  CHECK_THAT(run(bare, folder / "never.edsger").err, Contains("--column from_lon=1"));
  CHECK(
      test::run_edsger({"prune", map.dataset_path(), "--trips", bare, "-o", folder / "bare.edsger",
                        "--column", "from_lon=1", "from_lat=2", "to_lon=3", "to_lat=4"})
          .status == 0);
}

TEST_CASE("A policy drops the states that the history never saw", "[prune]") {
  const Map map = fork();
  const test::TemporaryFolder folder;
  const auto states_with = [&](const std::string& second_time, const std::string& query = "") {
    const std::string list = fmt::format(
        "start,end,lon,lat,bearing,length_m\n"
        "2019-01-01 08:00,2019-01-01 09:00,{},90,100\n{},{},90,100\n",
        map.coordinates("b"), second_time, map.coordinates("u"));
    const Pruned pruned(map, row(map, 's', 't'),
                        {.epsilon = 1e-9, .history = {folder.write("queues.csv", list)}});
    CHECK(pruned.report.queues_placed == 2);
    const Answer answer = pruned.get("/policy/v1/car/" + map.coordinates("st") + query);
    return answer.json.at("policy").at("states").at("after").integer();
  };
  const std::string later = "2019-01-01T09:01Z,2019-01-01T10:00Z";
  CHECK(states_with(later) == 5);  // clear, or one of two sections in one of two states
  CHECK(states_with("2019-01-01T08:59Z,2019-01-01T10:00Z") == 9);
  CHECK(states_with(later, "?history=false") > 9);
}

TEST_CASE("Pruned for one trip, the Dutch motorways still go round the Afsluitdijk",
          "[prune][maps]") {
  const auto extract = test::shared_file("data/maps/nl-motorways.osm.pbf");
  if (!extract) return;
  const test::Served full(*extract, {.traffic = "default"});
  // To Purmerend, from Heerenveen and from just west of it, where the dam is on the fastest way.
  const Pruned pruned(full, "5.90,52.965,4.95,52.51\n5.78,52.97,4.95,52.51\n");
  const std::string trip = "5.78,52.97;4.95,52.51";
  CHECK(pruned.report.after.edges <= pruned.report.before.edges * 30 / 100);
  const double open = duration(pruned, trip);
  CHECK(open == duration(full, trip));

  const std::string closure =
      R"({"id": "dam", "kind": "closure", "location": [5.294889, 53.066671], "bearing": 240})";
  full.post_incidents(closure);
  pruned.post_incidents(closure);
  CHECK(duration(full, trip) > open);
  CHECK(duration(pruned, trip) == Approx(duration(full, trip)).epsilon(0.02));
}

}  // namespace edsger::preprocess
