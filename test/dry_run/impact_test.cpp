#include <random>

#include "test/dry_run/closure.hpp"

// What a dry run says of each trip, and that a server says the same.

namespace edsger::test {
namespace {

std::string closed_for(Seconds time, Instant start = noon) {
  return fmt::format(R"("kind": "closure", "start": "{}", "end": "{}")", format_instant(start),
                     format_instant(start + time));
}

void check_against_route(const Served& map, const Value& trip, std::string_view side) {
  const auto point = [&](std::string_view end) {
    return fmt::format("{},{}", trip.at(end).items()[0].number(), trip.at(end).items()[1].number());
  };
  const Answer answer = map.get(fmt::format("/route/v1/driving/{};{}?depart_at={}", point("from"),
                                            point("to"), trip.at("depart_at").string()));
  INFO("line " << trip.at("line").number() << ", " << side);
  const Value* figures = trip.find(side);
  REQUIRE(answer.code() == (figures == nullptr ? "NoRoute" : "Ok"));
  if (figures == nullptr) return;
  const Value& route = answer.json.at("routes").items()[0];
  CHECK(figures->at("duration").number() == route.at("duration").number());
  CHECK(figures->at("p90").number() == route.at("reliability").at("p90").number());
  CHECK(figures->at("distance").number() == route.at("distance").number());
}

/// The map gets the records.
void check_against_server(const Served& map, const Value& report, const Words& records) {
  for (const Value& trip : report.at("trips").items()) check_against_route(map, trip, "without");
  REQUIRE(map.post_incidents(fmt::format("{}", fmt::join(records, ","))).status == 200);
  for (const Value& trip : report.at("trips").items()) check_against_route(map, trip, "with");
}

constexpr Instant tuesday_rush = noon + 5h;

}  // namespace

TEST_CASE("A dry run says what becomes of each trip, and why", "[dry-run]") {
  const Map map = ring_road({.traffic = "none"});
  const DryRunFiles files(
      map,
      list({incident(map, "bridge", "pq"), incident(map, "quay", "fg", closed_for(1h)),
            incident(map, "ferry", "gf"),
            incident(map, "works", "ba", R"("kind": "roadworks", "delay_s": 120, "end": 2e9)")}),
      fmt::format("{},vehicles\n{},10\n{},2\n{},3\n{},4\n{},5\n", trip_header,
                  trip_cells(map, "af"), trip_cells(map, "cg"), trip_cells(map, "gc"),
                  trip_cells(map, "da"), trip_cells(map, "de")));
  const Value report = files.json();
  CHECK(of_trips(report) == Words{"diverted", "waits", "cut_off", "delayed", "unaffected"});
  const auto trips = report.at("trips").items();
  CHECK(texts_of(trips[0].at("via")) == Words{"Mill Lane", "Bank Street"});
  CHECK(trips[0].at("extra_distance").number() == Approx(2000).epsilon(0.01));
  CHECK(trips[1].at("wait").number() == Approx(3550).margin(40));
  CHECK(trips[2].find("with") == nullptr);
  CHECK(trips[3].at("delay").number() == Approx(120).margin(1));
  const std::vector<Words> causes{{"bridge"}, {"quay"}, {"ferry"}, {"works"}, {}};
  for (std::size_t i = 0; i < causes.size(); ++i)
    CHECK(texts_of(trips[i].at("incidents")) == causes[i]);

  const Value& summary = report.at("summary");
  CHECK(summary.at("affected").at("trips").number() == 4);
  CHECK(summary.at("affected").at("vehicles").number() == 19);
  const auto delay = [&](std::size_t i) { return trips[i].at("delay").number(); };
  CHECK(summary.at("vehicle_hours_lost").number() ==
        Approx((10 * delay(0) + 2 * delay(1) + 4 * delay(3)) / 3600).margin(0.002));
  CHECK(summary.at("vehicle_km_added").number() == Approx(20).epsilon(0.01));
  CHECK(summary.at("worst_trips").items()[0].at("id").string() == "gc");
  CHECK(summary.at("worst_trips").items()[1].at("id").string() == "cg");
  const Value& busiest = summary.at("gaining_roads").items()[0];
  CHECK(busiest.at("road").string() == "Mill Lane");
  CHECK(busiest.at("vehicles").number() == 10);
  CHECK(busiest.at("vehicle_km").number() == Approx(25).epsilon(0.01));
}

TEST_CASE("A trip that would wait for weeks is cut off, and adds no hours", "[dry-run]") {
  const Map map = ring_road();
  const Value report = DryRunFiles(map, list({incident(map, "quay", "fg", closed_for(500h))}),
                                   trips_between(map, {"ag"}))
                           .json();
  CHECK(of_trips(report) == Words{"cut_off"});
  CHECK(report.at("trips").items()[0].at("with").at("duration").number() > 500 * 3600);
  CHECK(report.at("summary").at("vehicle_hours_lost").number() == 0);
}

TEST_CASE("A road that is closed to through traffic diverts only that", "[dry-run]") {
  const Map map = ring_road();
  const std::string closure =
      incident(map, "fair", "bpqc", R"("kind": "closure", "through_traffic_only": true)");
  CHECK(of_trips(DryRunFiles(map, list({closure}), trips_between(map, {"af", "ap"})).json()) ==
        Words{"diverted", "unaffected"});
}

TEST_CASE("A trip that must leave a closure backwards is diverted by it", "[dry-run]") {
  const Map map = ring_road();
  const Words records{incident(map, "fair", "bpqc", R"("kind": "closure", "direction": "both")")};
  const Value report = DryRunFiles(map, list(records), trips_between(map, {"pf", "qf"})).json();
  CHECK(of_trips(report) == Words{"diverted", "unaffected"});
  check_against_server(map, report, records);
}

TEST_CASE("Ties and noise divert no trip of a dry run", "[dry-run]") {
  const Map grid = Map::draw(R"(
      a---b---c---d
      |   |   |   |
      e---f---g---h
      |   |   |   |
      i---j---k---l---m
  )",
                             {{"abcd", "highway=primary"},
                              {"efgh", "highway=primary"},
                              {"ijklm", "highway=primary"},
                              {"aei", "highway=primary"},
                              {"bfj", "highway=primary"},
                              {"cgk", "highway=primary"},
                              {"dhl", "highway=primary"}},
                             {.column = 250_m});
  Words ends;
  for (const char from : std::string_view("abcdefghijk")) ends.push_back({from, 'm'});
  const auto statuses = [&](const Words& records) {
    return of_trips(DryRunFiles(grid, list(records), trips_between(grid, ends)).json());
  };
  CHECK(statuses({incident(grid, "later", "efgh", closed_for(1h, noon + 6h)),
                  incident(grid, "soon", "ijklm", closed_for(1h, noon + 2h))}) ==
        Words(ends.size(), "unaffected"));
  CHECK(statuses({incident(grid, "works", "lm", R"("kind": "roadworks", "delay_s": 90)")}) ==
        Words(ends.size(), "delayed"));
}

