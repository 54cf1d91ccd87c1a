#include <future>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "fuzz/races.hpp"
#include "plugin/feeds/poller.hpp"
#include "plugin/http/server.hpp"
#include "plugin/store/repository.hpp"
#include "test/feeds/town.hpp"

namespace edsger::test {
namespace {

namespace feeds = plugin::feeds;
using Catch::Contains;

/// 20 m apart, with an exit from the eastbound side.
Map motorway() {
  return Map::draw(R"(
      d-----------------------w-----------------------c
                              m
      a-----------o---x-------p-----------------------b

                              y-------z
  )",
                   {{"axb", "highway=motorway"},
                    {"cd", "highway=motorway"},
                    {"xyz", "highway=motorway_link, oneway=yes"}},
                   {.column = 5_m});
}

}  // namespace

TEST_CASE("With no bearing, neither carriageway is closed for certain", "[feeds]") {
  const Map map = motorway();
  const double east = map.route("a", "b").duration();
  const double west = map.route("c", "d").duration();
  const auto close_at = [&](std::string_view point, std::string_view more = "") {
    map.post_incidents(fmt::format(R"({{"id": "x", "kind": "closure", "location": [{}]{}}})",
                                   map.coordinates(point), more));
  };
  close_at("m");
  CHECK(map.route("a", "b").duration() - east == Approx(900).epsilon(0.02));
  CHECK(map.route("c", "d").duration() - west == Approx(900).epsilon(0.02));
  CHECK(map.get("/incidents/v1/x")
            .json.at("incidents")
            .items()[0]
            .at("state")
            .at("side_unsure")
            .boolean());
  close_at("w");
  CHECK(map.route("c", "d").duration() - west == Approx(0.88 * 1800).epsilon(0.02));
  CHECK(map.route("a", "b").duration() - east == Approx(0.12 * 1800).epsilon(0.1));
  close_at("w", R"(, "bearing": 90)");
  CHECK(map.route("a", "b").code() == "NoRoute");
  CHECK(map.route("c", "d").duration() == west);
  close_at("w", R"(, "direction": "both")");
  CHECK(map.route("a", "b").code() == "NoRoute");
  CHECK(map.route("c", "d").code() == "NoRoute");
}

TEST_CASE("A closure leaves the other branch of a fork open", "[feeds]") {
  const Map map = motorway();
  const auto close = [&](std::string_view on, std::string_view more) {
    return map.post_incidents(
        incident(map, "x", on, fmt::format(R"("kind": "closure", {})", more)));
  };
  close("axyz", R"("carriageway": "slip")");
  CHECK(map.route("a", "b").code() == "Ok");
  CHECK(map.route("a", "z").code() == "NoRoute");
  close("oxb", R"("radius_m": 8)");
  CHECK(map.route("a", "b").code() == "NoRoute");
  CHECK(map.route("a", "z").code() == "Ok");
  CHECK_THAT(reason(close("cd", R"("carriageway": "slip", "radius_m": 8)")),
             Contains("only the main road"));
  const std::string halt = R"("speed_factor": 0, "carriageway": "slip", "radius_m": 8)";
  CHECK_THAT(reason(map.post_incidents(incident(map, "x", "cd", halt))),
             Contains("only the main road"));
}

TEST_CASE("A delay, a factor and a segment's speed cost what they say", "[feeds]") {
  const Map map = town();
  const double clear = map.route("a", "b").duration();
  const auto with = [&](std::string_view effect) {
    put(map, "s", list({incident(map, "x", "ab", fmt::format(R"("end": 2e9, {})", effect))}));
    return map.route("a", "b").duration();
  };
  // No incident bears on setting off and stopping.
  const double ends = with(R"("speed_factor": 0.5, "speed_kmh": 10)") - 36;
  CHECK(ends == Approx(0.5).margin(0.6));
  CHECK(with(R"("delay_s": 60)") == Approx(clear + 60).margin(0.2));
  CHECK(with(R"("speed_factor": 0.5)") == Approx(2 * clear - ends).margin(0.2));

  const Answer answer = put(map, "s", "98,97,10\n99,98,0\n97,99,10\n");  // b to a, c to b, a to c
  CHECK(answer.json.at("applied").number() == 2);
  CHECK_THAT(reason(answer), Contains("from node 97 straight to node 99"));
  CHECK(map.route("a", "b").duration() == clear);
  CHECK(map.route("b", "a").duration() == Approx(36).epsilon(0.05));
  CHECK(map.route("f", "a").via() == "fcedba");
}

