#include <csignal>
#include <fstream>
#include <future>
#include <list>
#include <thread>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/api/api.hpp"
#include "plugin/http/server.hpp"
#include "plugin/log/log.hpp"
#include "plugin/system/process.hpp"
#include "test/plugin/short_road.hpp"
#include "test/support/program.hpp"

// A server that stays up: under slow clients and heavy queries, through reloads, and to its end.

namespace edsger::test {
namespace {

using Catch::Contains;
using plugin::Lane;
using plugin::Request;
using plugin::Response;
using plugin::Server;
using Words = std::vector<std::string>;

/// One thread, and one worker for /heavy, which is stuck until it is let go.
class Stuck {
 public:
  explicit Stuck(plugin::ServerOptions options) {
    options.port = 0;
    options.counters = &counters;
    const auto answer = [gate = gate_.get_future().share()](const Request& request) {
      if (request.target == "/heavy") gate.wait_for(30s);
      return Response{.body = request.target == "/large" ? std::string(32 << 20, 'x') : "done"};
    };
    const auto lane_of = [](const Request& request) {
      return request.target == "/heavy" ? Lane::heavy : Lane::quick;
    };
    server.emplace(options, answer, Server::Hooks{lane_of});
  }

  HttpClient& open(std::string_view bytes = {}) {
    clients_.emplace_back(server->port()).write(bytes);
    return clients_.back();
  }
  HttpClient& ask(std::string_view path) {
    return open(fmt::format("GET {} HTTP/1.1\r\nHost: a\r\n\r\n", path));
  }
  void let_go() { gate_.set_value(); }

  plugin::ServerCounters counters;
  std::optional<Server> server;

