#include <catch2/catch.hpp>

#include "edsger/base/text.hpp"
#include "plugin/api/api.hpp"
#include "test/plugin/short_road.hpp"
#include "test/support/program.hpp"

// Setting a server up as its manual says.

namespace edsger::plugin {
Service delay_service();  // examples/delay_service.cpp
}

namespace edsger::test {

using Catch::Contains;

TEST_CASE("Flags go before variables, and those before the config file", "[operations][cli]") {
  const Map map = road();
  const TemporaryFolder folder;
  folder.write("map.edsger", read_bytes(map.dataset_path()));
  folder.write("f.json", jam(map, "1"));
  folder.write("file.toml", "format_version = 1\nbased_on = 'none'");
  const std::string config =
      folder.write("edsger.toml",
                   "\xEF\xBB\xBF"
                   "dataset = 'map.edsger'\r\n"
                   "traffic = 'file.toml'\r\nstate = 'map.state'\r\n"
                   "feed = ['f.json', 'g=f.json']\r\nport = 0\r\n"
                   "now = 2026-03-10T12:00:00Z\r\nMax-Connections = '77'\r\n");
  const auto traffic_with = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "serve");
    const Program server(arguments);
    HttpClient client(server.port());
    CHECK(metric(client, "edsger_connections_max") == 77);
    const Value health = Answer(client.send({.target = "/health"})).json;
    CHECK(health.at("incidents").integer() == 2);
    CHECK(health.at("now").string() == "2026-03-10T12:00:00Z");
    return health.at("traffic").string();
  };
  CHECK(traffic_with({"--config", config}) == "file");
  CHECK(std::filesystem::exists(folder / "map.state"));
  setenv("EDSGER_CONFIG", config.c_str(), 1);
  setenv("EDSGER_TRAFFIC", "none", 1);
  setenv("EDSGER_PORT", "tcp://127.0.0.1:5000", 1);
  CHECK(traffic_with({}) == "none");
  CHECK(traffic_with({"--traffic=default"}) == "default");
  setenv("EDSGER_PORT", "many", 1);
  const Outcome wrong = run_edsger({"serve"});
  for (const char* name : {"EDSGER_CONFIG", "EDSGER_TRAFFIC", "EDSGER_PORT"}) unsetenv(name);
  CHECK(wrong.status == 2);
  CHECK_THAT(wrong.err, Contains("EDSGER_PORT: expected a number"));
  CHECK(run_edsger({"serve"}).status == 2);
  CHECK(run_edsger({"serve", "absent", "--threads=0"}).status == 2);
  CHECK_THAT(run_edsger({"inspect"}).err, Contains("dataset is required"));
  CHECK_THAT(run_edsger({"inspekt"}).err, Contains("did you mean 'inspect'?"));
  CHECK_THAT(run_edsger({"serve", "map", "--prot=80"}).err, Contains("did you mean '--port'?"));
  CHECK_THAT(run_edsger({"import", "map", "--ouput", "x"}).err, Contains("mean '--output'?"));

  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"theads = 2", "bad.toml:2: theads: unknown key; did you mean 'threads'?"},
           {"port = 70000", "bad.toml:2: port: takes 0 to 65535"},
           {"threads = 1.5", "bad.toml:2: threads: expected a whole number"},
           {"max_queue = -1", "bad.toml:2: max_queue: -1 is out of range"},
           {"ip = 'here'", "bad.toml:2: ip: 'here' is not an IP address"},
           {"now = 2026-03-10T12:00:00", "bad.toml:2: now: takes Unix seconds"},
           {"log_level = 'loud'", "bad.toml:2: log_level: takes one of info"},
           {"log_requests = 'perhaps'", "bad.toml:2: log_requests: expected true or false"},
           {"state = ['a', 'b']", "bad.toml:2: state: expected a single value"},
           {"port 80", "bad.toml:2:6: not valid TOML"}}) {
    const Outcome outcome = run_edsger(
        {"serve", "absent", "--port=0", "--config", folder.write("bad.toml", "#\n" + line)});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains(message));
  }
}

TEST_CASE("The manual has every option of serve", "[operations][cli]") {
  const std::string manual = read_bytes(project_file("docs/operations.md"));
  const std::string help = run_edsger({"serve", "--help"}).out;
  CHECK_THAT(help, Contains("--drain-delay"));
  for (const std::string_view line : split(help, '\n')) {
    if (!line.starts_with("  --")) continue;
    CHECK_THAT(manual, Contains("`" + std::string(split(trim(line), ' ').front()) + "`"));
  }
}

TEST_CASE("The manual's example of a plugin", "[operations]") {
  CHECK_THAT(read_bytes(project_file("docs/plugins.md")),
             Contains(read_bytes(project_file("examples/delay_service.cpp"))));
  const Map map = road();
  plugin::Api api(map.engine());
  api.add(plugin::delay_service());
  const auto delay = [&](const std::string& query) {
    return Answer(api.answer({.target = "/delay/v1/car/" + map.coordinates("ac") + query}));
  };
  const double clear = map.route("a", "c").duration();
  const double usual = (map.plan("ac")->duration() - map.plan("ac")->outlook.free_flow).count();
  CHECK(delay("").json.at("delay").number() == std::round(10 * usual) / 10);
  map.report({.on = "bc", .speed = 3_kmh, .ends_in = 2h});
  const double lost = usual + map.route("a", "c").duration() - clear;
  CHECK(delay("").json.at("delay").number() == Approx(lost).margin(0.2));
  CHECK(delay("?minutes=true").json.at("delay").number() == Approx(lost / 60).margin(0.1));
  CHECK(delay("?hours=true").code() == "InvalidQuery");
}

}  // namespace edsger::test
