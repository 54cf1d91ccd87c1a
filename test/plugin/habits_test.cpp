#include <csignal>
#include <fstream>

#include <catch2/catch.hpp>

#include "plugin/http/server.hpp"
#include "test/plugin/short_road.hpp"
#include "test/support/program.hpp"

// What operators ordinarily do, and a server must outlive.

namespace edsger::test {
namespace {

using Catch::Contains;
namespace fs = std::filesystem;

/// `edsger serve` in a folder, as the last command of a line of the shell: "$@" stands for it.
class ShellServer {
 public:
  ShellServer(const fs::path& folder, const std::string& line)
      : program("bash",
                {"-c", "cd \"$0\" && " + line, folder, edsger_binary(), "serve", "--port=0"}) {}

  plugin::Response send(const plugin::Request& request) const {
    return HttpClient(program.port()).send(request);
  }
  Value health() const { return Answer(send({.target = "/health"})).json; }
  /// The error of the reload, if any.
  std::string reload() const {
    const auto attempts = [&] {
      const Value counts = health().at("reloads");
      return counts.at("succeeded").integer() + counts.at("failed").integer();
    };
    const auto before = attempts();
    program.signal(SIGHUP);
    REQUIRE(eventually([&] { return attempts() > before; }));
    const Value reloads = health().at("reloads");
    return reloads.find("error") != nullptr ? reloads.at("error").string() : "";
  }

  Program program;
};

struct Deployment : TemporaryFolder {
  Deployment() { write("map.edsger", read_bytes(map.dataset_path())); }
  plugin::Request trip(const std::string& word = "map") const {
    return {.target = "/route/v1/" + word + "/" + map.coordinates("ac")};
  }

  const Map map = road();
};

}  // namespace

TEST_CASE("Datasets may be overwritten at any moment of a reload", "[operations]") {
  const Deployment here;
  const std::string bytes = read_bytes(here.map.dataset_path());
  here.write("other.edsger", bytes);
  // A file that is open for writing can have no lease.
  std::ofstream writer;
  if (GENERATE(false, true)) writer.open(here / "other.edsger", std::ios::app);
  ShellServer server(here.path(), R"(exec "$@" map.edsger other.edsger)");
  const std::string before = server.send(here.trip()).body;
  {
    const std::jthread signals([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(1ms))
        server.program.signal(SIGHUP);
    });
    for (int round = 0; round < 12; ++round) {
      const std::string name = round % 2 == 0 ? "map" : "other";
      if (round % 5 == 4) fs::remove(here / (name + ".edsger"));
      here.write(name + ".edsger", bytes.substr(0, round % 3 * bytes.size() / 3));
      CHECK(server.send(here.trip(name)).body == before);
      here.write(name + ".edsger", bytes);
      std::this_thread::sleep_for(round * 3ms);
    }
    server.program.signal(SIGTERM);
    server.program.wait_for("Stopping");
  }
  CHECK(server.program.wait().status == 0);
}

TEST_CASE("A dataset is guarded while the rest is loaded", "[operations]") {
  const Deployment here;
  // The server has mapped the dataset by the time that it opens the profile, which is a pipe.
  const ShellServer server(here.path(), R"(mkfifo slow.toml; (exec > slow.toml; : > map.edsger
      printf 'format_version = 1\nbased_on = "none"') & exec "$@" map.edsger --traffic slow.toml)");
  CHECK_THAT(server.send(here.trip()).body, Contains("Old"));
  CHECK(fs::file_size(here / "map.edsger") == 0);
}

TEST_CASE("A file that is half written or gone at a reload leaves the old one in service",
          "[operations]") {
  const Deployment here;
  const std::string profile = "format_version = 1\nbased_on = 'none'\n";
  const std::string config = "traffic = 'own.toml'\nroutes.main.locations = " + here.map.line("ac");
  here.write("own.toml", profile);
  here.write("edsger.toml", config);
  const ShellServer server(here.path(), R"(exec "$@" map.edsger --config edsger.toml)");
  const std::string before = server.send({.target = "/routes/v1/main?overview=false"}).body;
  REQUIRE_THAT(before, Contains("Ok"));
  for (const auto& [name, text] : {std::pair("own.toml", profile), {"edsger.toml", config}}) {
    CAPTURE(name);
    std::ofstream writer(here / name);
    writer << text.substr(0, text.find('\n') + 1) << std::flush;
    CHECK_THAT(server.reload(), Contains("still writing"));
    writer.close();
    for (const std::size_t length : {text.find('\n'), std::size_t{0}}) {
      here.write(name, text.substr(0, length));
      CHECK_THAT(server.reload(), Contains(name) && Contains("cut short"));
    }
    fs::remove(here / name);
    CHECK_THAT(server.reload(), Contains(name));
    CHECK(server.health().at("warnings").items()[0].at("code").string() == "NotReloaded");
    CHECK(server.send({.target = "/routes/v1/main"}).status == 200);
    here.write(name, text);
    CHECK(server.reload().empty());
  }
}

