#include <catch2/catch.hpp>

#include "edsger/base/gzip.hpp"
#include "plugin/api/api.hpp"
#include "plugin/http/server.hpp"
#include "test/plugin/short_road.hpp"

// HTTP as RFC 9110 and RFC 9112 have it.

namespace edsger::test {
namespace {

plugin::Response host_and_target(const plugin::Request& request) {
  return {.body = std::string(request.header("host")) + " " + request.target};
}

}  // namespace

TEST_CASE("Forms of a request that a server must take", "[limits]") {
  const auto [bytes, seen] = GENERATE(table<std::string, std::string>({
      {"GET http://b:80/x?y=1 HTTP/1.1\r\nHost: a\r\n\r\n", "b:80 /x?y=1"},
      {"GET HTTPS://b?y=1 HTTP/1.1\r\nHost: a\r\n\r\n", "b /?y=1"},
      {"GET /x?y=http://b/ HTTP/1.1\r\nHost: a\r\n\r\n", "a /x?y=http://b/"},
      {"\r\n\r\nGET /x HTTP/1.1\r\nHost: a\r\n\r\n\r\n", "a /x"},
      {"GET /x HTTP/1.0\r\nConnection: keep-alive\r\n\r\n", " /x"},
  }));
  const plugin::Server server({.port = 0}, host_and_target);
  HttpClient client(server.port());
  client.write(bytes + bytes);
  CHECK(client.read().body == seen);
  const plugin::Response second = client.read();
  CHECK(second.body == seen);
  CHECK_THAT(header(second, "date"),
             Catch::Matches(R"([A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT)"));
}

TEST_CASE("Forms that it must refuse, and then close", "[limits]") {
  const auto [rest, status] = GENERATE(table<std::string, int>({
      {"1.1\r\n", 400},
      {"1.1\r\nHost: a\r\nHost: b\r\n", 400},
      {"1.1\r\nHost: a/b\r\n", 400},
      {"1.1\r\nHost: a\r\nTransfer-Encoding: gzip\r\n", 400},
      {"1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\nContent-Length: 5\r\n", 400},
      {"1.1\r\nHost: a\r\nContent-Length: 4\r\nContent-Length: 5\r\n", 400},
      {"1.0\r\nTransfer-Encoding: chunked\r\n", 400},
      {"1.1\r\nHost: a\r\nTransfer-Encoding: gzip, chunked\r\n", 501},
  }));
  const plugin::Server server({.port = 0}, host_and_target);
  HttpClient client(server.port());
  client.write("POST / HTTP/" + rest + "\r\n0\r\n\r\n");
  CHECK(client.read().status == status);
  CHECK(client.read().status == 0);
}

TEST_CASE("A body may be packed with gzip, and with nothing else", "[limits]") {
  const Map map = road();
  const auto post = [&](const std::string& body, const std::string& encoding) {
    return map.send({"POST", "/incidents/v1", body, {{"content-encoding", encoding}}});
  };
  CHECK(post(gzip(jam(map, "j")), "GZip").json.at("applied").number() == 1);
  CHECK(post(gzip(jam(map, "j")).substr(0, 30), "gzip").status == 400);
  CHECK(post(jam(map, "j"), "br").status == 415);
}

TEST_CASE("A write with no token is refused before its body is read", "[limits]") {
  const Map map = road();
  const plugin::Api api(map.engine(), {.token = "secret"});
  const plugin::Server server({.port = 0}, host_and_target,
                              {.refuse_early = std::bind_front(&plugin::Api::refuse_early, &api)});
  HttpClient client(server.port());
  client.write("PUT /feeds/v1/a HTTP/1.1\r\nHost: a\r\nContent-Length: 60000000\r\n\r\n");
  CHECK(client.read().status == 401);
}

TEST_CASE("The profile's word has no say in the lane", "[limits]") {
  const Map map = road();
  const plugin::Api api(map.engine());
  const auto lane = [&](const std::string& points) {
    return api.lane_of({.target = "/table/v1/a(b;c;d;e;f;g/" + map.coordinates(points)});
  };
  CHECK(lane("abcabcabc") == plugin::Lane::heavy);
  CHECK(lane("ab") == plugin::Lane::quick);
}

}  // namespace edsger::test
