#include <catch2/catch.hpp>

#include "plugin/rounds/vroom_plan.hpp"
#include "test/journeys/dispatch.hpp"
#include "test/support/http_client.hpp"
#include "test/support/program.hpp"

// `edsger odds`. In the plans, @ and a letter stand for a point of round_map().

namespace edsger::test {
namespace {

constexpr const char* two_vans = R"({
  "vehicles": [
    {"id": 1, "description": "van-7", "profile": "tomorrow", "type": "small", "start": @d, "end": @d, "time_window": [0, 7200],
     "breaks": [{"id": 1, "service": 300, "time_windows": [[900, 900]]}]},
    {"id": 2, "profile": "tomorrow", "time_window": [0, 500], "end": @t},
    {"id": 3, "start": @d}],
  "jobs": [
    {"id": 1, "description": "Baker\nand son", "location": @p, "setup": 100, "service": 500, "service_per_type": {"small": 200, "large": 1}},
    {"id": 2, "location": @p, "setup": 100, "service": 300, "time_windows": [[0, 100], [400, 500], [501, 600], [5000, 6000]]},
    {"id": 3, "location": @q, "time_windows": [[0, 1400]]},
    {"id": 4, "description": "Far", "location": @x}],
  "shipments": [{"pickup": {"id": 1, "location": @q, "setup": 60, "time_windows": [[200, 300]]}, "delivery": {"id": 1, "location": @e}}]})";

constexpr const char* their_rounds =
    R"({"code": 0, "unassigned": [{"id": 4, "type": "job"}], "routes": [
  {"vehicle": 1, "steps": [
    {"type": "start", "arrival": 60, "duration": 0},
    {"type": "job", "id": 1, "location": @p, "arrival": 200, "duration": 140, "setup": 100, "service": 200},
    {"type": "job", "id": 2, "arrival": 500, "duration": 140, "service": 300},
    {"type": "break", "id": 1, "arrival": 900, "duration": 240, "service": 300},
    {"type": "job", "id": 3, "arrival": 1300, "duration": 340},
    {"type": "end", "arrival": 1640, "duration": 680}]},
  {"vehicle": 2, "steps": [
    {"type": "start", "arrival": 200},
    {"type": "pickup", "id": 1, "arrival": 200, "setup": 60},
    {"type": "delivery", "id": 1, "arrival": 330},
    {"type": "end", "arrival": 400}]}]})";

std::string changed(std::string text, std::string_view old, std::string_view fresh) {
  REQUIRE(text.find(old) != std::string::npos);
  return text.replace(text.find(old), old.size(), fresh);
}

std::string with_points(std::string text, const Map& map) {
  for (std::size_t at = text.find('@'); at != std::string::npos; at = text.find('@'))
    text.replace(at, 2, "[" + map.coordinates(text.substr(at + 1, 1)) + "]");
  return text;
}

/// A server at noon, whose alias leaves at 08:00 the next day.
class Planner {
 public:
  explicit Planner(const std::string& settings = "")
      : server_(
            {"serve", map.dataset_path(), "--port=0", "--now=2026-03-10T12:00Z", "--config",
             folder_.write("edsger.toml", settings + "\naliases.tomorrow.depart_at = '08:00'")}),
        client_(server_.port()) {}

  Outcome odds(const std::string& input, const std::string& solution,
               std::vector<std::string> flags = {}) const {
    flags.insert(flags.begin(), {"odds", folder_.write("in.json", with_points(input, map)),
                                 folder_.write("out.json", with_points(solution, map)), "--server",
                                 fmt::format("127.0.0.1:{}", server_.port())});
    return run_edsger(flags);
  }
  Value json(const std::string& input, const std::string& solution,
             std::vector<std::string> flags = {}) const {
    flags.emplace_back("--json");
    const Outcome outcome = odds(input, solution, flags);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return Value::parse_json(outcome.out, "the odds");
  }
  Answer send(const plugin::Request& request) { return Answer(client_.send(request)); }
  std::size_t journeys() { return send({.target = "/journeys/v1"}).json.at("journeys").size(); }

  const Map map = round_map();

 private:
  TemporaryFolder folder_;
  Program server_;
  HttpClient client_;
};

double step_figure(const Value& round, std::size_t step, std::string_view name) {
  return round.at("steps").items()[step].at("arrival").at(name).number();
}

}  // namespace