TEST_CASE("A token is taken without what a file adds to it", "[operations]") {
  const Deployment here;
  const auto with_token = [](const std::string& token) {
    return "EDSGER_TOKEN=$'" + token + R"(' exec "$@" map.edsger)";
  };
  plugin::Request write{"POST", "/incidents/v1", jam(here.map, "1")};
  for (const char* token :
       {R"(s3cret\n)", R"(s3cret\r\n)", R"( s3cret\t )", R"(\xEF\xBB\xBFs3cret\r)"}) {
    CAPTURE(token);
    const ShellServer server(here.path(), with_token(token));
    CHECK(server.send(write).status == 401);
    plugin::Request allowed = write;
    allowed.headers = {{"Authorization", "Bearer s3cret"}};
    CHECK(server.send(allowed).status == 200);
  }
  for (const char* token : {R"(\n)", " ", R"(\xEF\xBB\xBF\r\n)", R"(s3cret\nmore)"}) {
    const Outcome outcome = ShellServer(here.path(), with_token(token)).program.wait();
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("EDSGER_TOKEN") && !Contains("s3cret"));
  }
  const ShellServer open(here.path(), with_token(""));
  CHECK(open.send(write).status == 200);
  CHECK_THAT(open.program.err_so_far(), Contains("EDSGER_TOKEN is empty"));
}

TEST_CASE("So are the URLs and secrets of feeds, and the state's place", "[operations]") {
  const Deployment here;
  const plugin::Server publisher({.port = 0}, [&](const plugin::Request& request) {
    const bool is_right = request.target == "/f?key=k" && request.header("x-key") == "h";
    return plugin::Response{.status = is_right ? 200 : 403, .body = jam(here.map, "1")};
  });
  const std::string feed = fmt::format("f=http://127.0.0.1:{}/f?key=${{KEY}}", publisher.port());
  here.write("edsger.toml", fmt::format("feed = \"{}\\r\\n\"\nstate = \"\\uFEFFkept\\n\"", feed));
  const bool in_config = GENERATE(true, false);
  const std::string options =
      in_config ? "--config edsger.toml"
                : fmt::format(R"(--feed $'{}\r' --state $'\xEF\xBB\xBFkept\r\n')", feed);
  const ShellServer server(
      here.path(),
      R"(KEY=$'k\r\n' EDSGER_FEED_F_HEADER=$'\xEF\xBB\xBFX-Key: h\n' exec "$@" map.edsger )" +
          options);
  CHECK(eventually([&] { return server.health().at("incidents").integer() == 1; }));
  CHECK(fs::exists(here / "kept"));
  CHECK_THAT(run_edsger({"serve", here / "map.edsger", "--state", "\n"}).err,
             Contains("--state: has only blanks"));
}

TEST_CASE("A built-in name means the same in the config file", "[operations]") {
  const Deployment here;
  here.write("truck.edsger", read_bytes(here.map.dataset_path()));
  const std::string name = GENERATE("default", "everyday", "none");
  const std::string config =
      here.write("edsger.toml", fmt::format("traffic = '{0}'\ntraffic_for = ['truck={0}']\nwording "
                                            "= ['en']\nholidays = '2027-12-25'\n"
                                            "routes.main.locations = {1}",
                                            name, here.map.line("ac")));
  const std::string given = GENERATE(true, false) ? config : "<(cat " + config + ")";
  const ShellServer server(here.path(), R"(exec "$@" map.edsger truck.edsger --config )" + given);
  CHECK(server.reload().empty());
  const Value health = server.health();
  for (const Value& profile : health.at("traffic_profiles").items())
    CHECK(profile.at("name").string() == name);
  CHECK(server.send({.target = "/routes/v1/main"}).status == 200);
}

TEST_CASE("A server outlives the reader of its log, and the signals of logrotate", "[operations]") {
  const Deployment here;
  // Each passes on the line with the port, and then goes or stalls.
  const std::string reader = GENERATE("head -1 >&2", "head -1 >&2; read -t 20 <> <(:)");
  ShellServer server(here.path(), R"(exec "$@" map.edsger --log-requests 2> >()" + reader + ")");
  HttpClient client(server.program.port());
  for (const int signal : {SIGUSR1, SIGUSR2, SIGHUP}) server.program.signal(signal);
  int answered = 0;
  for (int i = 0; i < 2000; ++i)
    answered += client.send({.target = "/health"}).status == 200 ? 1 : 0;
  CHECK(answered == 2000);
  server.program.signal(SIGTERM);
  CHECK(server.program.wait().status == 0);
}

TEST_CASE("With standard error closed, the log goes into no other file", "[operations]") {
  const Deployment here;
  const std::string feed = here.write("f.json", jam(here.map, "1"));
  ShellServer server(
      here.path(),
      R"(echo $$ > pid; exec "$@" map.edsger --state kept --feed f.json <&- >&- 2>&-)");
  REQUIRE(eventually([&] { return fs::exists(here / "kept-wal"); }));
  const std::string pid = std::to_string(std::stoi(read_bytes(here / "pid")));
  CHECK(fs::read_symlink("/proc/" + pid + "/fd/2") == "/dev/null");
  server.program.signal(SIGTERM);
  CHECK(server.program.wait().status == 0);
}

TEST_CASE("A working directory may be removed and made again", "[operations]") {
  const Deployment here;
  const fs::path release = here / "release";
  fs::create_directory(release);
  fs::copy(here.map.dataset_path(), release / "map.edsger");
  const ShellServer server(release, R"(exec "$@" map.edsger --archive readings)");
  server.program.port();
  fs::remove_all(release);
  CHECK_THAT(server.reload(), Contains("map.edsger"));
  CHECK_THAT(server.send(here.trip()).body, Contains("Old"));
  fs::create_directory(release);
  fs::copy(road("New").dataset_path(), release / "map.edsger");
  CHECK(server.reload().empty());
  CHECK_THAT(server.send(here.trip()).body, Contains("New"));
}

}  // namespace edsger::test
