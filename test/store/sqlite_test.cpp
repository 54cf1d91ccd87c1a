#include "plugin/store/sqlite.hpp"

#include <csignal>
#include <random>
#include <set>
#include <thread>

#include <catch2/catch.hpp>
#include <sys/resource.h>

#include "plugin/api/api.hpp"
#include "plugin/feeds/read.hpp"
#include "plugin/store/repository.hpp"
#include "test/feeds/town.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

namespace feeds = plugin::feeds;
namespace store = plugin::store;
using Catch::Contains;

void attach(const Served& map, const std::string& path, Instant now = noon) {
  map.engine().repository->attach(open_store(path, store::Access::write), 48h, now);
}

}  // namespace

TEST_CASE("The state outlives the server and the import", "[store]") {
  const TemporaryFolder folder;
  const std::string path = folder / "state";
  const auto listed = [](const Map& map) {
    return plugin::Api(map.engine()).answer({.target = "/incidents/v1"}).body;
  };
  std::string before;
  {
    const Map map = town({.traffic = "default"});
    attach(map, path);
    CHECK_THROWS_WITH(open_store(path, store::Access::write), Contains("another server"));
    map.post_incidents(incident(map, "it's", "bc") + "," + incident(map, "gone", "ab") +
                       R"(, {"id": "way", "way_id": 2, "start": 1773143000.25})");
    map.send({"DELETE", "/incidents/v1/gone"});
    const auto publication =
        feeds::read_publication(datex_feed("snapshot", record(map, "1", 5, "cf"), 1h));
    map.engine().repository->take("s", publication, noon - 1h);
    map.engine().repository->take("s", publication, noon - 10min);
    map.send({"PUT", "/conditions/v1", R"({"state": "rain"})"});
    before = listed(map);
  }
  {
    const Map other = Map::draw("\n      a---b-q-c---f", {{"fcqba", "highway=trunk"}});
    attach(other, path);
    CHECK(ids(other) == Words{"it's", "s:1"});
    CHECK(other.route("a", "f").code() == "NoRoute");
  }
  const Map map = town({.traffic = "default"});
  attach(map, path);
  CHECK(listed(map) == before);
  CHECK(map.engine().state.snapshot()->conditions.global_state == 1);
  CHECK(map.get("/feeds/v1/s").json.at("age_s").number() == 600);
  CHECK_THAT(reason(put(map, "s", datex_feed("snapshot", record(map, "1", 4, "ab")))),
             Contains("later version"));
}

TEST_CASE("Conditions that are announced for later outlive a restart", "[store]") {
  const TemporaryFolder folder;
  const auto tomorrow = [](const Map& map) {
    return map.route("a", "b", "depart_at=2026-03-11T08:00Z").duration();
  };
  const auto draw = [] { return Map::draw("a---b", {{"ab", motorway_100}}, {.column = 1_km}); };
  double wet = 0;
  {
    const Map map = draw();
    attach(map, folder / "state");
    map.send({"PUT", "/conditions/v1",
              R"({"state": "rain", "start": "2026-03-11T06:00Z", "end": "2026-03-11T12:00Z"})"});
    wet = tomorrow(map);
  }
  const Map map = draw();
  CHECK(tomorrow(map) < 0.95 * wet);
  attach(map, folder / "state");
  CHECK(tomorrow(map) == wet);
  CHECK(map.get("/conditions/v1").json.at("state").string() == "dry");
}

TEST_CASE("A file that is not this version's state is left alone", "[store]") {
  const TemporaryFolder folder;
  const std::string notes = folder.write("notes", std::string(5000, 'x'));
  CHECK_THROWS_WITH(open_store(notes, store::Access::write), Contains("not a state file"));
  CHECK(read_bytes(notes) == std::string(5000, 'x'));
  const std::string foreign = folder.write("foreign", "");
  store::Database(foreign, true).run("CREATE TABLE mine (x)");
  CHECK_THROWS_WITH(open_store(foreign, store::Access::write), Contains("not a state file"));
  const std::string newer = folder / "newer";
  open_store(newer, store::Access::write);
  store::Database(newer, true).run("PRAGMA user_version = 3");
  CHECK_THROWS_WITH(open_store(newer, store::Access::write), Contains("newer Edsger"));
}

