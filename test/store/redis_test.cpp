#include "plugin/store/redis.hpp"

#include <csignal>
#include <random>
#include <thread>

#include <catch2/catch.hpp>

#include "plugin/api/api.hpp"
#include "plugin/feeds/read.hpp"
#include "plugin/speeds/source_speeds.hpp"
#include "plugin/store/repository.hpp"
#include "test/detectors/motorway.hpp"
#include "test/feeds/town.hpp"
#include "test/fleet/fleet_server.hpp"
#include "test/support/program.hpp"
#include "test/support/redis_server.hpp"

// Replicas in one process, which catch up only when a test says so. test/deploy runs real ones.

namespace edsger::test {
namespace {

namespace store = plugin::store;
using Catch::Contains;

struct Replica : Map {
  explicit Replica(const std::string& url, Map map = town({.traffic = "default"}))
      : Map(std::move(map)) {
    repository().attach(open_store(url, store::Access::write), 48h, noon);
  }

  store::Repository& repository() const { return *engine().repository; }
  const Replica& caught_up() const {
    repository().catch_up(noon);
    return *this;
  }
  Answer close(std::string_view id, std::string_view on = "bc") const {
    return post_incidents(incident(*this, id, on));
  }
  int remove(const std::string& id) const { return send({"DELETE", "/incidents/v1/" + id}).status; }
  std::string listing() const {
    return plugin::Api(engine()).answer({.target = "/incidents/v1"}).body;
  }
};

}  // namespace

TEST_CASE("Replicas share measured speeds and their sites", "[redis][detectors]") {
  const RedisServer redis;
  const Replica one(redis.url());
  const Replica two(redis.url());
  const double clear = one.route("a", "b").duration();
  put(one, "sites", "id,lon,lat,bearing\nloop," + one.coordinates("q") + ",90\n");
  REQUIRE(reason(put(two, "loops", "site,speed_kmh\nloop,10\n")).empty());
  const double slowed = two.route("a", "b").duration();
  CHECK(slowed > 2 * clear);
  CHECK(one.caught_up().route("a", "b").duration() == slowed);
  CHECK(Replica(redis.url()).route("a", "b").duration() == slowed);
  one.send({"DELETE", "/feeds/v1/loops"});
  CHECK(two.caught_up().route("a", "b").duration() == clear);
}

TEST_CASE("A replica shows measured speeds to each of its vehicles", "[redis][fleet]") {
  const RedisServer redis;
  const Replica one(redis.url());
  const Replica two(redis.url());
  const Map truck = town({.vehicle = "truck", .traffic = "default"});
  const FleetServer fleet(two, truck);
  const double clear = truck.route("a", "b").duration();
  const std::string speeds = "lon,lat,bearing,speed_kmh\n" + one.coordinates("q") + ",90,10\n";
  put(one, "loops", speeds);
  put(truck, "loops", speeds);
  two.caught_up();
  CHECK(fleet.seconds("truck", one.coordinates("ab")) > 2 * clear);
  CHECK(fleet.seconds("truck", one.coordinates("ab")) == truck.route("a", "b").duration());
  one.send({"DELETE", "/feeds/v1/loops"});
  two.caught_up();
  CHECK(fleet.seconds("truck", one.coordinates("ab")) == clear);
}

TEST_CASE("Replicas share the states that were seen", "[redis][detectors]") {
  const RedisServer redis;
  const Replica one(redis.url(), Motorway("default"));
  const Replica two(redis.url(), Motorway("default"));
  REQUIRE(applied_by(put(one, "s", "from,to,state\n65,66,congestion\n")) == 1);
  const auto speeds = two.caught_up().repository().feeds()->at("s").source.value().speeds;
  CHECK(speeds->segments.at(0).state == "congestion");
}

TEST_CASE("The URL of Redis is read, and its password never repeated", "[redis]") {
  const auto parse = store::RedisAddress::parse;
  CHECK(parse("redis://cache").name() == "redis://cache:6379/0");
  CHECK(parse("REDIS://[::1]/").name() == "redis://[::1]:6379/0");
  CHECK(parse("redis://secret@cache").password == "secret");
  const store::RedisAddress full = parse("redis://us%65r:p@s/s:%25@[::1]:7000/3");
  CHECK(Words{full.user, full.password, full.name()} ==
        Words{"user", "p@s/s:%", "redis://[::1]:7000/3"});
  for (const char* url : {"redis://:secret@", "redis://u:secret", "rediss://:secret@h",
                          "redis:/:secret@h", "redis://:%secret@h", "redis://h?password=secret",
                          "redis://:secret@h:70000", "redis://:secret@h/x", "tcp://:secret@h"}) {
    CAPTURE(url);
    CHECK_THROWS_WITH(open_store(url, store::Access::write),
                      Contains("URL") && !Contains("secret") && !Contains("%se"));
  }

  RedisServer redis({"--requirepass", "se@cret", "--user", "edsger", "on", ">other", "~edsger:*",
                     "+@read", "+@write", "+eval", "+select", "+time"});
  const Replica one(redis.url(":se%40cret@"));
  const Replica two(redis.url("edsger:other@"));
  two.close("x");
  CHECK(ids(one.caught_up()) == Words{"x"});
  CHECK_THROWS_WITH(Replica(redis.url(":wrong@")),
                    redis.url() + ": the user or password was refused");
  CHECK_THROWS_WITH(Replica(redis.url()), Contains("NOAUTH"));
  redis.kill();
  CHECK_THAT(one.close("y").message(), Contains(redis.url()) && !Contains("cret"));
}

TEST_CASE("Replicas share incidents, feeds and conditions", "[redis]") {
  const RedisServer redis;
  const Replica one(redis.url());
  const Replica two(redis.url());
  const Replica other_map(redis.url(), Map::draw("\n      a---b", {{"ab", "highway=trunk"}}));
  one.close("x");
  one.close("gone", "ab");
  CHECK(two.remove("gone") == 200);  // a write catches up first
  CHECK(two.route("a", "f").via() == "abdecf");
  const auto publication =
      plugin::feeds::read_publication(datex_feed("snapshot", record(one, "1", 5, "cf"), 1h));
  one.repository().take("s", publication, noon - 1h);
  two.caught_up();
  one.repository().take("s", publication, noon - 10min);
  one.send({"PUT", "/conditions/v1", R"({"state": "rain", "end": "2026-03-10T13:00:00Z"})"});
  CHECK(two.caught_up().listing() == one.listing());
  CHECK(Replica(redis.url()).listing() == one.listing());
  CHECK(two.get("/feeds/v1/s").json.at("age_s").number() == 600);
  CHECK(two.get("/conditions/v1").json.at("state").string() == "rain");
  CHECK(two.get("/conditions/v1").json.at("end").string() == "2026-03-10T13:00:00Z");

  one.close("x", "ab");
  CHECK(ids(other_map.caught_up()) == Words{"x"});
  one.close("x", "de");
  CHECK(ids(other_map.caught_up()).empty());

  // What one replica was told holds against an older word at another.
  CHECK_THAT(reason(put(two, "s", datex_feed("snapshot", record(two, "0", 1, "ab"), 2h))),
             Contains("later publication"));
  put(one, "s",
      datex_feed(
          "singleElementUpdate",
          record(
              one, "1", 6, "cf",
              "<management><lifeCycleManagement><end>1</end></lifeCycleManagement></management>")));
  CHECK_THAT(reason(put(two, "s", datex_feed("singleElementUpdate", record(two, "1", 5, "cf")))),
             Contains("has ended it"));
  CHECK(two.send({"DELETE", "/feeds/v1/s"}).status == 200);
  CHECK(one.caught_up().get("/feeds/v1/s").status == 404);
}

TEST_CASE("Writes at the same moment converge, and enter the history once", "[redis]") {
  const RedisServer redis;
  const std::array replicas{Replica(redis.url()), Replica(redis.url()), Replica(redis.url())};
  std::atomic<int> refused = 0;
  const auto at_once = [&](const std::function<void(const Replica&, std::size_t)>& act) {
    std::vector<std::jthread> threads;
    for (std::size_t i = 0; i < 3; ++i) threads.emplace_back(act, std::cref(replicas[i]), i);
  };
  at_once([&](const Replica& replica, std::size_t i) {
    const std::string own = std::to_string(i);
    const std::string brief = R"("kind": "accident", "end": 1773147600)";
    for (int round = 0; round < 20; ++round) {
      refused += replica.post_incidents(incident(replica, "x", Words{"ab", "bc", "cf"}[i], brief))
                     .status != 200;
      refused += put(replica, "s", list({incident(replica, own, "de")})).status != 200;
    }
  });
  CHECK(refused == 0);
  CHECK(ids(replicas[0].caught_up()).size() == 2);  // one snapshot stands, and no mixture
  for (const Replica& replica : replicas)
    CHECK(replica.caught_up().listing() == replicas[0].listing());

  const auto accidents = [&] {
    const std::string csv = run_edsger({"export-history", redis.url()}).out;
    const std::string_view row = "2026-03-10T12:00:00Z,2026-03-10T13:00:00Z,accident,";
    return csv.find(row) == std::string::npos ? 0 : csv.find(row) == csv.rfind(row) ? 1 : 2;
  };
  at_once([](const Replica& replica, std::size_t) { replica.repository().expire(noon + 2h); });
  CHECK(accidents() == 1);
  replicas[0].repository().expire(noon + 50h);
  CHECK(accidents() == 0);
}

TEST_CASE("Without Redis a replica serves reads and refuses writes", "[redis]") {
  RedisServer redis({"--appendonly", "yes"});
  const Replica early(redis.url());
  early.close("x");
  early.send({"PUT", "/conditions/v1", R"({"state": "rain", "end": "2026-03-10T13:00:00Z"})"});
  redis.kill();
  const Replica late(redis.url());
  for (const Replica* replica : {&early, &late}) {
    const Answer refused = replica->close("y");
    CHECK(refused.status == 503);
    CHECK(refused.code() == "NotStored");
    const Answer health = replica->get("/health");
    CHECK(health.status == 200);
    CHECK_THAT(plugin::Api(replica->engine()).answer({.target = "/metrics"}).body,
               Contains("\nedsger_state_connected 0\n"));
    CHECK(health.json.at("status").string() == "degraded");
    CHECK_THAT(health.json.at("state").at("error").string(), Contains(redis.url()));
    CHECK((health.json.at("state").find("age_s") == nullptr) == (replica == &late));
  }
  CHECK(early.route("a", "f").via() == "abdecf");
  early.repository().expire(noon + 1h);
  CHECK(early.get("/conditions/v1").json.at("state").string() == "dry");
  CHECK(run_edsger({"export-history", redis.url()}).status == 1);

  redis.start();
  CHECK(ids(late.caught_up()) == Words{"x"});
  CHECK(late.get("/health").json.at("status").string() == "ok");

  redis.run({"CONFIG", "SET", "maxmemory", "1"});
  CHECK_THAT(late.close("y").message(), Contains("OOM"));
  redis.run({"CONFIG", "SET", "maxmemory", "0"});
  redis.signal(SIGSTOP);
  CHECK_THAT(late.close("y").message(), Contains("no answer") || Contains("timed out"));
  redis.signal(SIGCONT);
  CHECK(ids(late.caught_up()) == Words{"x"});
  CHECK(late.close("y").status == 200);
}

TEST_CASE("A newer format is refused, and a row that cannot be read is left out", "[redis]") {
  const RedisServer redis;
  CHECK_THAT(run_edsger({"export-history", redis.url()}).err, Contains("no state of Edsger"));
  const Replica replica(redis.url());
  replica.close("x");
  redis.run({"HSET", "edsger:state", "incident:bad", "5 {"});
  CHECK(ids(Replica(redis.url())) == Words{"x"});

  redis.run({"HSET", "edsger:state", "format", "2"});
  const Words before = redis.run({"HGETALL", "edsger:state"});
  CHECK_THROWS_WITH(Replica(redis.url()), Contains("newer Edsger"));
  CHECK_THAT(run_edsger({"export-history", redis.url()}).err, Contains("newer Edsger"));
  CHECK_THAT(replica.close("y").message(), Contains("newer Edsger"));
  CHECK(ids(replica.caught_up()) == Words{"x"});
  CHECK(redis.run({"HGETALL", "edsger:state"}) == before);
}

TEST_CASE("A snapshot from before a forgotten deletion brings nothing back", "[redis]") {
  RedisServer redis;
  const Replica one(redis.url());
  one.close("deleted");
  one.close("kept");
  const Replica asleep(redis.url());
  redis.run({"SAVE"});
  one.remove("deleted");
  redis.run({"HINCRBY", "edsger:state", "head", "200000000000"});  // two days pass
  one.close("new");
  one.repository().expire(noon + 1min);
  REQUIRE(redis.run({"HEXISTS", "edsger:state", "incident:deleted"}) == Words{"0"});
  one.caught_up();
  if (GENERATE(false, true)) {
    redis.restart();
    REQUIRE(ids(Replica(redis.url())) == Words{"deleted", "kept"});
  }
  CHECK(ids(one.caught_up().caught_up()) == Words{"kept", "new"});
  CHECK(ids(asleep.caught_up().caught_up()) == Words{"kept", "new"});
  CHECK(ids(Replica(redis.url())) == Words{"kept", "new"});
}

TEST_CASE("An old snapshot's end does not remove an incident that was prolonged", "[redis]") {
  RedisServer redis;
  const Replica one(redis.url());
  one.post_incidents(incident(one, "x", "bc", R"("end": 1773144005)"));
  redis.run({"SAVE"});
  one.close("x");
  redis.restart();
  Replica(redis.url()).repository().expire(noon + 10s);
  CHECK(ids(one.caught_up().caught_up()) == Words{"x"});
}

TEST_CASE("Whatever Redis loses, the replicas end with the acknowledged writes", "[redis]") {
  RedisServer redis;
  const std::array replicas{Replica(redis.url()), Replica(redis.url()), Replica(redis.url())};
  std::mt19937 random(1);
  std::map<std::string, std::string> acknowledged;
  for (int step = 1; step <= 900; ++step) {
    const Replica& replica = replicas.at(random() % 3);
    const std::string id = std::to_string(random() % 8);
    const auto dice = random() % 100;
    if (dice < 45) {
      const std::string text = fmt::format(R"("description": "{}")", step);
      if (replica.post_incidents(incident(replica, id, "bc", text)).status == 200) {
        acknowledged[id] = std::to_string(step);
      }
    } else if (dice < 70) {
      if (replica.remove(id) == 200) acknowledged.erase(id);
    } else if (dice < 88) {
      replica.caught_up();
    } else if (dice < 92) {
      redis.run({"FLUSHALL"});
    } else if (dice < 96) {
      redis.run({"SAVE"});
    } else {
      redis.restart();
    }
    if (step % 20 != 0) continue;

    // To notice a lost connection, to give, and to take what the others gave.
    for (std::size_t turn = 0; turn < 9; ++turn) replicas.at(turn % 3).caught_up();
    for (const Replica& each : replicas) {
      std::map<std::string, std::string> held;
      for (const auto& one : each.engine().state.snapshot()->incidents->all()) {
        held[one->report.id] = one->report.description;
      }
      CAPTURE(step);
      REQUIRE(held == acknowledged);
    }
  }
}

}  // namespace edsger::test