TEST_CASE("A dry run gives the times of /route at rush hour", "[dry-run]") {
  const std::string vehicle = GENERATE("car", "truck");
  const bool is_reported_earlier = GENERATE(false, true);
  const Instant now = is_reported_earlier ? tuesday_rush - 20min : tuesday_rush;
  const Map map = ring_road({.vehicle = vehicle, .now = now});
  const Words records{
      incident(map, "lorries", "pq", R"("kind": "closure", "vehicles": [{"types": ["truck"]}])"),
      incident(map, "crash", "cf", R"("kind": "accident", "speed_kmh": 15)"),
      incident(map, "quay", "fg", closed_for(40min, tuesday_rush)), incident(map, "ferry", "gf")};
  Words flags{"--depart-at", format_instant(tuesday_rush)};
  if (is_reported_earlier) flags.insert(flags.end(), {"--now", format_instant(now)});
  const Value report =
      DryRunFiles(map, list(records), trips_between(map, {"ac", "ef", "ag", "ga", "ca"}))
          .json(flags);
  CHECK((of_trips(report)[0] == "diverted") == (vehicle == "truck"));
  CHECK(report.at("incidents").items()[0].at("applied").boolean() == (vehicle == "truck"));
  check_against_server(map, report, records);
}

TEST_CASE("A dry run gives the times of /route on a real map", "[dry-run]") {
  const auto extract = shared_file("data/maps/porto.osm.pbf");
  if (!extract) return;
  const std::string vehicle = GENERATE("car", "truck");
  const Served map(*extract,
                   {.vehicle = vehicle, .time_zone = "Europe/Lisbon", .now = tuesday_rush});
  const Words records{
      fmt::format(R"({{"id": "arrabida", "direction": "both", {},
        "geometry": [[-8.6396396, 41.1449543], [-8.6408353, 41.1497766]]}})",
                  closed_for(8h, noon)),
      R"({"id": "crash", "kind": "accident", "location": [-8.5811, 41.1425], "speed_kmh": 20})"};
  std::mt19937 random(1);
  std::uniform_real_distribution<double> lon(-8.66, -8.56);
  std::uniform_real_distribution<double> lat(41.10, 41.19);
  std::string trips = "from_lon,from_lat,to_lon,to_lat\n";
  for (int i = 0; i < 100; ++i) {
    const std::array ends{lon(random), lat(random), lon(random), lat(random)};
    trips += fmt::format("{:.5f}\n", fmt::join(ends, ","));
  }
  const Value report =
      DryRunFiles(map, list(records), trips).json({"--depart-at", format_instant(tuesday_rush)});
  for (const char* status : {"diverted", "delayed", "unaffected"})
    CHECK(report.at("summary").at(status).at("trips").number() > 0);
  check_against_server(map, report, records);
}

}  // namespace edsger::test