TEST_CASE("Every segment is found by its nodes", "[feeds]") {
  const Map map = Map::draw("a--b-c---d\n      \n     e",
                            {{"abcd", "highway=primary"}, {"ce", "highway=primary, oneway=-1"}});
  const graph::SegmentIndex index(map.roads());
  for (const char from : std::string("abcde")) {
    for (const char to : std::string("abcde")) {
      const std::string pair{from, to};
      const auto found = index.find(graph::OsmNodeId{from}, graph::OsmNodeId{to});
      CAPTURE(pair);
      REQUIRE(found.has_value() ==
              (std::string("ab ba bc cb cd dc ec").find(pair) != std::string::npos));
      std::vector<graph::Coordinate> line;
      if (found) map.roads().append_shape(*found, line);
      if (found)
        CHECK(graph::distance(line.front(), map.at(from)) +
                  graph::distance(line.back(), map.at(to)) <
              1_m);
    }
  }
}

TEST_CASE("Snapshots, deltas and versions", "[feeds]") {
  const Map map = town();
  const std::string end =
      "<management><lifeCycleManagement><end>1</end></lifeCycleManagement></management>";
  put(map, "s", datex_feed("snapshot", record(map, "1", 2, "ab") + record(map, "2", 1, "bc"), 60s));
  CHECK(ids(map) == Words{"s:1", "s:2"});
  CHECK_THAT(reason(put(map, "s", datex_feed("snapshot", record(map, "3", 1, "cf"), 120s))),
             Contains("later publication"));
  CHECK_THAT(reason(put(map, "s", datex_feed("singleElementUpdate", record(map, "1", 1, "cf")))),
             Contains("later version"));
  put(map, "s", datex_feed("singleElementUpdate", record(map, "3", 1, "cf")));
  CHECK(ids(map) == Words{"s:1", "s:2", "s:3"});
  CHECK(reason(put(map, "s", datex_feed("singleElementUpdate", record(map, "2", 3, "bc", end))))
            .empty());
  CHECK_THAT(reason(put(map, "s", datex_feed("singleElementUpdate", record(map, "2", 2, "bc")))),
             Contains("has ended it"));
  CHECK(ids(map) == Words{"s:1", "s:3"});
  put(map, "s",
      datex_feed("allElementUpdate", record(map, "3", 1, "cf") + record(map, "4", 1, "de")));
  CHECK(ids(map) == Words{"s:3", "s:4"});

  // A record that cannot be read keeps its last version, and loses no other.
  const Answer answer =
      put(map, "s",
          datex_feed("snapshot", record(map, "3", 2, "cf", "<queueLength>x</queueLength>") +
                                     record(map, "5", 2, "ab") + record(map, "5", 1, "bc")));
  CHECK(answer.json.at("records").number() == 3);
  CHECK(answer.json.at("applied").number() == 1);
  CHECK(ids(map) == Words{"s:3", "s:5"});
  CHECK(put(map, "s", "<html>").status == 400);
  CHECK_THAT(map.get("/feeds/v1/s").json.at("error").string(), Contains("web page"));
  put(map, "s", list({"1", "2"}));
  put(map, "s?mode=delta", list({}));
  CHECK(ids(map) == Words{"s:3", "s:5"});
  put(map, "s", list({}, R"("delta": true, "ended": [5], )"));
  CHECK(ids(map) == Words{"s:3"});
  put(map, "s", datex_feed("snapshot", ""));
  CHECK(ids(map).empty());
}

