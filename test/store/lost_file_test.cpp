#include <csignal>

#include <catch2/catch.hpp>

#include "plugin/store/sqlite.hpp"
#include "test/feeds/town.hpp"
#include "test/plugin/short_road.hpp"
#include "test/support/program.hpp"

// A state file that is removed or replaced under its server.

namespace edsger::test {
namespace {

using Catch::Contains;

/// A server that has accepted one write of each kind. Beside its folder `var` lies a `backup`.
class StoringServer {
 public:
  StoringServer() {
    std::filesystem::create_directory(folder / "var");
    start("backup");
    REQUIRE(post("from backup").status == 200);
    stop(SIGTERM);
    start();
    REQUIRE(write_all("1") == std::vector(5, 200));
  }

  void start(const std::string& state = "var/state") {
    program_.emplace(Words{"serve", map_.dataset_path(), "--port=0", "--now", format_instant(noon),
                           "--state", folder / state});
  }
  void stop(int signal) {
    program_->signal(signal);
    program_->wait();
  }
  void run(const std::string& line) const {
    const Outcome outcome = Program("sh", {"-c", "cd \"$0\" && " + line, folder.path()}).wait();
    CAPTURE(line, outcome.err);
    REQUIRE(outcome.status == 0);
  }

  /// The server does not see the files halfway through this one.
  void run_unseen(const std::string& line) {
    program_->signal(SIGSTOP);
    run(line);
    program_->signal(SIGCONT);
  }

  Answer send(const plugin::Request& request) const {
    return Answer(HttpClient(program_->port()).send(request));
  }
  Answer post(const std::string& id) const {
    return send({"POST", "/incidents/v1", jam(map_, id)});
  }
  Value health() const { return send({.target = "/health"}).json; }
  std::string warning() const {
    const Value all = health();
    return all.at("warnings").items().empty()
               ? ""
               : all.at("warnings").items()[0].at("message").string();
  }
  /// The status of each.
  std::vector<int> write_all(const std::string& id) const {
    return {
        post(id).status, send({"PUT", "/feeds/v1/f" + id, jam(map_, "j")}).status,
        send({"PUT", "/feeds/v1/s" + id, fmt::format("{},{},20\n", int{'a'}, int{'b'})}).status,
        send({"PUT", "/conditions/v1",
              id == "1" ? R"({"state": "rain"})"
                        : R"({"state": "rain", "end": "2026-03-10T15:00Z"})"})
            .status,
        send({"PUT", "/journeys/v1/" + id, R"({"locations": )" + map_.line("ac") + "}"}).status};
  }
  /// What it has of all those.
  std::string holdings() const {
    const auto body = [&](const std::string& target) {
      return HttpClient(program_->port()).send({.target = target}).body;
    };
    return fmt::format("{} {} {} {} journeys, {} feeds", body("/incidents/v1"),
                       body("/conditions/v1"), body("/route/v1/car/" + map_.coordinates("ab")),
                       send({.target = "/journeys/v1"}).json.at("journeys").items().size(),
                       health().at("feeds").items().size());
  }

  const TemporaryFolder folder;

 private:
  const Map map_ = town();
  std::optional<Program> program_;
};

}  // namespace

TEST_CASE("A state file that is removed is written again, with all that it had", "[store]") {
  StoringServer server;
  REQUIRE(server.post("past").status == 200);
  REQUIRE(server.send({"DELETE", "/incidents/v1/past"}).status == 200);
  const std::string line =
      GENERATE("rm var/state*", "rm var/state", "rm var/state-wal", "rm var/state-shm", "rm -r var",
               "mv var/state moved", "mv var old");
  CAPTURE(line);
  server.run(line);
  const bool writes_on = GENERATE(true, false);
  if (writes_on) CHECK(server.write_all("2") == std::vector(5, 200));
  const std::string before = server.holdings();
  server.stop(writes_on ? SIGKILL : SIGTERM);
  server.start();
  CHECK(server.holdings() == before);
  CHECK_THAT(run_edsger({"export-history", server.folder / "var/state"}).out, Contains("other"));
  server.run("! ls var/*kept*");
}

TEST_CASE("A file that is put in the state's place is left alone, and writes are refused",
          "[store]") {
  StoringServer server;
  const std::string before = server.holdings();
  const std::string line = GENERATE("cp backup var/state", "cp backup new; mv new var/state",
                                    "cat backup 1<> var/state");
  CAPTURE(line);
  server.run(line);
  const Answer refused = server.post("late");
  CHECK(refused.code() == "NotStored");
  CHECK_THAT(refused.message(), Contains("replaced or overwritten"));
  CHECK(server.write_all("2") == std::vector(5, 507));
  CHECK(server.health().at("status").string() == "degraded");
  REQUIRE(eventually([&] { return server.warning().find("state.kept-") != std::string::npos; }));
  server.run("cmp backup var/state");

  SECTION("A restart takes that file, and the copy has the rest") {
    server.stop(SIGKILL);
    server.start();
    CHECK(ids_in(server.send({.target = "/incidents/v1"})) == Words{"from backup"});
    server.stop(SIGTERM);
    server.run("mv var/state.kept-* var/state");
  }
  SECTION("Without it, the server goes on") {
    server.run(GENERATE("rm var/state", "rm var/*"));
    REQUIRE(eventually([&] { return server.health().at("status").string() == "ok"; }));
    server.stop(SIGKILL);
  }
  server.start();
  CHECK(server.holdings() == before);
}

TEST_CASE("A state file or a log that is emptied is noticed", "[store]") {
  StoringServer server;
  const std::string before = server.holdings();
  const std::string file = GENERATE("state", "state-wal", "state-shm");
  server.run(": > var/" + file);
  CHECK(server.post("late").code() == "NotStored");
  if (file != "state") server.run("rm var/state var/state-*");
  REQUIRE(eventually([&] { return server.health().at("status").string() == "ok"; }));
  server.stop(SIGKILL);
  server.start();
  CHECK(server.holdings() == before);
}

TEST_CASE("What does a state file no harm stops no write", "[store]") {
  StoringServer server;
  int written = 0;
  const auto still_writes = [&] { return server.post(std::to_string(++written)).status == 200; };
  server.run_unseen("touch var/*; chmod 600 var/state; cp var/state copy; cp copy var/state");
  CHECK(still_writes());
  for (const char* sql : {"SELECT * FROM incidents", "PRAGMA wal_checkpoint", "VACUUM",
                          "PRAGMA wal_checkpoint(TRUNCATE)", "DELETE FROM history"}) {
    CAPTURE(sql);
    plugin::store::Database(server.folder / "var/state", true).run(sql);
    CHECK(still_writes());
  }
  while (written < 1200) REQUIRE(still_writes());  // through several checkpoints of its own
  CHECK(server.warning().empty());
}

}  // namespace edsger::test
