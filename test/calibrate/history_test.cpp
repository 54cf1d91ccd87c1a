#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "edsger/traffic/recording.hpp"
#include "preprocess/history/calendar.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

namespace edsger::preprocess {
namespace {

using namespace std::chrono_literals;
using Catch::Contains;
using test::Map;
using test::noon;

constexpr const char* header = "start,end,kind,lon,lat,bearing,length_m\n";

/// A road of 48 km, with a way round its third quarter that is 4 km longer.
Map bypass(const std::string& traffic = "default") {
  return Map::draw(R"(
      a-----------b-----------c-----x-----d-----------e
                              |           |
                              f-----------g
  )",
                   {{"abcxde", test::motorway_100}, {"cfgd", test::motorway_100}},
                   {.column = 1_km, .traffic = traffic, .time_zone = "Europe/Amsterdam"});
}

/// A queue of 3 km with its head at x.
std::string row(const Map& map, Instant start, Seconds duration) {
  return fmt::format("{},{},accident,{},90,3000\n", format_instant(start),
                     format_instant(start + duration), map.coordinates("x"));
}

History read(const Map& map, const std::string& text, const HistoryFormat& format = {}) {
  const test::TemporaryFolder folder;
  return read_history(map.engine().model, std::array{folder.write("h.csv", text).string()}, format);
}

std::string in_utc(std::string_view text, DateOrder order = {}, Instant after = {}) {
  const auto written = WrittenTime::parse(text);
  const auto instant =
      written ? written->instant(order, TimeZone("Europe/Amsterdam"), after) : std::nullopt;
  return instant ? format_instant(*instant) : "no time";
}

TEST_CASE("times are read as people and spreadsheets spell them", "[history]") {
  for (const char* text :
       {"2018-03-02T15:30:00+01:00", "2018-03-02T14:30:00.000Z", "2018-03-02 14:30 UTC",
        "2018-03-02 15:30", "2018/3/2 15:30:00", "02-03-2018 15:30", "2.3.2018 15.30",
        "2/3/18 3:30 PM", "2 Mar 2018 15:30", "02-Mar-18 15:30", "March 2nd, 2018, 3:30 p.m.",
        "Fri, 02 Mar 2018 09:30:00 -0500", "20180302T153000", "201803021530", "20180302153000",
        "1520001000", "1520001000000", "43161,6458333333"}) {
    CAPTURE(text);
    CHECK(in_utc(text) == "2018-03-02T14:30:00Z");
  }
  CHECK(in_utc("3/2/2018 12:05 am", DateOrder::month_first) == "2018-03-01T23:05:00Z");
  CHECK(in_utc("18-07-02 15:30", DateOrder::year_first) == "2018-07-02T13:30:00Z");
  for (const char* text : {"", "soon", "2018-02-30 10:00", "2018-03-02 25:00", "13:30", "1.52E+09",
                           "2018-03-02 15:30 XYZ", "2018-03-02 13:30 pm", "0218-03-02 10:00"}) {
    CAPTURE(text);
    CHECK(in_utc(text) == "no time");
  }
  // The clocks went back at 03:00.
  CHECK(in_utc("2018-10-28 02:10") == "2018-10-28T00:10:00Z");
  CHECK(in_utc("2018-10-28 02:10", {}, Instant(1540687800s)) == "2018-10-28T01:10:00Z");
}

TEST_CASE("usual names and units of columns need no flag", "[history]") {
  const Map map = bypass();
  const auto [names, cells] = GENERATE(table<std::string, std::string>(
      {{"Start Time,End Time,Longitude,Latitude,Length (km)",
        "2026-03-10 13:00,2026-03-10 13:45,{},1.609344"},
       {"START_DT,END_DT,Start_Lng,Start_Lat,Distance(mi)",
        "2026-03-10 13:00,2026-03-10 13:45,{},1"},
       {"date,start,end,x,y,length_m", "10.03.2026,13:00,13:45,{},1 mi"},
       {"begin date,begin time,end time,long,lat,length_ft",
        "2026-03-10,13:00,2026-03-10 13:45,{},5280"}}));
  const History history =
      read(map, names + "\n" + fmt::format(fmt::runtime(cells), map.coordinates("x")));
  const traffic::IncidentReport& report = history.incidents.at(0)->report;
  CHECK(report.start == noon);
  CHECK(report.end == noon + 45min);
  CHECK(std::get<traffic::IncidentReport::Spot>(report.place).length->count() == Approx(1609.344));
}

TEST_CASE("an implausible history is refused, with the reason", "[history]") {
  const Map map = bypass();
  const auto rows = [&](int count, std::string_view place, std::string_view length) {
    std::string text;
    for (int i = 0; i < count; ++i) {
      text += fmt::format("{},{},accident,{},90,{}\n", format_instant(noon + i * 1h),
                          format_instant(noon + i * 1h + 20min), place, length);
    }
    return text;
  };
  const std::string here = map.coordinates("x");
  CHECK_THROWS_WITH(read(map, header + rows(30, here, "1.7")), Contains("miles or kilometres"));
  CHECK(read(map, header + rows(30, here, "1.7"), {.columns = {{"length_mi", "length_m"}}})
            .incidents.front()
            ->length() > 2700_m);
  CHECK_THROWS_WITH(read(map, header + rows(26, here, "900") + rows(300, here, "long")),
                    Contains("only 26 of its 326 rows") && Contains("h.csv:28: length_m"));
  CHECK_THROWS_WITH(read(map, header + rows(26, here, "900") + rows(3000, "30,30", "900")),
                    Contains("3000 are off the map"));
  // The history of a larger region is no fault.
  CHECK(read(map, header + rows(26, here, "900") + rows(500, "30,30", "900")).incidents.size() ==
        26);
}

TEST_CASE("a history that is read in parts keeps its line numbers and its order of dates",
          "[history]") {
  const Map map = bypass();
  std::string text = "A title\nstart,end,lon,lat,remark\n";
  const auto add = [&](std::string_view day) {
    text += fmt::format("{0} 13:00,{0} 14:00,{1},{2}\n", day, map.coordinates("x"),
                        std::string(4000, 'x'));
  };
  for (int i = 0; i < 1500; ++i) add("03/10/2026");
  CHECK_THROWS_WITH(read(map, text), Contains("h.csv:3: the date '03/10/2026 13:00' is ambiguous"));
  add("03/25/2026");
  add("never");
  const History history = read(map, text);
  CHECK(history.incidents.front()->report.start == noon);
  CHECK_THAT(history.left_out.at("cannot be read").example, Contains("h.csv:1504:"));
}

TEST_CASE("an agency's file reads like the standard one", "[history]") {
  const Map map = bypass();
  std::string point = fmt::format("{:.6f};{:.6f}", map.at('x').lat() + 0.003, map.at('x').lon());
  std::ranges::replace(point, '.', ',');
  const std::string text = "Files 2026\r\n\r\nY;X;Oorzaak;Datum;Van;Tot;Meters\r\n" + point +
                           ";Ongeval;10-03-2026;13:00;13:45;2500,0\r\n";
  HistoryFormat format{.columns = {{"start", "Datum+Van"},
                                   {"end", "Datum+Tot"},
                                   {"lon", "X"},
                                   {"lat", "Y"},
                                   {"kind", "Oorzaak"},
                                   {"length_m", "Meters"}},
                       .kinds = {{"ongeval", traffic::IncidentKind::accident}}};
  CHECK_THROWS_WITH(read(map, text), Contains("--column"));
  CHECK_THROWS_WITH(read(map, text, format),
                    Contains("h.csv:4") && Contains("ambiguous") && Contains("--date-order"));
  const std::string later = point + ";Pech;13-03-2026;13:00;13:45;2500\r\n";
  CHECK_THROWS_WITH(read(map, text + later + point + ";;03-14-2026;13:00;13:45\r\n", format),
                    Contains("has the day first"));

  const History history = read(map, text + later, format);
  REQUIRE(history.incidents.size() == 2);
  const traffic::Incident& first = *history.incidents[0];
  CHECK(first.lifetime.start == noon);
  CHECK(first.lifetime.end == noon + 45min);
  CHECK(first.report.kind == traffic::IncidentKind::accident);
  CHECK(first.length().count() == Approx(2500));
  CHECK(history.incidents[1]->report.kind == traffic::IncidentKind::other);
  CHECK_THAT(history.summary().back(), Contains("Europe/Amsterdam"));
  format.date_order = DateOrder::month_first;
  CHECK(format_instant(read(map, text, format).incidents[0]->lifetime.start) ==
        "2026-10-03T11:00:00Z");
}

TEST_CASE("rows of no use are counted, and lose no others", "[history]") {
  const Map map = bypass();
  const std::string bad = row(map, noon, -1h) +
                          "2026-03-10 10:00,2026-03-10 11:00,,50,10,90,3000\n" +
                          "2026-03-10 10:00,later,,0,0,90,3000\n";
  const History history = read(map, header + row(map, noon, 1h) + bad + row(map, noon, 1h));
  CHECK(history.rows == 5);
  CHECK(history.incidents.size() == 1);
  CHECK_THAT(history.left_out.at("end before they start").example, Contains("h.csv:3"));
  CHECK_THAT(history.left_out.at("are off the map").example, Contains("h.csv:4"));
  CHECK_THAT(history.left_out.at("cannot be read").example, Contains("h.csv:5: end: 'later'"));
  CHECK(history.left_out.at("repeat another row").rows == 1);
  CHECK_THROWS_WITH(read(map, header + bad), Contains("none of its rows"));
  CHECK_THROWS_WITH(read(map, header), Contains("no rows"));
}

TEST_CASE("missing weeks are a gap, and quiet weekends are not", "[history]") {
  const Map map = bypass();
  std::string text = header;
  for (int day = 0; day < 70; ++day) {
    const bool weekend = day % 7 == 4 || day % 7 == 5;
    for (int i = 0; i < 30 && !weekend && (day < 29 || day > 43); ++i) {
      text += row(map, noon + day * 24h + i * 5min, 10min);
    }
  }
  const Calendar calendar(map.engine().model, read(map, text));
  REQUIRE(calendar.gaps().size() == 1);
  CHECK(calendar.date(calendar.gaps()[0].from) == "2026-04-07");
  CHECK(calendar.date(calendar.gaps()[0].to) == "2026-04-23");
  CHECK(calendar.days() == Approx(54).margin(0.2));
}

TEST_CASE("a replay knows an incident's start and never its end", "[backtest]") {
  const Map map = bypass();
  const traffic::Model& model = map.engine().model;
  const auto chance_an_hour_on = [&](Seconds duration) {
    traffic::Recording recording(model, model,
                                 read(map, header + row(map, noon + 10s, duration)).incidents);
    CHECK(recording.known_at(noon + 59s).incidents->all().empty());
    CHECK(recording.known_at(noon + 1min + duration).incidents->all().empty());
    const auto known = recording.known_at(noon + 10min).incidents->all();
    REQUIRE(known.size() == 1);
    return known[0]->lifetime.probability(noon + 70min);
  };
  const markov::PhaseType law = markov::PhaseType::fit(53 * 60, 0.76);
  CHECK(chance_an_hour_on(11min) == Approx(law.survival(4190) / law.survival(590)));
  CHECK(chance_an_hour_on(11min) == chance_an_hour_on(9h));
}

TEST_CASE("a backtest charges a queue to those who ignore it", "[backtest]") {
  const Map map = bypass("none");
  const test::TemporaryFolder folder;
  const auto history = folder.write("h.csv", header + row(map, noon - 11h, 23h));
  const auto run = [&](const std::string& flag, const std::string& threads = "2") {
    return test::run_edsger({"backtest", map.dataset_path(), "--traffic=none", "--history", history,
                             "--trips=300", "--min-minutes=28", "--json", "--threads", threads,
                             flag});
  };
  // Only the trip from a to e is that long. At 10 km/h the queue costs it more than the way round.
  const auto outcome = run("--queue-speed=10");
  REQUIRE(outcome.status == 0);
  CHECK(outcome.out == run("--queue-speed=10", "1").out);
  const Value json = Value::parse_json(outcome.out, "the answer");
  const auto figure = [&](const char* method, const char* name) {
    return json.at("methods").at(method).at(name).number();
  };
  const double direct = map.route("a", "e").duration();
  const double delay = 1080 - 3000 * direct / map.route("a", "e").distance();
  map.report({.on = "cx", .kind = "closure"});
  const double detour = map.route("a", "e").duration() - direct;
  CHECK(json.at("trips").integer() == 300);
  CHECK(json.at("affected_trips").integer() == 300);
  CHECK(figure("static", "affected_rmse_s") == Approx(delay).margin(1));
  CHECK(figure("static", "regret_s") == Approx(delay - detour).margin(1));
  CHECK(figure("typical", "regret_s") == Approx(delay - detour).margin(1));
  for (const char* method : {"live", "blend", "edsger-star"})
    CHECK(figure(method, "regret_s") == 0);
  CHECK(figure("live", "affected_rmse_s") == 0);
  CHECK(json.at("methods").at("edsger-star").at("affected_coverage").at("p95").number() == 1);

  CHECK(run("--queue-speed=0").status == 2);
  CHECK(run("--column=speed=x").status == 2);
  CHECK(run("--csv=" + history.string()).status == 2);
}

}  // namespace
}  // namespace edsger::preprocess
