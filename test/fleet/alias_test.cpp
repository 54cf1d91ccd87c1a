#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "test/fleet/bypass.hpp"
#include "test/fleet/fleet_server.hpp"

namespace edsger::test {
namespace {

void set_aliases(plugin::Host& host, const std::string& toml) {
  host.settle("default", plugin::read_aliases(Value::parse_toml(toml, "edsger.toml")));
}

constexpr const char* tall_in_the_morning =
    "aliases.tomorrow = {depart_at = 'tomorrow 08:00', confidence = 0.8, height = 3.5}";

}  // namespace

TEST_CASE("A local time is found day after day, also when the clocks change", "[alias]") {
  const TimeZone zone("Europe/Amsterdam");
  const auto meaning = [&](const char* text, const std::string& now, const char* days = "1111111") {
    const plugin::NamedTime time = plugin::NamedTime::parse(text).value();
    return format_instant(time.as_of(time_at(now), zone, plugin::NamedTime::Weekdays(days)));
  };
  CHECK(meaning("08:00", "2026-03-10T06:59") == "2026-03-10T07:00:00Z");
  CHECK(meaning("08:00", "2026-03-10T07:00") == "2026-03-10T07:00:00Z");
  CHECK(meaning("08:00:00", "2026-03-10T07:01") == "2026-03-11T07:00:00Z");
  CHECK(meaning("tomorrow 08:00", "2026-03-10T06:59") == "2026-03-11T07:00:00Z");
  CHECK(meaning("Tomorrow at 8:30 PM", "2026-03-10T22:59") == "2026-03-11T19:30:00Z");
  CHECK(meaning("tomorrow 08:00", "2026-03-10T23:00") == "2026-03-12T07:00:00Z");  // past midnight
  CHECK(meaning("today 00:00", "2026-03-10T12:00") == "2026-03-09T23:00:00Z");
  CHECK(meaning("tomorrow 08:00", "2026-03-28T20:00") == "2026-03-29T06:00:00Z");
  CHECK(meaning("02:30", "2026-03-28T20:00") == "2026-03-29T01:30:00Z");
  CHECK(meaning("02:30", "2026-10-24T20:00") == "2026-10-25T00:30:00Z");
  CHECK(meaning("tomorrow 08:00", "2026-03-13T20:00", "0011111") == "2026-03-16T07:00:00Z");
  CHECK(meaning("2026-03-11T08:00+01:00", "2026-03-01T00:00") == "2026-03-11T07:00:00Z");
  for (const char* wrong : {"", "8", "0800", "tomorrow", "25:00", "08:60", "08:00Z", "8.5",
                            "monday 08:00", "2026-03-11T08:00"}) {
    CAPTURE(wrong);
    CHECK_FALSE(plugin::NamedTime::parse(wrong));
  }
}

TEST_CASE("An alias gives each service the options that it takes", "[alias]") {
  const Map map = bypass("maxheight=3", {.traffic = "default"});
  plugin::Host host(map.engine());
  set_aliases(host, tall_in_the_morning);
  const plugin::Api api(host);
  const std::string ends = "/" + map.coordinates("st") + "?";
  const std::string one = "/" + map.coordinates("1") + "?";
  const std::string when = "&depart_at=2026-03-11T08:00Z";
  const std::string all = when + "&confidence=0.8&height=3.5";
  // The service, the rest of its target, and the options that the alias should add.
  for (const auto& [service, rest, added] : std::vector<std::array<std::string, 3>>{
           {"table", ends, all},
           {"isochrone", one + "contours=20", all},
           {"route", ends, when + "&height=3.5"},
           {"trip", ends, when + "&height=3.5"},
           {"policy", ends, when + "&height=3.5"},
           {"match", ends, when},
           {"evaluate", "?", when},
           {"nearest", one, "&height=3.5"},
           {"search", "?name=x", ""},
           {"table", ends + "confidence=0.99&height=2", when},
           {"table", ends + "algorithm=static", when + "&height=3.5"},
           {"route", ends + "depart_at=2026-03-11T02:00Z", "&height=3.5"},
           {"route", ends + "arrive_by=2026-03-11T17:00Z", "&confidence=0.8&height=3.5"}}) {
    CAPTURE(service, rest);
    const auto answer = [&, &service = service](const std::string& word, const std::string& tail) {
      const std::string target = fmt::format("/{}/v1/{}{}", service, word, tail);
      if (service != "evaluate") return api.answer({.target = target});
      return api.answer({"POST", target, R"({"geometry": )" + map.line("sabt") + "}"});
    };
    const plugin::Response aliased = answer("tomorrow", rest);
    CHECK(aliased.status == 200);
    CHECK(aliased.body == answer("car", rest + added).body);
    CHECK((aliased.body == answer("car", rest).body) == added.empty());
  }
  const auto refusal = [&](const std::string& target) {
    return Answer(api.answer({.target = target})).message();
  };
  CHECK_THAT(refusal("/route/v1/tomorrow" + ends + "confidence=0.9"),
             Catch::Contains("needs 'arrive_by'"));
  CHECK_THAT(refusal("/table/v1/tomorow" + ends), Catch::Contains("did you mean 'tomorrow'?"));
  CHECK(api.answer({.target = "/table/v1/anything" + ends}).status == 200);
  const Value health = Answer(api.answer({.target = "/health"})).json;
  CHECK(health.at("aliases").items()[0].at("depart_at").string() == "2026-03-11T08:00:00Z");
}

TEST_CASE("A journey takes an alias's dataset, departure and size, and keeps them",
          "[alias][journeys]") {
  const Map car = bypass("maxheight=4.2");
  const Map truck = bypass("maxheight=4.2", {.vehicle = "truck"});
  FleetServer server(car, truck);
  set_aliases(server.host(),
              "aliases.tall = {profile = 'truck', depart_at = '08:00', height = 4.5}\n"
              "aliases.stale = {depart_at = 2026-03-09T08:00:00Z}");
  const auto plan = [&](const std::string& members) {
    return server.send({"PUT", "/journeys/v1/j",
                        fmt::format(R"({{"locations": {}, {}}})", car.line("st"), members)});
  };
  const auto metres = [](const Value& journey) {
    return std::round(journey.at("route").at("distance").number());
  };
  const double morning = time_at("2026-03-11T08:00").time_since_epoch().count();
  const Value own =
      plan(R"("profile": "tall", "height": 4, "depart_at": 1773150000)").json.at("journey");
  CHECK(own.at("depart_at").number() == 1773150000);
  CHECK(metres(own) == 400);

  plan(R"("profile": "tall", "time_windows": [null, [0, 600]])");
  set_aliases(server.host(), "aliases.stale = {depart_at = 2026-03-09T08:00:00Z}");
  REQUIRE(server.host().reload(std::vector<std::string>{car.dataset_path(), truck.dataset_path()},
                               "default", {}));
  const Value kept = server.send({.target = "/journeys/v1/j"}).json.at("journey");
  CHECK(kept.at("profile").string() == "truck");
  CHECK(kept.at("depart_at").number() == morning);
  CHECK(kept.at("stops").items()[0].at("time_window").items()[1].number() == morning + 600);
  CHECK(metres(kept) == 600);
  CHECK_THAT(plan(R"("profile": "stale")").message(),
             Catch::Contains("The alias's 'depart_at' must"));
  CHECK_THAT(plan(R"("profile": "bike")").message(), Catch::Contains("has car, truck, stale"));
}

TEST_CASE("A wrong alias is refused with its place", "[alias]") {
  const Map map = bypass("maxheight=3");
  plugin::Host host(map.engine());
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"[aliases.a]\ndepart = '08:00'", ":2: aliases.a.depart: unknown key"},
           {"[aliases.a]\ndepart_at = 8", ":2: aliases.a.depart_at: takes a local time"},
           {"[aliases.a]\nconfidence = 95", ":2: aliases.a.confidence: takes a probability"},
           {"[aliases.a]\nheight = 350", ":2: aliases.a.height: 'height' does not take '350'"},
           {"[aliases.a]\nexclude = ['toll', 'hills']",
            ":2: aliases.a.exclude: 'exclude' does not"},
           {"[aliases.a]\nprofile = 'truck'", ":2: aliases.a.profile: there is no dataset 'truck'"},
           {"[aliases.a]\ndays = ['mon']", ":2: aliases.a.days: needs a local time"},
           {"[aliases.a]\ndepart_at = 08:00:00\ndays = []",
            ":3: aliases.a.days: expected at least"},
           {"[aliases.car]", ":1: aliases.car: this word already means a dataset"},
           {"[aliases.'a/b']", "the name of an alias is"},
           {"aliases.a = '08:00'", ":1: aliases.a: expected a table"}}) {
    CHECK_THROWS_WITH(set_aliases(host, text),
                      Catch::StartsWith("edsger.toml") && Catch::Contains(message));
  }
}

}  // namespace edsger::test
