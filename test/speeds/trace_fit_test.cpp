#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/gzip.hpp"
#include "edsger/routing/router.hpp"
#include "edsger/traffic/simulator.hpp"
#include "test/support/program.hpp"
#include "test/support/random_map.hpp"

// `edsger calibrate --traces` and `edsger backtest --traces`.

namespace edsger::test {
namespace {

constexpr std::string_view ladder_picture = R"(
    a---b---c---d---e
    |       |       |
    f---g---h---i---j
)";

/// Two roads of 6.4 km, with three rungs. No trip along one is too short to count as plain.
std::vector<DrawnWay> ladder_ways(bool cut = false) {
  const std::string road = "highway=primary, maxspeed=60";
  std::vector<DrawnWay> ways{{"fghij", road}, {"af", road}, {"ch", road}, {"ej", road}};
  if (!cut) ways.push_back({"abcde", road});
  if (cut) ways.insert(ways.begin(), {{"ed", road}, {"dc", road}, {"cb", road}, {"ba", road}});
  return ways;
}

/// The upper road runs east at 75 km/h until noon, and at 42 after that. All else has free flow.
Map true_ladder() {
  const Drawing drawing(ladder_picture, ladder_ways(), {.column = 400_m});
  return Map::draw(ladder_picture, ladder_ways(),
                   {.column = 400_m,
                    .traffic = fmt::format(R"(
      format_version = 2
      based_on = "everyday"
      road = [{{ geometry = {}, speed_kmh = [75, 42] }}]
      [typical]
      slowdown = 0
      terminal_delay_s = 0
      junction_delay_s = {{ crossing = 0, give_way = 0, side_street = 0 }}
      variation.town = {{ trip = 0.15, local_s = 6 }}
      variation.open_road = {{ trip = 0.15, local_s = 6 }}
  )",
                                           drawing.line("abcde"))});
}

/// Trips along one of the long roads on ten days, with a fix about every 530 m.
std::string simulated_traces(const Map& map, int count, unsigned seed) {
  const graph::RoadGraph& roads = map.roads();
  const auto outset = traffic::Outset::given(map.engine().model, noon - 12h, {});
  traffic::Simulator simulator(outset, std::make_shared<traffic::IncidentSet>());
  Dice dice(seed);
  std::string text = "trip,time,lon,lat\n";
  for (int trip = 0; trip < count; ++trip) {
    simulator.redraw(markov::Random(seed + 100 * static_cast<unsigned>(trip)));
    traffic::Vehicle vehicle{noon - 12h + Seconds(std::round(dice.between(0, 10 * 86400)))};
    const auto route = map.plan(dice.pick(std::array{"ae", "ae", "ea", "fj", "jf"}), 0s,
                                routing::Algorithm::free_flow);
    const auto add_fix = [&](graph::Coordinate point) {
      text += fmt::format(
          "{},{:.2f},{:.6f},{:.6f}\n", trip, vehicle.time.time_since_epoch().count(),
          point.lon() + dice.between(-3e-5, 3e-5), point.lat() + dice.between(-3e-5, 3e-5));
    };
    add_fix(route->waypoints.front().location);
    for (const routing::Drive& drive : route->legs.front().drives) {
      const graph::Edge& edge = roads.edges[drive.edge];
      simulator.turn(vehicle, drive.edge, drive.turn);
      for (int part = 0; part < 6 && drive.to > drive.from; ++part) {
        const graph::Stretch stretch{edge.heading,
                                     drive.from + (drive.to - drive.from) * (part / 6.0),
                                     drive.from + (drive.to - drive.from) * ((part + 1) / 6.0)};
        simulator.drive(vehicle, edge, stretch.from, stretch.to);
        std::vector<graph::Coordinate> line;
        roads.append_shape(stretch, line);
        add_fix(line.back());
      }
    }
  }
  return text;
}

double figure_at(const Served& map, const Drawing& drawing, std::string_view trip,
                 Seconds after_noon, std::string_view name) {
  const RouteAnswer answer{
      map.get(fmt::format("/route/v1/car/{}?depart_at={}", drawing.coordinates(trip),
                          format_instant(noon + after_noon)))};
  return answer.route().at("reliability").at(name).number();
}

}  // namespace

