#include <atomic>
#include <thread>

#include <arpa/inet.h>
#include <catch2/catch.hpp>
#include <sys/socket.h>
#include <unistd.h>

#include "plugin/http/server.hpp"
#include "src/base/cancellation_point.hpp"
#include "test/support/http_client.hpp"
#include "test/support/map.hpp"

// Work stops at its deadline, when its client leaves and when the server does.

namespace edsger::test {
namespace {

using plugin::Lane;

bool soon(const std::function<bool()>& holds) {
  for (int attempt = 0; attempt < 3000 && !holds(); ++attempt) std::this_thread::sleep_for(10ms);
  return holds();
}

/// One thread. Every path but / is work that goes on until it is let go or stopped.
struct BusyServer {
  explicit BusyServer(Lane lane, Seconds deadline = 60s)
      : server(
            {.port = 0, .timeouts = {.request = deadline}, .counters = &counters},
            [this](const plugin::Request& request) {
              started += request.target == "/" ? 0 : 1;
              while (request.target != "/" && !may_finish) {
                cancellation_point();
                std::this_thread::sleep_for(1ms);
              }
              return plugin::Response{.body = "done"};
            },
            {[lane](const auto& request) { return request.target == "/" ? Lane::quick : lane; }}) {}

  plugin::ServerCounters counters;
  std::atomic<int> started = 0;
  std::atomic<bool> may_finish = false;
  plugin::Server server;
};

constexpr std::string_view endless = "GET /work HTTP/1.1\r\nHost: a\r\n\r\n";

}  // namespace

TEST_CASE("Work stops at the deadline, in every lane", "[limits]") {
  BusyServer busy(GENERATE(Lane::quick, Lane::heavy, Lane::write, Lane::publication), 50ms);
  HttpClient client(busy.server.port());
  const Answer answer(client.send({.target = "/work"}));
  CHECK(answer.status == 503);
  CHECK(answer.code() == "DeadlineExceeded");
  CHECK_THAT(answer.message(), Catch::Contains("0.05 s"));
  CHECK(busy.counters.stopped_at_deadline == 1);
  CHECK(client.send({.target = "/"}).status == 200);
}

TEST_CASE("A quick read that turns out slow leaves the connections' thread", "[limits]") {
  BusyServer busy(Lane::quick);
  HttpClient slow(busy.server.port());
  slow.write(endless);
  REQUIRE(soon([&] { return busy.started == 2; }));
  CHECK(HttpClient(busy.server.port()).send({.target = "/"}).status == 200);
  busy.may_finish = true;
  CHECK(slow.read().body == "done");
  CHECK(busy.counters.moved_to_worker == 1);
}

TEST_CASE("A read stops when its client leaves, and one that waits never starts", "[limits]") {
  BusyServer busy(Lane::heavy);
  {
    const HttpClient running(busy.server.port());
    running.write(endless);
    REQUIRE(soon([&] { return busy.started == 1; }));
    HttpClient(busy.server.port()).write(endless);
    REQUIRE(soon([&] { return busy.counters.queued == 1; }));
    std::this_thread::sleep_for(100ms);
    HttpClient(busy.server.port()).send({.target = "/"});  // the server has had its turn to look
  }
  CHECK(soon([&] { return busy.counters.stopped_client_left == 2; }));
  CHECK(busy.started == 1);
}

TEST_CASE("A write goes on without its client", "[limits]") {
  BusyServer busy(Lane::write);
  HttpClient(busy.server.port()).write("PUT /work HTTP/1.1\r\nHost: a\r\n\r\n");
  REQUIRE(soon([&] { return busy.started == 1; }));
  std::this_thread::sleep_for(100ms);
  busy.may_finish = true;
  CHECK(soon([&] { return busy.counters.connections == 0; }));
  CHECK(busy.counters.stopped_client_left == 0);
}

TEST_CASE("A client that closes only its sending side gets its whole answer", "[limits]") {
  BusyServer busy(Lane::heavy);
  const int client = socket(AF_INET, SOCK_STREAM, 0);
  const sockaddr_in address{AF_INET, htons(busy.server.port()), {htonl(INADDR_LOOPBACK)}};
  REQUIRE(connect(client, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  send(client, endless.data(), endless.size(), 0);
  shutdown(client, SHUT_WR);
  std::string answer;
  for (char letter = 0; recv(client, &letter, 1, 0) == 1; busy.may_finish = true) answer += letter;
  close(client);
  CHECK_THAT(answer, Catch::StartsWith("HTTP/1.1 200 OK\r\n") && Catch::EndsWith("done"));
}

TEST_CASE("A drain can stop what is under way and what waits", "[limits]") {
  BusyServer busy(Lane::heavy);
  std::array<HttpClient, 2> clients{HttpClient(busy.server.port()), HttpClient(busy.server.port())};
  for (const HttpClient& client : clients) client.write(endless);
  REQUIRE(soon([&] { return busy.counters.queued == 1; }));
  busy.server.drain();
  busy.server.stop_work();
  for (HttpClient& client : clients) CHECK(Answer(client.read()).code() == "Draining");
}

}  // namespace edsger::test
