#include <catch2/catch.hpp>

#include "plugin/api/api.hpp"
#include "plugin/store/repository.hpp"
#include "test/feeds/town.hpp"
#include "test/support/redis_server.hpp"

// Bringing back an incident that was removed.

namespace edsger::test {
namespace {

namespace store = plugin::store;
using Catch::Contains;

/// A server whose clock stands at some time after noon.
struct Desk : Map {
  explicit Desk(Seconds after = 0s, const std::string& state = "")
      : Map(town({.now = noon + after})) {
    if (!state.empty())
      engine().repository->attach(open_store(state, store::Access::write), 48h, noon + after);
  }

  std::string body_of(const plugin::Request& request) const {
    return plugin::Api(engine()).answer(request).body;
  }
  std::string listing() const { return body_of({.target = "/incidents/v1"}); }
  /// Returns the text of `undo`, which ends the answer.
  std::string clear(const std::string& id) const {
    const std::string body = body_of({"DELETE", "/incidents/v1/" + id});
    const std::string start = fmt::format(R"({{"code":"Ok","removed":"{}","undo":)", id);
    REQUIRE(body.starts_with(start));
    return body.substr(start.size(), body.rfind('}') - start.size());
  }
  Answer undo(const std::string& body) const { return send({"POST", "/incidents/v1", body}); }
};

std::vector<Seconds> lengths_in_history(const std::string& state) {
  std::vector<Seconds> lengths;
  open_store(state, store::Access::read)->read_history([&](const store::PastIncident& past) {
    lengths.push_back(past.end - past.start);
  });
  return lengths;
}

}  // namespace

TEST_CASE("An undone removal leaves no trace, on whichever server", "[store][undo][redis]") {
  const TemporaryFolder folder;
  std::optional<RedisServer> redis;
  if (GENERATE(false, true)) redis.emplace();
  const std::string state = redis ? redis->url() : (folder / "state").string();
  const Words all{"crash", "jam", "s:1", "twin", "works"};
  // Each is confirmed once, so that its age and its odds count from different times.
  for (const Seconds after : {0min, 5min}) {
    const Desk desk(after, state);
    desk.post_incidents(
        fmt::format("{},{},{},{}", incident(desk, "crash", "bc", R"("kind": "accident")"),
                    incident(desk, "twin", "bc", R"("kind": "accident")"),
                    incident(desk, "jam", "de", R"("speed_kmh": 7.5, "mean_remaining_s": 900)"),
                    incident(desk, "works", "ab", R"("start": 1773147600.25, "end": 1773151200)")));
    put(desk, "s", datex_feed("snapshot", record(desk, "1", 5, "cf")));
  }
  const std::string untouched = Desk(20min, state).listing();
  Words undos;
  {
    const Desk desk(10min, state);
    REQUIRE(ids(desk) == all);
    for (const std::string& id : all) undos.push_back(desk.clear(id));
    CHECK(ids(desk).empty());
  }
  {
    const Desk desk(20min, state);
    for (std::size_t left = 4; const std::string& undo : undos) {
      CHECK(lengths_in_history(state) == std::vector<Seconds>(left--, 10min));
      CHECK(desk.undo(undo).json.at("applied").integer() == 1);
    }
    CHECK(desk.listing() == untouched);
  }
  const Desk desk(20min, state);
  CHECK(desk.listing() == untouched);
  CHECK_THAT(reason(put(desk, "s", datex_feed("snapshot", record(desk, "1", 4, "ab")))),
             Contains("later version"));
  put(desk, "s", datex_feed("snapshot", ""));
  CHECK(ids(desk) == Words{"crash", "jam", "twin", "works"});
  CHECK(lengths_in_history(state) == std::vector<Seconds>{20min});
}

TEST_CASE("An undo gives way to all that has happened since", "[store][undo]") {
  const Desk desk;
  const std::string closure = incident(desk, "1", "bc");
  desk.post_incidents(incident(desk, "jam", "de", R"("mean_remaining_s": 60)"));
  put(desk, "s", list({closure}));
  const std::string listed = desk.listing();
  const std::string jam = desk.clear("jam");
  const std::string of_feed = desk.clear("s:1");
  CHECK(desk.route("a", "f").via() == "abcf");

  SECTION("Nothing") {
    CHECK(reason(desk.undo(jam)).empty());
    CHECK(reason(desk.undo(of_feed)).empty());
    CHECK(desk.listing() == listed);
    CHECK(desk.route("a", "f").via() == "abdecf");
    CHECK(desk.get("/feeds/v1/s").json.at("incidents").integer() == 1);
    CHECK_THAT(reason(desk.undo(jam)), Contains("brought back"));
  }
  SECTION("A new report") {
    desk.post_incidents(incident(desk, "jam", "ab"));
    put(desk, "s", list({incident(desk, "1", "cf")}));
    const std::string news = desk.listing();
    CHECK_THAT(reason(desk.undo(jam)), Contains("reported anew"));
    CHECK_THAT(reason(desk.undo(of_feed)), Contains("reported anew"));
    CHECK(desk.listing() == news);
  }
  SECTION("A publication without it, though the clock stands still") {
    put(desk, "s", list({}));
    CHECK(reason(desk.undo(of_feed)) == "the feed s has since published without it");
    CHECK(ids(desk).empty());
  }
  SECTION("The end of its feed") {
    desk.send({"DELETE", "/feeds/v1/s"});
    CHECK_THAT(reason(desk.undo(of_feed)), Contains("no feed s"));
    CHECK(ids(desk).empty());
  }
  SECTION("Time") {
    CHECK_THAT(reason(Desk(1h).undo(jam)), Contains("over by now"));
  }
}

TEST_CASE("An undo is checked like any other input", "[store][undo]") {
  const Desk desk;
  desk.post_incidents(R"({"id": "x", "way_id": 2})");
  const std::string undo = desk.clear("x");
  const auto send_with = [&](std::string_view old, std::string_view fresh) {
    REQUIRE_THAT(undo, Contains(std::string(old)));
    return desk.undo(std::string(undo).replace(undo.find(old), old.size(), fresh));
  };
  for (const auto& [old, fresh, message] : std::vector<std::array<std::string, 3>>{
           {R"("id":"x")", R"("id":"y")", "restore.report: has another id"},
           {R"("confirmed":1)", R"("confirmed":2)", "restore.confirmed: expected the Unix seconds"},
           {R"("first_reported":1)", R"("first_reported":-1)", "restore.first_reported: expected"},
           {R"("source":"")", R"("source":"s")", "both 'source' and 'record'"},
           {R"("record":"")", R"("record":"1")", "both 'source' and 'record'"},
           {R"("record")", R"("recrod")", "recrod"},
           {"way_id", "weigh_id", "weigh_id"},
           {R"({"restore")", R"({"incidents":[],"restore")", "incidents"}}) {
    const Answer answer = send_with(old, fresh);
    CHECK(answer.code() == "InvalidValue");
    CHECK_THAT(answer.message(), Contains(message));
  }
  CHECK_THAT(reason(send_with(R"(way_id\":2)", R"(way_id\":77)")), Contains("way 77"));
  CHECK(ids(desk).empty());
}

}  // namespace edsger::test