TEST_CASE("A round of VROOM has the odds that /route gives it", "[odds][cli]") {
  Planner planner;
  const Value odds = planner.json(two_vans, their_rounds);
  const Value& first = odds.at("rounds").items()[0];
  // The setup is spared at the same place, and two windows that follow each other are one.
  const Value route =
      RouteAnswer{
          planner.send({.target = "/route/v1/car/" + planner.map.coordinates("dpppqqd") +
                                  "?depart_at=2026-03-11T08:01Z&service_times=0;300;300;0;300;0;0"
                                  "&time_windows=;;340,540;,840;840,;,1340;,7140"})}
          .route();
  for (const auto& [step, leg] : {std::pair(0, 0), {1, 1}, {2, 2}, {3, 4}, {4, 5}}) {
    for (const Value& figure : route.at("legs").items()[leg].at("arrival").members())
      CHECK(step_figure(first, step, figure.key()) == figure.number());
  }
  const double chance = route.at("reliability").at("all_on_time_probability").number();
  CHECK(chance < 0.99);
  CHECK(chance > 0.01);
  CHECK(first.at("all_on_time_probability").number() == chance);
  CHECK(odds.at("least_sure").at("vehicle").integer() == 1);
  CHECK(odds.at("unassigned").items()[0].at("description").string() == "Far");
  CHECK(odds.at("notes").size() == 2);  // on the zero, and on several windows

  // With an open start it is at its first task when it leaves.
  const Value& second = odds.at("rounds").items()[1];
  CHECK(second.at("depart_at").string() == "2026-03-11T08:03:20Z");
  CHECK(step_figure(second, 0, "p95") == 0);
  const Value early =
      planner.json(two_vans, their_rounds, {"--leave-early", "--zero", "tomorrow 06:00"});
  CHECK(early.at("rounds").items()[1].at("depart_at").string() == "2026-03-11T06:00:00Z");
  CHECK(step_figure(early.at("rounds").items()[1], 0, "wait") == 200);

  const std::string table = planner.odds(two_vans, their_rounds).out;
  CHECK_THAT(table, Catch::Contains("Vehicle 1 (van-7) leaves on 2026-03-11 at 08:01") &&
                        Catch::Contains("Baker and son\n") && Catch::Contains("08:06-08:10") &&
                        Catch::Contains("Unassigned: job 4 (Far)\nLeast sure: vehicle 1 (van-7)"));
}

TEST_CASE("Unix times, an open end and a spread of service times", "[odds][cli]") {
  const Planner planner;
  const std::string input =
      R"({"vehicles": [{"id": 7, "start": @d, "time_window": [1773216000, 1773217100]}],
                                "jobs": [{"id": 1, "location": @p, "service": 600}]})";
  const std::string solution = R"({"code": 0, "routes": [{"vehicle": 7, "steps": [
      {"type": "start", "arrival": 1773216000}, {"type": "job", "job": 1, "arrival": 1773216130, "service": 600}]}]})";
  const Value round = planner.json(input, solution).at("rounds").items()[0];
  CHECK(round.at("depart_at").string() == "2026-03-11T08:00:00Z");
  CHECK(step_figure(round, 1, "mean") == Approx(step_figure(round, 0, "mean") + 600).margin(0.2));
  CHECK(round.at("steps").items()[1].at("planned").number() == 730);
  CHECK(round.at("all_on_time_probability").number() > 0.99);

  const auto error = [&](const std::string& in, const std::string& out,
                         std::vector<std::string> flags = {}) {
    const Outcome outcome = planner.odds(in, out, std::move(flags));
    CHECK(outcome.status == 1);
    CHECK(outcome.out.empty());
    return outcome.err;
  };
  using Catch::Contains;
  CHECK_THAT(error(input, solution, {"--zero=08:00"}), Contains("this plan has Unix times"));
  CHECK_THAT(error(input, changed(solution, "1773216000", "1773100000")),
             Contains("vehicle 7 was to leave at"));
  CHECK_THAT(error(input, changed(solution, "1773216000", "0")), Contains("closes at a Unix time"));
  CHECK_THAT(error(changed(input, "1773216000, 1773217100", "28800, 61200"),
                   changed(solution, "1773216000", "28800")),
             Contains("say what 0 stands for"));
  CHECK_THAT(error(changed(input, "@p", "[40, 40]"), solution),
             Contains("vehicle 7: job 1: NoSegment"));
}

