#include "edsger/base/table.hpp"
#include "plugin/journeys/rows.hpp"
#include "plugin/journeys/traces.hpp"
#include "plugin/store/repository.hpp"
#include "test/journeys/dispatch.hpp"
#include "test/support/program.hpp"
#include "test/support/redis_server.hpp"

namespace edsger::test {
namespace {

namespace store = plugin::store;
using Catch::Contains;

/// A server with a state, as `edsger serve` attaches it.
struct StoredDispatch : Dispatch {
  StoredDispatch(const Map& drawn, const std::string& state) : Dispatch(drawn) {
    host.journeys->registry.attach(store::open_store(state, store::Access::write)->open_journeys());
  }
  std::string answer() const {
    return api.answer({.target = "/journeys/v1/van?overview=full"}).body;
  }
  void take_over_from(const Dispatch& other) {
    time = other.time;
    place = other.place;
    last_event = other.last_event;
  }
};

std::string traces_in(const std::string& state) {
  const Outcome outcome = run_edsger({"export-history", state, "--traces"});
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

/// A state file, or a Redis.
struct AnyState {
  explicit AnyState(bool shared) {
    if (shared) redis.emplace();
  }
  std::string where() const { return redis ? redis->url() : (folder / "state").string(); }

  TemporaryFolder folder;
  std::optional<RedisServer> redis;
};

constexpr const char* with_stays =
    R"(, "names": ["Depot", null, "Café", null], "service_times": [0, 300, 300, 0], "service_stddevs": [0, 90, 0, 0], "time_windows": [null, null, [0, 1200], null], "exclude": ["toll"])";

}  // namespace

TEST_CASE("A journey is the same if its server restarts after every step", "[journeys][redis]") {
  const AnyState state(GENERATE(false, true));
  const Map map = round_map();
  map.report({.on = "1c", .speed = 2_kmh, .mean_remaining = 2h, .starts_in = 5min});
  Dispatch steady(map);
  const std::vector<std::function<void(Dispatch&)>> steps{
      [](Dispatch& van) { van.plan("dpqt", with_stays); },
      [](Dispatch& van) { van.stand(20s); },
      [](Dispatch& van) { van.drive("a"); },
      [](Dispatch& van) {
        van.apply(Dispatch::row(interpolate(van.place, van.map.at('x'), 0.1), van.time += 10s));
      },
      [](Dispatch& van) { van.drive("p"); },
      [](Dispatch& van) { van.stand(300s); },
      [](Dispatch& van) { van.drive("b1"); },
      [](Dispatch& van) { van.drive("cq"); },
      [](Dispatch& van) { van.stand(300s); },
      [](Dispatch& van) { van.drive("t"); }};
  std::string last_event = "0";
  for (const auto& step : steps) {
    StoredDispatch restarted(map, state.where());
    restarted.take_over_from(steady);
    restarted.last_event = last_event;
    step(steady);
    step(restarted);
    CHECK(restarted.news() == steady.news());
    last_event = restarted.last_event;
    const auto rows_of = [](Dispatch& van) {
      store::JourneyRows rows;
      add_rows(rows, nullptr, van.host.journeys->registry.find("van").get());
      rows.erase("plan:van");  // the links differ
      return rows;
    };
    CHECK(rows_of(restarted) == rows_of(steady));
    CHECK(restarted.journey().at("origin").at("name").string() == "Depot");
    CHECK(restarted.stop(1).at("name").string() == "Café");
  }
  CHECK(steady.status() == "finished");
}

TEST_CASE("Finished legs are kept as traces until they are too old or deleted",
          "[journeys][redis]") {
  const AnyState state(GENERATE(false, true));
  const Map map = round_map();
  StoredDispatch van(map, state.where());
  van.plan("dpt", R"(, "vehicle": "van", "service_times": [0, 60, 0])", "=round,1");
  van.stand(10s);
  van.drive("p", 12s);
  van.stand(60s);
  van.drive("e", 12s);
  const auto trips = [&] {
    const auto table = edsger::Table::parse(traces_in(state.where()), "the traces",
                                            {"trip", "time", "lon", "lat"});
    std::map<std::string, int> counts;
    for (const auto& row : table.rows()) ++counts[std::string(row.text(table.column("trip")))];
    return counts;
  };
  CHECK(trips() == std::map<std::string, int>{{"'=round,1 2026-03-10T12:00:10Z", 15}});
  van.drive("t", 12s);
  CHECK(trips().size() == 2);
  const auto file = state.folder.write("traces.csv", traces_in(state.where()));
  CHECK_THAT(
      run_edsger({"match", map.dataset_path(), "--traces", file, "-o", state.folder / "matched"})
          .out,
      Contains("2 of 2 trips are used"));

  const auto days_later = [&](int days) {
    const Map later = round_map({.now = noon + days * 24h + 2min});
    Dispatch server(later);
    server.host.journeys->registry.attach(
        store::open_store(state.where(), store::Access::write)->open_journeys());
    server.host.journeys->expire();
    return server.host.journeys->registry.size();
  };
  SECTION("Deleted") {
    CHECK(van.send({"DELETE", "/journeys/v1/=round,1"}).status == 200);
    CHECK(trips().empty());
    for (const char* name : {"state", "state-wal"}) {
      if (!state.redis) CHECK_THAT(read_bytes(state.folder / name), !Contains("\"fixes\""));
    }
    if (state.redis) CHECK(state.redis->run({"KEYS", "edsger:journeys:trace*"}).empty());
  }
  SECTION("Too old") {
    van.host.journeys->registry.attach(
        std::make_unique<store::JourneyStore>());  // it lets go of the file
    CHECK(days_later(1) == 1);
    CHECK(days_later(2) == 0);
    CHECK(trips().size() == 2);
    days_later(7);
    CHECK(trips().size() == 1);
    days_later(8);
    CHECK(trips().empty());
  }
}

TEST_CASE("A journey keeps its place and its roads on a new map", "[journeys]") {
  const TemporaryFolder folder;
  const Map map = round_map();
  const bool lacks_its_road = GENERATE(false, true);
  std::vector<DrawnWay> ways{{"ax", "highway=residential"},
                             {"dap", "highway=primary"},
                             {"pb1cqet", "highway=primary, name=New Road"}};
  if (!lacks_its_road) ways.push_back({"bmnc", "highway=tertiary"});
  const Map other = Map::draw(R"(
                  m-------n        z
                  |       |
      d---a---p---b---1---c---q---e---t
          |
          x
  )",
                              ways, {.column = 250_m});
  map.report({.on = "1c", .speed = 2_kmh, .mean_remaining = 2h});
  auto van = std::make_unique<StoredDispatch>(map, folder / "state");
  van->plan("dqt", R"(, "names": [null, "Quay", null])");
  van->stand(10s);
  van->drive("p");
  REQUIRE(van->journey().at("route").at("distance").number() == Approx(8000).epsilon(0.005));
  map.send({"DELETE", "/incidents/v1/1c"});
  if (GENERATE(false, true)) {
    REQUIRE(van->host.reload(other.dataset_path(), "default"));
  } else {
    const Instant time = van->time;
    van.reset();
    van = std::make_unique<StoredDispatch>(other, folder / "state");
    van->time = time;
    van->place = map.at('p');
  }
  CHECK(van->journey().at("route").at("distance").number() ==
        Approx(lacks_its_road ? 6000 : 8000).epsilon(0.005));
  CHECK(van->stop(0).at("name").string() == "Quay");
  CHECK(van->stop(0).at("road").string() == "New Road");
  van->drive(lacks_its_road ? "bcqt" : "bmncqt");
  CHECK(van->status() == "finished");
  CHECK_THAT(van->news(), !Contains("left_route"));
}

TEST_CASE("Any replica takes any fix, and each event is told once", "[journeys][redis]") {
  RedisServer redis;
  const std::array maps{round_map(), round_map()};
  for (const Map& map : maps)
    map.engine().repository->attach(open_store(redis.url(), store::Access::write), 48h, noon);
  StoredDispatch one(maps[0], redis.url());
  StoredDispatch two(maps[1], redis.url());
  one.plan("dpqt", with_stays);
  std::string rows = one.standing(20s);
  rows += one.driving("p");
  rows += one.standing(300s);
  for (std::size_t turn = 0; const std::string_view row : split(rows, '\n'))
    (turn++ % 2 == 0 ? two : one).apply(std::string(row));

  // The second has yet to read the accident when it finds that the journey has been told of it.
  maps[0].report({.on = "1c", .speed = 2_kmh, .mean_remaining = 2h});
  one.look_after();
  two.look_after();
  const std::string story = one.news();
  CHECK(story == "planned, departed, arrived 0, incident, window_at_risk 1, better_route");
  CHECK(two.news() == story);
  CHECK(two.last_event == one.last_event);
  CHECK(two.answer() == one.answer());

  redis.kill();
  const std::string next = one.driving("b");
  CHECK(one.post(next).status == 503);
  CHECK(one.status() == "at_stop");
  redis.start();
  REQUIRE(one.host.journeys->registry.catch_up(true));
  CHECK_FALSE(two.host.journeys->registry.catch_up(true));  // it finds its connection gone
  REQUIRE(two.host.journeys->registry.catch_up(true));
  two.apply(next);
  CHECK(one.news() == "left 0");
  CHECK(StoredDispatch(maps[0], redis.url()).status() == "driving");
}

}  // namespace edsger::test