TEST_CASE("Ended incidents stay as history for their retention", "[store]") {
  const Map map = town();
  const TemporaryFolder folder;
  attach(map, folder / "state");
  map.report({.on = "bc", .starts_in = -2min, .id = "removed"});
  map.report({.on = "ba", .starts_in = -1min, .ends_in = 1h, .kind = "roadworks"});
  map.report({.on = "bd", .mean_remaining = 10min, .kind = "congestion"});
  map.report({.on = "cf", .starts_in = 1h, .id = "called off"});
  store::Repository& repository = *map.engine().repository;
  repository.remove("removed", noon + 5min);
  repository.remove("called off", noon + 5min);
  repository.expire(noon + 9h);
  const auto row = [&](std::string_view times, char head, std::string_view rest) {
    return fmt::format("{},{:.6f},{:.6f},{}\n", times, map.at(head).lon(), map.at(head).lat(),
                       rest);
  };
  const std::string header = "start,end,kind,lon,lat,bearing,length_m,road\n";
  const std::string works =
      row("2026-03-10T11:59:00Z,2026-03-10T13:00:00Z,roadworks", 'a', "270,100,'@A1");
  CHECK(run_edsger({"export-history", folder / "state"}).out ==
        header + row("2026-03-10T11:58:00Z,2026-03-10T12:05:00Z,accident", 'c', "90,100,'@A1") +
            works + row("2026-03-10T12:00:00Z,2026-03-10T12:10:00Z,congestion", 'd', "180,100,"));
  repository.expire(noon + 48h + 30min);
  CHECK(run_edsger({"export-history", folder / "state"}).out == header + works);
}

TEST_CASE("100 kills during writes lose no acknowledged incident", "[store]") {
  const Map map = town();
  const TemporaryFolder folder;
  std::mt19937 random(1);
  std::set<std::string> acknowledged;
  int sent = 0;
  for (int kills = 0;; ++kills) {
    Program server({"serve", map.dataset_path(), "--port=0", "--state", folder / "state"});
    HttpClient client(server.port());
    const Words restored = ids_in(Answer(client.send({.target = "/incidents/v1"})));
    REQUIRE(std::ranges::includes(restored, acknowledged));
    REQUIRE(restored.size() % 2 == 0);  // each write has two, and is there whole or not at all
    if (kills == 100) break;

    const auto write = [&] {
      const Words pair{std::to_string(++sent), std::to_string(++sent)};
      const std::string body = list({incident(map, pair[0], "ab"), incident(map, pair[1], "bc")});
      const bool stored = client.send({"POST", "/incidents/v1", body}).status == 200;
      if (stored) acknowledged.insert(pair.begin(), pair.end());
      return stored;
    };
    REQUIRE(write());
    const std::jthread killer([&server, delay = std::chrono::microseconds(random() % 3000)] {
      std::this_thread::sleep_for(delay);
      server.signal(SIGKILL);
    });
    try {
      while (write()) continue;
    } catch (const std::runtime_error&) {  // the connection was reset
    }
  }
  CHECK(acknowledged.size() >= 200);
}

TEST_CASE("A full disk gives an error and keeps the old state", "[store]") {
  const Map map = town();
  const TemporaryFolder folder;
  const Words arguments{"serve", map.dataset_path(), "--port=0", "--state", folder / "state"};
  // The server inherits a limit on the size of its files.
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{200'000, usual.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  auto server = std::make_unique<Program>(arguments);
  setrlimit(RLIMIT_FSIZE, &usual);

  HttpClient client(server->port());
  const auto publish = [&](std::size_t count, const std::string& prefix) {
    Words records;
    const std::string text = fmt::format(R"("description": "{:x<1000}")", "");
    while (records.size() < count) {
      records.push_back(incident(map, prefix + std::to_string(records.size()), "ab", text));
    }
    return Answer(client.send({"PUT", "/feeds/v1/s", list(records)}));
  };
  CHECK(publish(1, "old").status == 200);
  const Answer refused = publish(300, "new");
  CHECK(refused.status == 507);
  CHECK_THAT(refused.message(), Contains("full"));
  CHECK(ids_in(Answer(client.send({.target = "/incidents/v1"}))) == Words{"s:old0"});
  CHECK(publish(2, "old").status == 200);  // it still fits

  server.reset();
  const Program again(arguments);
  CHECK(ids_in(Answer(HttpClient(again.port()).send({.target = "/incidents/v1"}))) ==
        Words{"s:old0", "s:old1"});
}

}  // namespace edsger::test