 private:
  std::promise<void> gate_;
  std::list<HttpClient> clients_;
};

Request trip(const Map& map) {
  return {.target = "/route/v1/car/" + map.coordinates("ac")};
}

}  // namespace

TEST_CASE("Each phase of a connection has its time-out", "[operations]") {
  const Seconds brief(0.2);
  SECTION("silence") {
    Stuck stuck({.timeouts = {.idle = brief}});
    HttpClient& client = stuck.ask("/");
    CHECK(client.read().status == 200);
    CHECK(client.read().status == 0);
    CHECK(stuck.counters.closed_idle == 1);
  }
  SECTION("a trickle does not put it off") {
    const bool in_body = GENERATE(false, true);
    Stuck stuck({.timeouts = in_body ? plugin::Timeouts{.body = brief}
                                     : plugin::Timeouts{.header = brief, .body = 600s}});
    HttpClient& client =
        stuck.open(in_body ? "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 9999\r\n\r\n" : "GET /");
    CHECK(eventually([&] {
      client.write("x");
      return stuck.counters.closed_slow == 1;
    }));
    CHECK(Answer(client.read()).code() == "Timeout");
  }
  SECTION("a client that does not read") {
    Stuck stuck({.timeouts = {.write = brief}});
    stuck.ask("/large");
    CHECK(eventually([&] { return stuck.counters.closed_slow == 1; }));
    CHECK(eventually([&] { return stuck.counters.connections == 0; }));
    CHECK(stuck.counters.buffered_bytes == 0);
  }
}

TEST_CASE("Headers that come in pieces have the same limit", "[operations]") {
  Stuck stuck({});
  HttpClient& client = stuck.open("GET / HTTP/1.1\r\nHost: a\r\n");
  for (int i = 0; i < 9; ++i) {
    client.write("X: " + std::string(8000, 'x') + "\r\n");
    std::this_thread::sleep_for(2ms);
  }
  CHECK(Answer(client.read()).code() == "TooBig");
}

TEST_CASE("Heavy requests are shed, and quick ones go on", "[operations]") {
  const auto check_shed = [](HttpClient& client, const plugin::ServerCounters::Count& count) {
    const Response response = client.read();
    CHECK(response.status == 503);
    CHECK(Answer(response).code() == "Overloaded");
    CHECK(header(response, "retry-after") == "1");
    CHECK(count == 1);
  };
  SECTION("a full queue") {
    Stuck stuck({.max_queue = 1});
    CHECK(stuck.ask("/").read().status == 200);
    CHECK(stuck.counters.workers == 0);
    const std::array taken{&stuck.ask("/heavy"), &stuck.ask("/heavy")};
    REQUIRE(eventually([&] { return stuck.counters.queued == 1; }));
    HttpClient& refused = stuck.ask("/heavy");
    check_shed(refused, stuck.counters.shed_queue_full);
    CHECK(refused.send({.target = "/"}).status == 200);
    stuck.let_go();
    for (HttpClient* client : taken) CHECK(client->read().status == 200);
    CHECK(stuck.counters.workers == 1);
  }
  SECTION("a long wait") {
    Stuck stuck({.timeouts = {.queue = Seconds(0.1)}});
    stuck.ask("/heavy");
    REQUIRE(eventually([&] { return stuck.counters.workers == 1; }));
    check_shed(stuck.ask("/heavy"), stuck.counters.shed_queue_timeout);
  }
  SECTION("too many large bodies") {
    Stuck stuck({.max_buffered_bytes = 100'000});
    const std::string upload = "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 999999\r\n\r\n";
    check_shed(stuck.open(upload + std::string(200'000, 'x')), stuck.counters.shed_memory);
    CHECK(stuck.ask("/").read().status == 200);
  }
  SECTION("no connection that could make room") {
    Stuck stuck({.max_connections = 1});
    HttpClient& working = stuck.ask("/heavy");
    REQUIRE(eventually([&] { return stuck.counters.workers == 1; }));
    check_shed(stuck.ask("/"), stuck.counters.shed_connections);
    stuck.let_go();
    CHECK(working.read().status == 200);
  }
}

TEST_CASE("Which requests are heavy", "[operations]") {
  const Map map = road();
  const plugin::Api api(map.engine());
  const std::string route = trip(map).target;
  const std::string many = map.coordinates("abcabcabcabc");
  for (const std::string& target :
       Words{route, route + "?alternatives=false&steps=true", "/health", "/metrics", "/nonsense",
             "/nearest/v1/car/1,1", "/table/v1/car/" + map.coordinates("abc"),
             "/route/v1/car/polyline(_p~iF~ps|U_ulLnnqC)"}) {
    CAPTURE(target);
    CHECK(api.lane_of({.target = target}) == Lane::quick);
  }
  for (const std::string& target :
       Words{route + "?alternatives=true", route + "?%61lternatives=2", route + "?corridor=true",
             route + "?objective=p90", route + "?arrive_by=1", route + "?avoid=way(1)",
             "/route/v1/car/" + many, "/table/v1/car/" + many, "/policy/v1/car/1,1;2,2",
             "/table/v1/car/polyline(" + std::string(40, 'A') + ")", "/incidents/v1"}) {
    CAPTURE(target);
    CHECK(api.lane_of({.target = target}) == Lane::heavy);
  }
  CHECK(api.lane_of({"POST", "/evaluate/v1/car"}) == Lane::heavy);
  CHECK(api.lane_of({"POST", "/incidents/v1"}) == Lane::write);
  CHECK(api.lane_of({"PUT", "/feeds/v1/a"}) == Lane::publication);
}

TEST_CASE("Beside 1,000 idle or slow connections, others are answered", "[operations]") {
  REQUIRE(plugin::allow_open_files(1200) == 1200);
  const int cap = GENERATE(4096, 100);
  const Map map = road();
  Program server({"serve", map.dataset_path(), "--port=0", "--threads=1", "--header-timeout=600",
                  fmt::format("--max-connections={}", cap)});
  const std::uint16_t port = server.port();
  const Words openings{
      "", "GET /route/v1/car/", "GET /health HTTP/1.1\r\nHost: a\r\nX-Slow: ",
      "POST /incidents/v1 HTTP/1.1\r\nHost: a\r\nContent-Length: 60000000\r\n\r\n"};
  std::list<HttpClient> stalled;
  for (std::size_t i = 0; i < 1000; ++i) stalled.emplace_back(port).write(openings[i % 4]);

  HttpClient client(port);
  for (int round = 0; round < 3; ++round) {
    CHECK(client.send(trip(map)).status == 200);
    CHECK(client.send({.target = "/health"}).status == 200);
    CHECK(client.send({"POST", "/incidents/v1", jam(map, "j")}).status == 200);
    CHECK(client.send({.target = "/policy/v1/car/" + map.coordinates("ac")}).status == 200);
    for (const HttpClient& slow : stalled) slow.write("x");
  }
  CHECK(eventually([&] { return metric(client, "edsger_connections") == std::min(cap, 1001); }));
  CHECK(metric(client, R"(edsger_connections_dismissed_total{reason="cap"})") ==
        std::max(0, 1001 - cap));
}

TEST_CASE("A drain finishes what is under way", "[operations]") {
  Stuck stuck({});
  HttpClient& idle = stuck.open();
  HttpClient& working = stuck.ask("/heavy");
  HttpClient& uploading = stuck.open("PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nx");
  stuck.server->drain();
  CHECK(idle.read().status == 0);
  CHECK_THROWS(stuck.open());
  CHECK_FALSE(stuck.server->drained());
  uploading.write("x");
  stuck.let_go();
  for (HttpClient* client : {&working, &uploading}) {
    const Response response = client->read();
    CHECK(response.status == 200);
    CHECK(header(response, "connection") == "close");
  }
  CHECK(eventually([&] { return stuck.server->drained(); }));
}

TEST_CASE("After SIGTERM the server is not ready, and its wait is bounded", "[operations]") {
  const Map map = road();
  Program server({"serve", map.dataset_path(), "--port=0", "--drain-delay=600",
                  "--drain-timeout=0.2", "--body-timeout=600"});
  HttpClient client(server.port());
  const HttpClient stalled(server.port());
  stalled.write("POST /incidents/v1 HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n");
  CHECK(Answer(client.send({.target = "/health"})).json.at("ready").boolean());
  server.signal(SIGTERM);
  REQUIRE(eventually([&] { return client.send({.target = "/health"}).status == 503; }));
  CHECK(Answer(client.send({.target = "/health"})).json.at("status").string() == "draining");
  CHECK(HttpClient(server.port()).send(trip(map)).status == 200);
  CHECK(metric(client, "edsger_ready") == 0);
  server.signal(SIGTERM);  // cuts the delay short
  const Outcome outcome = server.wait();
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("before every request had finished"));
}

TEST_CASE("Reloads lose no read and no write, and free the old engine", "[operations]") {
  const std::array maps{road(), road("New")};
  plugin::Host host(
      std::make_shared<plugin::Engine>(maps[0].dataset_path(), "default", Clock(noon)));
  const std::weak_ptr<plugin::Engine> first = host.engine();
  const plugin::Api api(host);
  const auto send = [&](const Request& request) { return Answer(api.answer(request)); };
  REQUIRE(send({"PUT", "/feeds/v1/f", jam(maps[0], "1")}).status == 200);
  REQUIRE(send({"PUT", "/conditions/v1", R"({"state": "rain"})"}).status == 200);
  const std::string before = api.answer(trip(maps[0])).body;
  REQUIRE(host.reload(maps[0].dataset_path(), "default"));
  CHECK(api.answer(trip(maps[0])).body == before);

  std::atomic<int> faults = 0;
  std::atomic<std::size_t> posted = 0;
  {
    const std::jthread reader([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(100us)) {
        if (api.answer(trip(maps[0])).body.find("f:1") == std::string::npos) ++faults;
      }
    });
    const std::jthread writer([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(2ms)) {
        const std::string id = std::to_string(posted++);
        send({"POST", "/incidents/v1", jam(maps[0], id)});
        if (send({.target = "/incidents/v1/" + id}).status != 200) ++faults;
      }
    });
    for (std::size_t i = 0; i < 20 || posted < 20 || i % 2 == 1; ++i) {
      if (!host.reload(maps.at(i % 2).dataset_path(), "default")) ++faults;
    }
  }
  CHECK(faults == 0);
  CHECK_THAT(api.answer(trip(maps[0])).body, Contains(R"("name":"New")"));
  CHECK(send({.target = "/incidents/v1"}).json.at("incidents").items().size() == posted + 1);
  CHECK(send({.target = "/feeds/v1/f"}).json.at("incidents").integer() == 1);
  CHECK(send({.target = "/conditions/v1"}).json.at("state").string() == "rain");
  host.free_retired();
  CHECK(first.expired());

  // An incident that fits no road of one map returns with the next.
  send({"POST", "/incidents/v1", R"({"incidents": [{"id": "w", "way_id": 2}]})"});
  for (const Map& map : maps) {
    REQUIRE(host.reload(map.dataset_path(), "none"));
    const Answer answer = send({.target = "/incidents/v1/w"});
    CHECK(answer.json.at(&map == maps.data() ? "unplaced" : "incidents").items().size() == 1);
  }
}

TEST_CASE("SIGHUP takes good files and keeps the old if the new are bad", "[operations]") {
  const Map map = road();
  const TemporaryFolder folder;
  const std::string dataset = folder.write("map.edsger", read_bytes(map.dataset_path()));
  const std::string profile = "format_version = 1\n";
  const std::string traffic = folder.write("traffic.toml", profile + "based_on = 'none'");
  const std::string feed = folder.write("f.json", jam(map, "1"));
  // A file that is open for writing can have no lease.
  std::ofstream writer;
  if (GENERATE(false, true)) writer.open(dataset, std::ios::app);
  Program server({"serve", "--feed", feed, dataset, "--port=0", "--traffic", traffic});
  HttpClient client(server.port());
  int reloads = 0;
  const auto reload = [&] {
    server.signal(SIGHUP);
    ++reloads;
    const auto health = [&] { return Answer(client.send({.target = "/health"})).json; };
    REQUIRE(eventually([&] {
      const Value counts = health().at("reloads");
      return counts.at("succeeded").integer() + counts.at("failed").integer() == reloads;
    }));
    return health();
  };

  folder.write("map.edsger", "written over, in place");
  CHECK_THAT(client.send(trip(map)).body, Contains("Old"));
  CHECK_THAT(reload().at("reloads").at("error").string(), Contains("not an Edsger dataset"));
  CHECK_THAT(server.err_so_far(), Contains("copied to memory"));

  folder.write("map.edsger", read_bytes(road("New").dataset_path()));
  folder.write("traffic.toml", profile + "based_on = 'nothing'");
  CHECK_THAT(reload().at("reloads").at("error").string(), Contains("traffic.toml:2"));
  CHECK_THAT(client.send(trip(map)).body, Contains("Old"));
  CHECK(metric(client, "edsger_last_reload_successful") == 0);
  CHECK_THAT(server.err_so_far(), Contains("Could not reload"));

  folder.write("traffic.toml", profile + "based_on = 'default'");
  CHECK(client.send({"PUT", "/conditions/v1", R"({"state": "rain"})"}).status == 400);
  CHECK(reload().at("reloads").find("error") == nullptr);
  CHECK(client.send({"PUT", "/conditions/v1", R"({"state": "rain"})"}).status == 200);
  CHECK_THAT(client.send(trip(map)).body, Contains("New") && Contains("f:1"));
  CHECK(metric(client, R"(edsger_reloads_total{result="failed"})") == 2);
  folder.write("f.json", jam(map, "later"));
  CHECK(eventually([&] { return client.send({.target = "/incidents/v1/f:later"}).status == 200; }));
}

TEST_CASE("Metrics and the log tell of requests, and not of places", "[operations]") {
  const bool coordinates = GENERATE(false, true);
  const Map map = road();
  Words arguments{"serve", map.dataset_path(), "--port=0", "--log-requests", "--log-format=json"};
  if (coordinates) arguments.emplace_back("--log-coordinates");
  Program server(arguments);
  HttpClient client(server.port());
  client.send(trip(map));
  client.send({.target = trip(map).target, .headers = {{"X-Request-Id", "a\"b\\\xff"}}});
  client.send({.target = trip(map).target + "?access_token=hush"});
  client.send({.target = "/made-up/v1"});
  client.send({"PUT", "/feeds/v1/f", jam(map, "1")});
  client.send({"PUT", "/feeds/v1/f", "no feed"});

  const std::string routes = R"(service="route",status="200")";
  CHECK(metric(client, "edsger_requests_total{" + routes + "}") == 2);
  CHECK(metric(client, "edsger_request_duration_seconds_bucket{" + routes + ",le=\"30\"}") == 2);
  CHECK(metric(client, "edsger_request_duration_seconds_sum{" + routes + "}") > 0);
  CHECK(metric(client, R"(edsger_requests_total{service="route",status="400"})") == 1);
  CHECK(metric(client, R"(edsger_requests_total{service="none",status="400"})") == 1);
  CHECK(metric(client, "edsger_incidents") == 1);
  CHECK(metric(client, R"(edsger_feed_age_seconds{source="f"})") >= 0);
  CHECK(metric(client, R"(edsger_feed_failures{source="f"})") == 1);
  CHECK(metric(client, "process_resident_memory_bytes") > 1e6);

  const std::string log = server.err_so_far();
  Words ids;
  for (const std::string_view line : split(trim(log), '\n')) {
    const Value event = Value::parse_json(line, "the log");
    CHECK(parse_instant(event.at("time").string()));
    if (const Value* id = event.find("id")) ids.push_back(id->string());
  }
  CHECK(ids == Words{"a\"b\\?"});
  CHECK((log.find(map.coordinates("a")) != std::string::npos) == coordinates);
  CHECK_THAT(log, !Contains("hush"));
}

TEST_CASE("What the log hides", "[operations]") {
  for (const auto& [text, shown] : std::vector<std::pair<std::string, std::string>>{
           {"no road near 4.97,52.2 or [-8.6, 41.15]", "no road near *** or [***]"},
           {"4.9%2C52.3;5.1,52.4 lat=52.33512", "***;*** lat=***"},
           {"polyline(_p~iF~ps|U) is bad", "polyline(***) is bad"},
           {"redis://me:p@ss/w?rd@host:6379/0 is down", "redis://***@host:6379/0 is down"},
           {"https://host/feed?id=hush failed", "https://host/feed?*** failed"},
           {"/route?steps=true&API_KEY=hush&b=1", "/route?steps=true&API_KEY=***&b=1"},
           {"0.1.0 at http://127.0.0.1:5000 took 1.5 s",
            "0.1.0 at http://127.0.0.1:5000 took 1.5 s"}}) {
    CHECK(plugin::without_coordinates(plugin::without_secrets(text)) == shown);
  }
}

}  // namespace edsger::test