TEST_CASE("Rounds start as journeys with the same odds, all or none", "[odds][cli][journeys]") {
  Planner planner;
  planner.send({"PUT", "/journeys/v1/round-2026-03-11-3",
                R"({"locations": )" + planner.map.line("dx") + "}"});
  CHECK_THAT(planner.odds(two_vans, their_rounds, {"--start", "--by-description"}).err,
             Catch::Contains("vehicle 2: its description must be a name"));
  CHECK(planner.journeys() == 1);
  const Value odds = planner.json(two_vans, their_rounds, {"--start"});
  CHECK(planner.journeys() == 2);  // vehicle 3 is idle in this plan
  for (const Value& round : odds.at("rounds").items()) {
    const Value journey =
        planner.send({.target = round.at("driver_link").string()}).json.at("journey");
    CHECK(journey.at("id").string() == "round-2026-03-11-" + journey.at("vehicle").string());
    const double ahead = journey.at("depart_at").number() - journey.at("as_of").number();
    for (const Value& step : round.at("steps").items()) {
      const Value stop = planner.send({.target = step.at("link").string()}).json.at("stop");
      CHECK(stop.at("arrival").at("p90").number() - ahead ==
            Approx(step.at("arrival").at("p90").number()).margin(0.2));
    }
  }

  // Several halts at one place are served in turn.
  Dispatch van(planner.map);
  van.place = planner.map.at('d');
  van.time = noon + 20h + 1min;
  std::string fixes = van.driving("ap");
  fixes += van.standing(600s);
  fixes += van.driving("b1");
  fixes += van.standing(300s);
  fixes += van.driving("cq");
  fixes += van.standing(20s);
  fixes += van.driving("c1bpad");
  for (std::size_t at = fixes.find("van"); at != std::string::npos; at = fixes.find("van", at))
    fixes.replace(at, 3, "1");
  planner.send({"POST", "/positions/v1", "vehicle,time,lon,lat\n" + fixes});
  const Value driven =
      planner.send({.target = "/journeys/v1/round-2026-03-11-1"}).json.at("journey");
  CHECK(driven.at("status").string() == "finished");
  for (const Value& step : odds.at("rounds").items()[0].at("steps").items()) {
    CAPTURE(step.at("stop").integer());
    CHECK(driven.at("stops").items()[step.at("stop").integer()].find("arrived_at") != nullptr);
  }
  CHECK_THAT(planner.odds(two_vans, their_rounds, {"--start"}).err,
             Catch::Contains("has left already"));

  Planner full("max_journeys = 1");
  CHECK_THAT(full.odds(two_vans, their_rounds, {"--start"}).err,
             Catch::Contains("vehicle 2: TooMany") && Catch::Contains("no journey was started"));
  CHECK(full.journeys() == 0);
}

TEST_CASE("A plan that cannot be honoured is refused with its place", "[odds]") {
  const Map map = round_map();
  const auto read = [&](const std::string& input, const std::string& solution) {
    using namespace plugin::rounds;
    VroomPlan::read(VroomInput::read(Value::parse_json(with_points(input, map), "in.json")),
                    Value::parse_json(with_points(solution, map), "out.json"));
  };
  for (const auto& [old, fresh, message] : std::vector<std::array<std::string, 3>>{
           {R"("location": @x)", R"("location_index": 3)",
            "jobs[3].location_index: an index alone"},
           {R"("end": @t)", R"("end_index": 3)", "vehicles[1].end_index: an index alone"},
           {R"("id": 4)", R"("id": 3)", "jobs[3].id: there is a job 3 already"},
           {R"("id": 3, "start")", R"("id": 2, "start")", "an earlier vehicle has this id"},
           {R"("id": 4)", R"("id": 5)", "unassigned[0]: the input has no job 4"},
           {"[0, 1400]", "[1400, 0]", "time_windows[0]: ends before it starts"},
           {R"(son", "location": @p)", R"(son", "location": @b)",
            "steps[1].location: is not where"},
           {R"("jobs": [)", R"("jobs": [{"id": 9, "location": @p},)",
            "job 9 is neither in a route"}}) {
    CHECK_THROWS_WITH(read(changed(two_vans, old, fresh), their_rounds), Catch::Contains(message));
  }
  CHECK_THROWS_WITH(read(their_rounds, two_vans), Catch::Contains("VROOM's input comes first"));
  CHECK_THROWS_WITH(read(two_vans, R"({"code": 3, "error": "No route"})"),
                    Catch::Contains("code 3: No route"));
  CHECK_THROWS_WITH(read(two_vans, changed(their_rounds, R"("id": 3)", R"("id": 2)")),
                    Catch::Contains("job 2 comes twice"));
}

TEST_CASE("The descriptions of tasks name the stops of their journeys", "[odds][cli]") {
  Planner planner;
  const std::string fits(199, 'x');
  const std::string input = changed(two_vans, R"({"id": 3, "location")",
                                    R"({"id": 3, "description": " )" + fits + R"(é", "location")");
  const Value odds = planner.json(input, their_rounds, {"--start"});
  const Value& round = odds.at("rounds").items()[0];
  const Answer started = planner.send({.target = round.at("driver_link").string()});
  std::vector<std::string> names;
  for (const Value& step : round.at("steps").items()) {
    const Value& stop = started.json.at("journey").at("stops").items()[step.at("stop").integer()];
    names.push_back(stop.at("name").string());
  }
  CHECK(names == std::vector<std::string>{"Baker and son", "", "", fits, ""});
}

}  // namespace edsger::test