TEST_CASE("Calibration recovers speeds and variation from simulated traces",
          "[speeds][calibrate]") {
  const Map truth = true_ladder();
  const TemporaryFolder folder;
  const std::string profile = folder / "fitted.toml";
  const Outcome fitted =
      run_edsger({"calibrate", truth.dataset_path(), "--traces",
                  folder.write("traces.csv", simulated_traces(truth, 3000, 1)), "-o", profile});
  REQUIRE(fitted.status == 0);
  CHECK_THAT(read_bytes(folder / "fitted.html"), Catch::Contains("How sure"));

  // The profile fits another import of the map, with other ids and cuts.
  const Map other =
      Map::draw(ladder_picture, ladder_ways(true), {.column = 400_m, .traffic = profile});
  for (const auto& [trip, after_noon] :
       {std::pair("ae", 5h), std::pair("ae", 20h), std::pair("ea", 5h), std::pair("fj", 20h)}) {
    CAPTURE(trip, after_noon.count());
    for (const char* name : {"p50", "p90"}) {
      CHECK(figure_at(other, other, trip, after_noon, name) ==
            Approx(figure_at(truth, truth, trip, after_noon, name)).epsilon(0.08));
    }
    CHECK(figure_at(other, other, trip, after_noon, "fitted_share") > 0.9);
  }

  const Outcome scored =
      run_edsger({"backtest", truth.dataset_path(), "--traffic", profile, "--json", "--traces",
                  folder.write("later.csv", simulated_traces(truth, 1500, 2))});
  REQUIRE(scored.status == 0);
  const Value scores = Value::parse_json(scored.out, "scores");
  const Value& methods = scores.at("known_path").at("methods");
  CHECK(methods.at("edsger").at("coverage").at("p90").number() == Approx(0.9).margin(0.04));
  CHECK(methods.at("edsger").at("pinball_s").number() <
        0.9 * methods.at("factor_by_hour").at("pinball_s").number());

  // Nothing in the result is a time of any trip.
  CHECK_THAT(gunzip(read_bytes(folder / "fitted.roads.gz"), "roads", 1 << 24) + read_bytes(profile),
             !Catch::Contains("17731"));
}

TEST_CASE("Property 9: the usual queues in traces are not counted again",
          "[speeds][calibrate][model]") {
  // Queues add about a fifth to this road's mean time.
  const std::vector<DrawnWay> ways{{"abcde", "highway=trunk, maxspeed=60"},
                                   {"fghij", "highway=trunk, maxspeed=60"},
                                   {"af", "highway=primary"}};
  const Map truth =
      Map::draw(ladder_picture, ways,
                {.column = 400_m,
                 .traffic = "format_version = 2\nbased_on = \"default\"\ntypical = false",
                 .now = noon});
  const TemporaryFolder folder;
  const std::string traces = simulated_traces(truth, 2000, 3);
  const std::string profile = folder / "fitted.toml";
  REQUIRE(run_edsger({"calibrate", truth.dataset_path(), "--traces",
                      folder.write("traces.csv", traces), "-o", profile})
              .status == 0);
  const Map fitted = Map::draw(ladder_picture, ways, {.column = 400_m, .traffic = profile});
  for (const Seconds later : {Seconds(29h), Seconds(38h)}) {
    CHECK(figure_at(fitted, fitted, "ae", later, "mean") ==
          Approx(figure_at(truth, truth, "ae", later, "mean")).epsilon(0.04));
  }
}

TEST_CASE("Too few traces are an error, and nothing is written", "[speeds][calibrate]") {
  const Map truth = true_ladder();
  const TemporaryFolder folder;
  const Outcome outcome = run_edsger({"calibrate", truth.dataset_path(), "--traces",
                                      folder.write("few.csv", simulated_traces(truth, 12, 1)), "-o",
                                      folder / "fitted.toml"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Catch::Contains("at least 50 usable trips, and the traces have 12"));
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
  CHECK(run_edsger({"calibrate", truth.dataset_path(), "-o", folder / "fitted.toml"}).status == 2);
}

TEST_CASE("A file of measured roads that is wrong is refused by name", "[speeds]") {
  const TemporaryFolder folder;
  const std::string profile =
      folder.write("p.toml", "format_version = 2\nmeasured.roads = \"p.roads.gz\"");
  CHECK_THROWS_WITH(traffic::Profile::load(profile), Catch::Contains("p.roads.gz is missing"));
  const auto [text, message] = GENERATE(table<std::string, std::string>(
      {{"edsger-roads 99\nend\n", "newer Edsger"},
       {"edsger-roads 1\ncurve 1 1\n", "cut short"},
       {"edsger-roads 1\ncurve 1 1\nroad primary 1 1\nend\n", ":3: expected a number from 0 to 0"},
       {"lon,lat\n", "not a file of measured roads"}}));
  folder.write("p.roads.gz", gzip(text));
  CHECK_THROWS_WITH(traffic::Profile::load(profile), Catch::Contains(message));
}

TEST_CASE("The default profile is honest about taxi trips in Porto", "[speeds][real]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  const auto trips = shared_file("data/trips/porto.csv.gz");
  if (!extract || !trips) return;
  const Served map(*extract, {.traffic = "none", .time_zone = "Europe/Lisbon"});
  const Outcome scored = run_edsger(
      {"backtest", map.dataset_path(), "--traffic", "default", "--json", "--traces", *trips});
  REQUIRE(scored.status == 0);
  const Value scores = Value::parse_json(scored.out, "scores");
  const Value& own = scores.at("known_ends").at("methods").at("edsger");
  CHECK(own.at("error_share").number() < 0.26);
  CHECK(own.at("coverage").at("p90").number() == Approx(0.905).margin(0.055));

  const Value& halfway = scores.at("under_way").at("half");
  CHECK(halfway.at("journey").at("error_s").number() <=
        0.92 * halfway.at("route_again").at("error_s").number());
  CHECK(halfway.at("journey").at("coverage").at("p50").number() == Approx(0.5).margin(0.05));
}

}  // namespace edsger::test