TEST_CASE("Sources do not disturb each other", "[feeds]") {
  const Map map = town();
  map.post_incidents(incident(map, "x", "ab") + "," + incident(map, "two:y", "ab"));
  put(map, "one", list({incident(map, "x", "bc")}));
  CHECK_THAT(reason(put(map, "two", list({incident(map, "x", "de"), incident(map, "y", "de")}))),
             Contains("a posted incident"));
  CHECK_THAT(reason(map.post_incidents(incident(map, "one:x", "ab"))), Contains("the feed one"));
  put(map, "one", list({}));
  CHECK(ids(map) == Words{"two:x", "two:y", "x"});
  CHECK(map.send({"DELETE", "/feeds/v1/two"}).status == 200);
  CHECK(map.send({"DELETE", "/feeds/v1/two"}).status == 404);
  CHECK(ids(map) == Words{"two:y", "x"});
  CHECK(put(map, "a:b", list({})).code() == "InvalidUrl");
  const plugin::Api guarded(map.engine(), {false, "secret"});
  CHECK(guarded.answer({"PUT", "/feeds/v1/one", list({})}).status == 401);
  CHECK(guarded.answer({"PUT", "/conditions/v1", "{}", {{"origin", "null"}}}).status == 403);
}

TEST_CASE("A repeat confirms incidents and keeps the bounds; silence lets them fade", "[feeds]") {
  const Map map = town();
  plugin::Engine& engine = map.engine();
  const auto publication = feeds::read_publication(
      list({incident(map, "a", "bc", R"("speed_kmh": 1, "mean_remaining_s": 3600)"),
            incident(map, "b", "de", R"("kind": "accident")")}));
  const auto chance = [&](Seconds later) {
    return engine.state.snapshot()->incidents->all()[0]->lifetime.probability(noon + later);
  };
  engine.repository->take("s", publication, noon - 1h);
  CHECK(chance(0s) == Approx(std::exp(-1)));
  CHECK(map.get("/health").json.at("feeds").items()[0].at("age_s").number() == 3600);
  engine.state.refresh(noon);
  const auto before = engine.state.snapshot();
  REQUIRE_FALSE(before->bounds.empty());

  engine.repository->take("s", publication, noon);
  CHECK(chance(0s) == 1);
  CHECK(engine.state.snapshot()->bounds.at(0).metric == before->bounds[0].metric);
  CHECK(engine.state.snapshot()->bounds_are_current);
  engine.repository->expire(noon + 8h);
  CHECK(ids(map).empty());
}

TEST_CASE("A feed is polled through updates, an ending, a 304, a 500, a stall and garbage",
          "[feeds]") {
  const Map map = town();
  Published<plugin::Response> next;
  Published<plugin::Request> last;
  std::promise<void> end_of_stall;
  const plugin::Server server({.port = 0, .threads = 2}, [&](const plugin::Request& request) {
    last.set(std::make_shared<plugin::Request>(request));
    plugin::Response response = *next.get();
    if (response.body == "stall") end_of_stall.get_future().wait_for(30s);
    return response;
  });
  setenv("EDSGER_FEED_MY_ROADS_TOKEN", "secret", 1);
  setenv("ROADS_KEY", "a&b", 1);
  const Words argument{server.url() + "/my-roads.xml?key=${ROADS_KEY}"};
  const plugin::Host host(map.engine());
  feeds::Poller poller(host, feeds::read_subscriptions(argument).at(0), {60s, 2s, 4000});
  const auto poll = [&](int status, const std::string& body, plugin::Headers headers = {}) {
    next.set(std::make_shared<plugin::Response>(
        plugin::Response{status, body, "text/xml", std::move(headers)}));
    return poller.poll().count();
  };
  const auto error = [&] {
    const Answer health = map.get("/health");
    const Value* text = health.json.at("feeds").items()[0].find("error");
    return text != nullptr ? text->string() : "";
  };

  CHECK(poll(200, datex_feed("snapshot", record(map, "1", 1, "ab")), {{"ETag", "\"one\""}}) == 60);
  CHECK(ids(map) == Words{"my-roads:1"});
  CHECK(last.get()->target == "/my-roads.xml?key=a%26b");
  CHECK(last.get()->header("authorization") == "Bearer secret");
  const std::string both =
      datex_feed("snapshot", record(map, "1", 1, "ab") + record(map, "2", 1, "bc"));
  poll(200, both, {{"ETag", "\"two\""}, {"Last-Modified", "Tue, 10 Mar 2026 12:00:00 GMT"}});
  CHECK(last.get()->header("if-none-match") == "\"one\"");
  CHECK(poll(304, "") == 60);
  CHECK(last.get()->header("if-modified-since") == "Tue, 10 Mar 2026 12:00:00 GMT");
  CHECK(error().empty());

  CHECK(poll(500, datex_feed("snapshot", "")) == 60);
  CHECK(error() == "the server answered 500");
  CHECK(poll(200, "stall") == 120);
  end_of_stall.set_value();
  CHECK_THAT(error(), Contains("Timeout"));
  CHECK(poll(200, "\x01garbage", {{"ETag", "\"bad\""}}) == 240);
  CHECK(poll(200, both.substr(0, 300)) == 480);
  CHECK(last.get()->header("if-none-match") == "\"two\"");
  CHECK(poll(200, both + std::string(4000, ' ')) == 600);
  CHECK_THAT(error(), Contains("limit"));
  CHECK(poll(429, "", {{"Retry-After", "900"}}) == 900);
  CHECK(ids(map) == Words{"my-roads:1", "my-roads:2"});

  CHECK(poll(200, datex_feed("snapshot", record(map, "2", 1, "bc"))) == 60);
  CHECK(ids(map) == Words{"my-roads:2"});
  CHECK(error().empty());
  poll(200, read_bytes(project_file("fuzz/seeds/speeds/plain.csv.gz")),
       {{"Content-Encoding", "gzip"}});
  CHECK(map.get("/feeds/v1/my-roads").json.at("records").number() == 3);
}

