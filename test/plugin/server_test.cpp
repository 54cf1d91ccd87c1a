#include "plugin/http/server.hpp"

#include <csignal>
#include <latch>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "test/support/http_client.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

// The server on a socket, and the program as its users run it.

namespace edsger::test {
namespace {

using Catch::Contains;
using plugin::Request;
using plugin::Response;
using plugin::Server;

Response echo(const Request& request) {
  return {.body = request.method + request.target + request.body};
}

}  // namespace

TEST_CASE("One connection carries many requests, in any framing", "[server]") {
  const Server server({.port = 0}, echo);
  HttpClient client(server.port());
  client.write(
      "GET /1 HTTP/1.1\r\nHost: a\r\n\r\nPOST /2 HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: "
      "chunked\r\n\r\n"
      "2\r\nab\r\n1\r\nc\r\n0\r\n\r\n");
  CHECK(client.read().body == "GET/1");
  CHECK(client.read().body == "POST/2abc");

  client.write("POST /3 HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\n");
  CHECK(client.read().status == 100);
  client.write("x");
  CHECK(client.read().body == "POST/3x");

  client.write("GET /4 HTTP/1.0\r\n\r\n");
  CHECK(client.read().body == "GET/4");
  CHECK(client.read().status == 0);
}

TEST_CASE("Bad HTTP is refused, and the server stays up", "[server]") {
  const auto [bytes, code] = GENERATE(table<std::string, std::string>({
      {"not http at all\r\n\r\n", "InvalidUrl"},
      {"GET /a b HTTP/1.1\r\n\r\n", "InvalidUrl"},
      {"GET /" + std::string(plugin::max_header_bytes + 1, 'x') + " HTTP/1.1\r\nHost: a\r\n\r\n",
       "TooBig"},
      {"GET / HTTP/1.1\r\nHost: a\r\nCookie: " + std::string(100'000, 'x') + "\r\n\r\n", "TooBig"},
      {"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 99999999999\r\n\r\n", "TooBig"},
      {"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\nfffffff\r\n", "TooBig"},
  }));
  const Server server({.port = 0}, echo);
  HttpClient client(server.port());
  client.write(bytes);
  const Answer answer(client.read());
  CHECK(answer.status == 400);
  CHECK(answer.code() == code);
  CHECK(HttpClient(server.port()).send({.target = "/"}).body == "GET/");
}

TEST_CASE("A read does not wait for a write, even on one thread", "[server]") {
  std::latch writing(1);
  std::latch may_finish(1);
  const Server server({.port = 0, .threads = 1}, [&](const Request& request) {
    if (request.method == "POST") {
      writing.count_down();
      may_finish.wait();
    }
    return echo(request);
  });
  HttpClient writer(server.port());
  writer.write("POST / HTTP/1.1\r\nHost: a\r\n\r\n");
  writing.wait();
  CHECK_NOTHROW(HttpClient(server.port()).send({.target = "/"}));
  may_finish.count_down();
  CHECK(writer.read().body == "POST/");
}

TEST_CASE("The example, from the command line and over HTTP", "[server][cli]") {
  const TemporaryFolder folder;
  const std::string dataset = folder / "example.edsger";
  const std::string accident = project_file("examples/amsterdam-almere-accident.json");
  const Outcome imported = run_edsger({"import", project_file("examples/amsterdam-almere.osm"),
                                       "-o", dataset, "--timezone", "Europe/Amsterdam"});
  REQUIRE(imported.status == 0);
  CHECK(imported.out.empty());
  CHECK_THAT(imported.err, Contains("Reading roads"));
  const Value described = Value::parse_json(run_edsger({"inspect", dataset}).out, "inspect");
  CHECK(described.at("format_version").number() == graph::dataset_format_version);
  CHECK(described.at("bounds").items()[0].number() == 4.37);
  CHECK(described.at("sections").number() > described.at("edges").number());

  const std::string now = GENERATE("--now=2026-03-10T03:00:00Z", "--now=2026-03-10T16:30:00Z");
  Program server({"serve", dataset, "--port", "0", now});
  HttpClient client(server.port());
  const auto to_lelystad = [&](std::string_view from, std::string_view query = "") {
    return client.send({.target = fmt::format("/route/v1/car/{};5.46,52.48{}", from, query)});
  };
  const auto distance = [](const Response& response) {
    return RouteAnswer{Answer(response)}.distance();
  };
  const std::string near = "4.987,52.335";
  const std::string far = "4.37,52.06";
  const double near_when_clear = distance(to_lelystad(near));
  const double far_when_clear = distance(to_lelystad(far));
  CHECK(client.send({"POST", "/incidents/v1", read_bytes(accident)}).status == 200);
  CHECK(distance(to_lelystad(near)) > near_when_clear + 5000);
  CHECK(distance(to_lelystad(far)) == far_when_clear);
  CHECK(distance(to_lelystad(far, "?algorithm=live")) > far_when_clear + 5000);

  const Outcome offline = run_edsger(
      {"route", dataset, "--from=" + far, "--to=5.46,52.48", "--incidents", accident, now});
  CHECK(offline.out == to_lelystad(far).body + "\n");

  const Outcome second = run_edsger({"serve", dataset, "--port", std::to_string(server.port())});
  CHECK(second.status == 1);
  CHECK_THAT(second.err, Contains("Address already in use"));
  server.signal(SIGTERM);
  CHECK(server.wait().status == 0);
}

TEST_CASE("Exit statuses tell bad usage from bad input", "[cli]") {
  const Map map = Map::draw("a---b", {{"ab", "highway=motorway"}});
  const std::string dataset = map.dataset_path();
  const std::string a = map.coordinates("a");
  const std::string b = map.coordinates("b");
  const TemporaryFolder folder;
  const std::string profile = folder.write("own.toml", "format_version = 1");
  using Arguments = std::vector<std::string>;
  for (const auto& [arguments, status] : std::vector<std::pair<Arguments, int>>{
           {{"--help"}, 0},
           {{"route", dataset, "--from", a, "--to", b}, 0},
           {{}, 2},
           {{"fly"}, 2},
           {{"import", "in.osm"}, 2},
           {{"route", dataset, "--from", "here", "--to", b}, 2},
           {{"route", dataset, "--from", a, "--to", b, "--algorithm", "best"}, 2},
           {{"serve", dataset, "--now", "noon"}, 2},
           {{"simulate", dataset, "--now", "noon"}, 2},
           {{"simulate", dataset, "--threads", "-1"}, 2},
           {{"export-speeds", dataset, "--traffic", profile, "-o", profile}, 2},
           {{"import", "in.osm", "--profile", profile, "-o", profile}, 2},
           {{"inspect", "absent.edsger"}, 1},
           {{"route", dataset, "--from", b, "--to", a}, 1},
           {{"route", dataset, "--from", "-1,-1", "--to", a}, 1},
           {{"serve", dataset, "--traffic", "absent.toml"}, 1}}) {
    const Outcome outcome = run_edsger(arguments);
    CAPTURE(arguments, outcome.err);
    CHECK(outcome.status == status);
    CHECK(outcome.out.empty() == (status != 0));
    CHECK(outcome.err.empty() == (status == 0));
  }
}

}  // namespace edsger::test
