#include "plugin/http/server.hpp"

#include <csignal>
#include <thread>

#include "test/journeys/dispatch.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

// Who may know what of a journey, and events over real connections.

namespace edsger::test {
namespace {

using Catch::Contains;
using plugin::Request;

void wait_until(const std::function<bool()>& holds) {
  for (int tries = 0; tries < 3000 && !holds(); ++tries) std::this_thread::sleep_for(10ms);
  REQUIRE(holds());
}

}  // namespace

TEST_CASE("Journeys and events are for those who have the token", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  van.plan("dt");
  const std::string fix =
      fmt::format("?id=van&lat={}&lon={}", map.at('d').lat(), map.at('d').lon());
  const std::string target =
      GENERATE_COPY(as<std::string>(), "/journeys/v1", "/journeys/v1/van", "/%6Aourneys/v1/van",
                    "/events/v1?wait=false", "/positions/v1" + fix);
  const auto status = [&](const plugin::WriteGuard& guard, plugin::Headers headers) {
    return plugin::Api(van.host, guard)
        .answer({.target = target, .headers = std::move(headers)})
        .status;
  };
  CHECK(status({}, {{"host", "localhost:5000"}}) == 200);
  CHECK(status({}, {{"host", "localhost:5000"}, {"origin", "http://other.example"}}) == 403);
  CHECK(status({}, {{"host", "localhost:5000"}, {"sec-fetch-site", "cross-site"}}) == 403);
  CHECK(status({}, {{"host", "other.example:5000"}}) == 403);
  CHECK(status({.loopback_only = false}, {}) == 403);
  CHECK(status({.token = "secret"}, {}) == 401);
  CHECK(status({.token = "secret"}, {{"authorization", "Bearer wrong"}}) == 401);
  CHECK(status({false, "secret"}, {{"authorization", "Bearer secret"}, {"host", "vans.example"}}) ==
        200);
}

TEST_CASE("A driver's link opens the journey, and a customer's only one arrival", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  const Value planned = van.plan("dpqt").json.at("journey");
  const std::string driver = planned.at("driver_link").string();
  const std::string first = planned.at("stops").items()[0].at("link").string();
  const std::string second = planned.at("stops").items()[1].at("link").string();
  CHECK(driver.size() == std::string("/follow/v1/").size() + 32);
  const plugin::Api outside(van.host, {false, "secret"});
  const auto ask = [&](const Request& request) { return Answer(outside.answer(request)); };

  const Value seen = ask({.target = second + "?utm_source=mail"}).json.at("stop");
  seen.allow_only({"as_of", "arrival"});
  CHECK(seen.at("arrival").at("mean").number() == van.mean(1));
  CHECK_THAT(outside.answer({.target = driver}).body,
             Contains("\"route\"") && !Contains("/follow/"));
  CHECK(ask({.target = driver.substr(0, driver.size() - 1) + "x"}).status == 404);

  // The link decides whose fixes they are.
  std::string rows = "vehicle,time,lon,lat\n" + Dispatch::row(map.at('d'), noon, "another");
  rows += van.driving("p");
  CHECK(ask({"POST", second + "/positions", rows}).status == 404);
  CHECK(ask({"POST", second + "/accept"}).status == 404);
  CHECK(ask({"POST", driver + "/positions", rows}).json.at("skipped").size() == 0);
  ask({.target = first}).json.at("stop").allow_only({"as_of", "arrived_at"});

  van.plan("pqp");
  CHECK(ask({.target = driver}).status == 200);
  CHECK(ask({.target = second}).status == 200);
  CHECK(ask({.target = first}).status == 404);
  van.plan("pqp", R"(, "vehicle": "another")");
  CHECK(ask({.target = driver}).status == 404);
  van.send({"DELETE", "/journeys/v1/van"});
  CHECK(ask({.target = second}).status == 404);
}

TEST_CASE("Events are streamed and resumed, and a slow listener holds up nobody",
          "[journeys][http]") {
  const Map map = round_map();
  Dispatch van(map);
  van.host.journeys->limits.listeners = 2;
  plugin::Server server({.port = 0}, std::bind_front(&plugin::Api::answer, &van.api));
  const auto& tally = van.host.journeys->registry.tally;
  const auto listen = [&](HttpClient& client, const std::string& header = "") {
    client.write("GET /events/v1 HTTP/1.1\r\nHost: localhost\r\n" + header + "\r\n");
    return client.read_until("retry: 1000");
  };
  auto quick = std::make_unique<HttpClient>(server.port());
  HttpClient slow(server.port());
  CHECK_THAT(listen(*quick), Contains("text/event-stream") && Contains("chunked"));
  listen(slow);
  CHECK(HttpClient(server.port()).send({.target = "/events/v1"}).status == 429);
  van.plan("dt");
  CHECK_THAT(quick->read_until("}\n\n"),
             Contains("event: planned\ndata: {") && Contains(R"("journey":"van")"));
  van.news();

  // More events than are held, and more bytes than a socket buffers.
  const auto flood = [&](int count) {
    auto& registry = van.host.journeys->registry;
    auto edit = plugin::journeys::Edit::of(registry.find("van"));
    edit.news.events.assign(
        count, {.type = routing::JourneyEvent::Type::incident, .incident = std::string(400, 'i')});
    REQUIRE(registry.commit(std::array{&edit}));
  };
  flood(30'000);
  van.plan("dt", "", "last");
  quick->read_until(R"("journey":"last")");
  quick.reset();
  wait_until([&] { return tally.listeners == 1; });
  {
    HttpClient resumed(server.port());
    listen(resumed, "Last-Event-ID: " + van.last_event + "\r\n");
    CHECK_THAT(resumed.read_until("}\n\n"), Contains("event: incident"));
  }
  flood(60'000);
  van.plan("dt", "", "very-last");
  CHECK_THAT(slow.read_until(R"("journey":"very-last")"), Contains("event: missed"));
  server.drain();
  slow.read_until("0\r\n\r\n");
}

TEST_CASE("By a running clock, a vehicle drives on unseen, falls silent and is heard again",
          "[journeys][http]") {
  const Map map = round_map();
  const Program server({"serve", map.dataset_path(), "--port", "0", "--silent-after", "1"});
  HttpClient client(server.port());
  HttpClient listener(server.port());
  listener.write("GET /events/v1 HTTP/1.0\r\n\r\n");
  CHECK_THAT(listener.read_until("retry"), !Contains("chunked"));
  const Instant now = Clock().now();
  client.send({"PUT", "/journeys/v1/van",
               fmt::format(R"({{"locations": {}, "depart_at": {}}})", map.line("dt"),
                           unix_seconds(now - 200s))});
  const auto post = [&](const std::string& rows) {
    return Answer(client.send({"POST", "/positions/v1", "vehicle,time,lon,lat\n" + rows}));
  };
  const Answer answer =
      post(Dispatch::row(map.at('d'), now - 140s) + Dispatch::row(map.at('a'), now - 60s) +
           Dispatch::row(map.at('p'), now + 1h));
  CHECK(answer.json.at("applied").integer() == 2);
  CHECK_THAT(answer.json.at("skipped").items()[0].at("reason").string(),
             Contains("lies in the future"));
  const Value journey = Answer(client.send({.target = "/journeys/v1/van"})).json.at("journey");
  CHECK(journey.at("as_of").number() >= unix_seconds(now) - 0.001);
  CHECK(journey.at("route").at("distance").number() < 6500);
  listener.read_until("event: silent");
  post(Dispatch::row(map.at('p'), Clock().now()));
  listener.read_until("event: heard_again");
}

}  // namespace edsger::test