TEST_CASE("A file is read again when it changes", "[feeds]") {
  const Map map = town();
  const TemporaryFolder folder;
  const std::string path = folder.write("works.json", list({incident(map, "x", "bc")}));
  const auto subscriptions = feeds::read_subscriptions(Words{path, path, "own=" + path});
  CHECK(subscriptions.at(1).source == "works-2");
  CHECK(subscriptions.at(2).source == "own");
  CHECK_THROWS_WITH(feeds::read_subscriptions(Words{"a=" + path, "a=" + path}),
                    Contains("two feeds"));
  CHECK_THROWS_WITH(feeds::read_subscriptions(Words{path + "x"}), Contains("no such file"));
  const plugin::Host host(map.engine());
  feeds::Poller poller(host, subscriptions[0], {});
  poller.poll();
  folder.write("works.json", R"({"incidents": [)");
  poller.poll();
  CHECK(ids(map) == Words{"works:x"});
  folder.write("works.json", list({}));
  poller.poll();
  CHECK(ids(map).empty());
}

TEST_CASE("The global state", "[feeds]") {
  const Map map = Map::draw("a---b", {{"ab", "highway=motorway"}}, {.column = 1_km});
  const double dry = map.route("a", "b").duration();
  CHECK(map.get("/conditions/v1").json.at("state").string() == "dry");
  CHECK_THAT(map.send({"PUT", "/conditions/v1", R"({"state": "snow"})"}).message(),
             Contains("dry, rain"));
  map.send({"PUT", "/conditions/v1", R"({"state": "Rain", "end": "2026-03-10T13:00:00Z"})"});
  CHECK(map.route("a", "b").duration() == Approx(dry / 0.9).epsilon(0.01));
  map.engine().repository->expire(noon + 1h);
  CHECK(map.route("a", "b").duration() == dry);
}

TEST_CASE("Reads during continuous writes see whole publications", "[feeds]") {
  const Served map(project_file("examples/amsterdam-almere.osm"), {});
  CHECK(fuzz::read_during_writes(map.engine(), 40).faults == 0);
}

TEST_CASE("NDW's publications lie on the Dutch motorways", "[feeds][maps]") {
  const auto extract = shared_file("data/maps/nl-motorways.osm.pbf");
  if (!extract) return;
  const Served map(*extract, {});
  for (const auto& [name, least] :
       std::map<std::string, std::size_t>{{"datex2-ndw-incidents-2020.xml.gz", 30},
                                          {"datex2-ndw-safety-2023.xml", 30},
                                          {"datex3-ndw-2026.xml.gz", 400}}) {
    const auto publication =
        feeds::read_publication(read_bytes(shared_file("data/feeds/" + name).value()));
    CAPTURE(name);
    CHECK(map.engine()
              .repository->take("ndw", publication, publication.published.value())
              .applied() >= least);
  }
}

}  // namespace edsger::test
