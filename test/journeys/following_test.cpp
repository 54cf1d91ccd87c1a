#include "test/journeys/dispatch.hpp"
#include "test/support/random_map.hpp"

namespace edsger::test {
namespace {

using Catch::Contains;

constexpr const char* ten_minutes_each = R"(, "service_times": [0, 600, 600, 0])";

std::string reason_of(const Answer& answer, std::size_t position = 0) {
  return answer.json.at("skipped").items()[position].at("reason").string();
}

}  // namespace

TEST_CASE("A journey is followed from its depot to its last stop", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  REQUIRE(van.plan("dpqt", ten_minutes_each).status == 200);
  van.stand(60s);
  CHECK(van.status() == "planned");
  const Instant departure = van.time;
  van.drive("a");
  CHECK(van.status() == "driving");
  CHECK(van.journey().at("departed_at").number() == Approx(unix_seconds(departure)).margin(10));
  CHECK(van.journey().at("as_of").number() == Approx(unix_seconds(van.time)).margin(0.01));
  CHECK(van.journey().at("route").at("distance").number() == Approx(7000).epsilon(0.005));

  van.drive("p");
  CHECK(van.status() == "at_stop");
  CHECK(van.stop(0).at("arrived_at").number() == Approx(unix_seconds(van.time)).margin(0.01));
  CHECK(van.stop(0).find("arrival") == nullptr);
  const double on_arrival = van.mean(1);
  van.stand(240s);
  CHECK(van.mean(1) == Approx(on_arrival - 240).margin(1));
  van.stand(600s);
  CHECK(van.mean(1) == Approx(on_arrival - 600).margin(1));

  van.drive("bcq");
  van.stand(600s);
  van.drive("t");
  CHECK(van.status() == "finished");
  CHECK(van.journey().find("route") == nullptr);
  van.stand(60s);
  CHECK(van.news() ==
        "planned, departed, arrived 0, left 0, arrived 1, left 1, arrived 2, finished");
}

TEST_CASE("Before it departs, a journey has the figures of /route or of /evaluate", "[journeys]") {
  const Map map = round_map({.now = noon + 5h});
  map.report({.on = "qe", .speed = 10_kmh, .mean_remaining = 30min});
  Dispatch van(map);
  const double later = unix_seconds(noon + 5h + 20min);
  const std::string stays = fmt::format(
      R"(, "depart_at": {}, "service_times": [0, 600, 0], "time_windows": [null, [300, 900], [null, 1500]])",
      later);
  const Value planned = van.plan("dpt", stays).json.at("journey");
  const RouteAnswer route = map.route(
      "d", "pt",
      fmt::format("depart_at={}&service_times=0;600;0&time_windows=;300,900;,1500", later));
  for (const std::size_t leg : {0, 1}) {
    const Value& ours = planned.at("stops").items()[leg].at("arrival");
    const Value& theirs = route.route().at("legs").items()[leg].at("arrival");
    for (const char* figure : {"mean", "p50", "p95"})
      CHECK(ours.at(figure).number() == Approx(theirs.at(figure).number() + 1200).margin(0.11));
    CHECK(ours.at("on_time_probability").number() == theirs.at("on_time_probability").number());
  }
  CHECK(planned.at("route").at("duration").number() == route.duration());

  const std::string line = fmt::format(R"("geometry": {})", map.line("dapbmncqet"));
  const Value given = van.plan("dt", ", " + line).json.at("journey");
  const RouteAnswer evaluated{map.send({"POST", "/evaluate/v1/driving", "{" + line + "}"})};
  CHECK(given.at("route").at("duration").number() == evaluated.duration());
}

TEST_CASE("The odds know which way a vehicle faces, that it moves, and its pace", "[journeys]") {
  const Map map = round_map();
  const auto from_p = [&](Speed speed) {
    Dispatch van(map);
    van.plan("dt");
    van.stand(10s);
    van.drive("p", 10s, speed);
    return van.mean(0);
  };
  const double standing_start = map.route("p", "t").duration();
  CHECK(from_p(52_kmh) < standing_start - 1);
  CHECK(from_p(52_kmh) > standing_start - 60);
  CHECK(from_p(30_kmh) > from_p(52_kmh) * 1.02);
  CHECK(from_p(30_kmh) < from_p(52_kmh) * 1.1);

  SECTION("Time in a reported queue is not its pace") {
    map.report({.on = "dap", .speed = 15_kmh, .mean_remaining = 2h});
    CHECK(from_p(15_kmh) == Approx(from_p(52_kmh)).epsilon(0.002));
  }
  SECTION("One that has turned round has to turn again") {
    Dispatch van(map);
    van.plan("dt");
    van.stand(10s);
    van.drive("1b");
    van.drive("p");
    CHECK_THAT(van.news(), Contains("left_route"));
    CHECK(van.journey().at("route").at("distance").number() >
          map.route("p", "t").distance() + 1000);
  }
}

TEST_CASE("A stop that is skipped or served out of turn is noticed", "[journeys]") {
  // Outside a town, the way back from c is round by the hill.
  const Map map = round_map(
      {.traffic = "format_version = 3\nbased_on = 'default'\ntypical.town_junctions_per_km2 = 60"});
  Dispatch van(map);
  SECTION("Driving past") {
    van.plan("dpqt", ten_minutes_each);
    van.stand(10s);
    van.drive("1");
    CHECK(van.stop(0).at("skipped").boolean());
    CHECK(van.stop(0).find("arrived_at") == nullptr);
    CHECK(van.mean(1) < 300);
    van.drive("p");
    van.stand(60s);
    CHECK(van.stop(0).find("skipped") == nullptr);
    CHECK(van.stop(0).at("arrived_at").number() == Approx(unix_seconds(van.time - 60s)).margin(1));
  }
  SECTION("Never turning off to it") {
    van.plan("dxqt", ten_minutes_each);
    van.stand(10s);
    van.drive("ap1c");
    CHECK(van.mean(0) > 0);  // it may yet come round by the hill
    van.drive("q");
    CHECK_THAT(van.news(), Contains("skipped 0, arrived 1"));
  }
  SECTION("A later one first") {
    van.plan("dqxt", ten_minutes_each);
    van.stand(10s);
    van.drive("ax");
    van.stand(600s);
    CHECK(van.stop(1).at("arrived_at").number() == Approx(unix_seconds(van.time - 600s)).margin(1));
    CHECK(van.mean(0) == Approx(map.route("x", "q").duration()).epsilon(0.05));
    van.drive("abcq");
    van.stand(600s);
    van.drive("t");
    CHECK_THAT(van.news(), Contains("arrived 1, left 1, arrived 0, left 0, arrived 2, finished"));
  }
  SECTION("Passing a later one, or waiting at a signal there, is no visit") {
    van.plan("dqpt", ten_minutes_each);
    van.stand(10s);
    van.drive("p");
    van.stand(80s);
    van.drive("1");
    CHECK(van.news() == "planned, departed");
  }
  SECTION("A later one, with a tracker that sleeps while it is parked") {
    van.plan("dqpt", ten_minutes_each);
    van.stand(10s);
    van.drive("p");
    van.time += 10min;
    van.drive("b");
    CHECK(van.news() == "planned, departed, arrived 1, left 1");
  }
  SECTION("The depot of a round trip is not its end") {
    van.plan("dpd");
    van.stand(45min);
    van.drive("p");
    van.drive("d");
    CHECK(van.news() == "planned, departed, arrived 0, left 0, arrived 1, finished");
  }
  SECTION("Two at one address") {
    van.plan("dppt", ten_minutes_each);
    van.stand(10s);
    van.drive("p");
    const double on_arrival = van.mean(2);
    van.stand(900s);
    CHECK(van.mean(2) == Approx(on_arrival - 900).margin(2));
    van.drive("b");
    CHECK(van.news() == "planned, departed, arrived 0, left 0, arrived 1, left 1");
  }
}

TEST_CASE("A stop between two fixes was served if there was the time", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  van.plan("dpqt", ten_minutes_each);
  van.stand(10s);
  van.drive("a");
  const std::string to_the_stop = van.driving("p");
  const Instant arrival = van.time;
  const bool stays = GENERATE(true, false);
  const std::string stay = van.standing(stays ? 600s : 0s);
  const Instant leaving = van.time;
  const std::string away = van.driving("b");
  van.drive("1", 1h);
  CHECK(van.news() ==
        (stays ? "planned, departed, arrived 0, left 0" : "planned, departed, skipped 0"));
  if (!stays) return;
  CHECK(van.stop(0).at("arrived_at").number() == Approx(unix_seconds(arrival)).margin(30));

  // The tracker then sends what it had kept.
  const double remaining = van.mean(1);
  van.apply(to_the_stop + stay + away);
  CHECK(van.stop(0).at("arrived_at").number() == Approx(unix_seconds(arrival)).margin(0.01));
  CHECK(van.stop(0).at("left_at").number() == Approx(unix_seconds(leaving)).margin(0.01));
  CHECK(van.mean(1) == remaining);
  CHECK(van.news().empty());
}

TEST_CASE("Fixes may be repeated, out of order or wild", "[journeys]") {
  const Map map = round_map();
  Dispatch plain(map);
  Dispatch van(map);
  plain.plan("dpqt", ten_minutes_each);
  van.plan("dpqt", ten_minutes_each);
  std::string rows = van.standing(20s);
  rows += van.driving("p");
  rows += van.standing(300s);
  rows += van.driving("b1");
  plain.apply(rows);
  const std::string story = plain.news();

  SECTION("Shuffled, and each twice") {
    const std::string twice = rows + rows;
    auto lines = split(twice, '\n');
    Dice dice(1);
    for (std::size_t i = 1; i < lines.size(); ++i) std::swap(lines[i], lines[dice.below(i + 1)]);
    const Answer answer = van.post(fmt::format("{}", fmt::join(lines, "\n")));
    CHECK(answer.json.at("applied").integer() * 2 == answer.json.at("records").integer());
    CHECK_THAT(reason_of(answer), Contains("repeats another"));
    CHECK(van.post(rows).json.at("applied").integer() == 0);
  }
  SECTION("One by one") {
    for (const std::string_view line : split(rows, '\n')) van.apply(std::string(line));
  }
  SECTION("Among impossible ones, which are skipped by name") {
    const Answer answer =
        van.post(rows + Dispatch::row(map.at('t'), noon + 61s) + Dispatch::row({}, noon + 62s) +
                 Dispatch::row(map.at('d'), noon, "ghost") +
                 "van,noon,1,1\nvan,1773144063,200,1\n" + Dispatch::row(map.at('d'), noon - 1h));
    std::string reasons;
    for (const Value& one : answer.json.at("skipped").items())
      reasons += one.at("id").string() + ": " + one.at("reason").string() + "\n";
    CHECK(answer.json.at("skipped").size() == 6);
    CHECK_THAT(reasons,
               Contains("ghost: the fix of 2026-03-10T12:00:00Z is of an unknown vehicle") &&
                   Contains("12:01:01Z is impossible") && Contains("far outside the map") &&
                   Contains("'noon' is not a time") && Contains("200,1 is not on the globe") &&
                   Contains("before its journey was planned"));
  }
  CHECK(van.news() == story);
  CHECK(van.mean(1) == plain.mean(1));
}

TEST_CASE("One fix that strays changes no route and ends no stay", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  van.plan("dpt", R"(, "service_times": [0, 600, 0])");
  van.stand(10s);
  van.drive("p");
  van.apply(Dispatch::row(interpolate(map.at('p'), map.at('b'), 0.15), van.time += 2s));
  van.stand(60s);
  van.apply(Dispatch::row(map.at('x'), van.time += 60s));
  van.time += 60s;
  van.stand(500s);
  van.drive("b");
  van.apply(Dispatch::row(interpolate(map.at('b'), map.at('m'), 0.4), van.time += 15s));
  van.place = interpolate(map.at('b'), map.at('1'), 0.2);
  van.drive("1");
  CHECK(van.news() == "planned, departed, arrived 0, left 0");
  CHECK(van.journey().at("route").at("distance").number() == Approx(4000).epsilon(0.005));

  SECTION("Three that agree show that the earlier ones were wrong") {
    van.place = map.at('e');
    const Answer answer = van.post(van.standing(30s));
    CHECK(answer.json.at("applied").integer() == 1);
    van.drive("t");
    CHECK(van.status() == "finished");
  }
}

TEST_CASE("A journey with a geometry keeps to those roads", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  const Answer answer = van.plan("dxqt", R"(, "geometry": )" + map.line("daxapbmncqet"));
  REQUIRE(answer.status == 200);
  const auto legs = answer.json.at("journey").at("route").at("legs").items();
  CHECK(legs[0].at("distance").number() == Approx(2000).epsilon(0.01));
  CHECK(legs[1].at("distance").number() == Approx(8000).epsilon(0.01));
  map.report({.on = "mn", .speed = 5_kmh, .mean_remaining = 2h});
  van.stand(10s);
  van.drive("axapb");
  CHECK(van.journey().find("better_route") == nullptr);
  CHECK(van.journey().at("route").at("incidents").size() == 1);
  van.drive("1cq");
  CHECK_THAT(van.news(), Contains("left_route") && Contains("arrived 1"));

  CHECK_THAT(van.plan("dzt", R"(, "geometry": )" + map.line("dapb1cqet")).message(),
             Contains("location 1 lies"));
}

TEST_CASE("A vehicle's fixes go to each of its journeys in turn", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  van.plan("pt", fmt::format(R"(, "vehicle": "van", "depart_at": {})", unix_seconds(noon + 10min)),
           "second");
  van.plan("dp", R"(, "vehicle": "van")", "first");
  std::string rows = van.standing(10s);
  rows += van.driving("p");
  rows += van.standing(10min);
  van.apply(rows + van.driving("1"));
  CHECK(van.journey("first").at("status").string() == "finished");
  CHECK(van.journey("second").at("status").string() == "driving");
  CHECK(
      van.send({.target = "/journeys/v1?status=driving&vehicle=van"}).json.at("journeys").size() ==
      1);
}

TEST_CASE("Finished legs are scored against their promises", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  van.plan("dpt", R"(, "service_times": [0, 60, 0])");
  van.stand(10s);
  CHECK_THAT(van.api.answer({.target = "/journeys/v1"}).body,
             Contains(R"("promises":{"legs":0,"within":null,"error":null})"));
  const double promised = van.stop(0).at("arrival").at("p50").number();
  van.drive("p", 10s, 100_kmh);
  CHECK(van.stop(0).at("promised").at("p50").number() == Approx(promised).margin(0.2));
  van.stand(60s);
  van.drive("t", 10s, 10_kmh);
  const std::string metrics = van.api.answer({.target = "/metrics"}).body;
  CHECK_THAT(metrics, Contains("\nedsger_journey_legs_total 2\n") &&
                          Contains("\nedsger_journey_coverage{percentile=\"p90\"} 0.5\n"));
  const std::string_view name = "\nedsger_journey_error_seconds ";
  double error = 0;
  for (const Value& stop : {van.stop(0), van.stop(1)}) {
    const Value& promise = stop.at("promised");
    error += std::abs(stop.at("arrived_at").number() - promise.at("start").number() -
                      promise.at("p50").number()) /
             2;
  }
  CHECK(std::stod(metrics.substr(metrics.find(name) + name.size())) == Approx(error).margin(0.2));

  const Value promises = van.send({.target = "/journeys/v1?status=planned"}).json.at("promises");
  CHECK(promises.at("legs").integer() == 2);
  for (const char* percentile : {"p50", "p80", "p90", "p95"})
    CHECK(promises.at("within").at(percentile).number() == 0.5);
  CHECK(promises.at("error").number() == Approx(error).margin(0.2));
}

TEST_CASE("Positions come in the forms that trackers send", "[journeys]") {
  const Map map = round_map({.time_zone = "Europe/Amsterdam"});
  Dispatch van(map);
  van.plan("dt", R"(, "vehicle": 7)");
  const std::string lon = fmt::format("{:.7f}", map.at('d').lon());
  const std::string lat = fmt::format("{:.7f}", map.at('d').lat());
  const auto with_comma = [](std::string number) {
    return number.replace(number.find('.'), 1, ",");
  };
  const std::string osmand = "id=7&lat=" + lat + "&lon=" + lon + "&batt=80&speed=0&timestamp=";
  const std::string coords = R"("latitude": )" + lat + R"(, "longitude": )" + lon;
  const std::string own =
      R"({"vehicle": "7", "time": 1773144060, "lon": )" + lon + R"(, "lat": )" + lat + "}";
  const auto [method, query, body] = GENERATE_COPY(table<std::string, std::string, std::string>({
      {"GET", "?" + osmand + "1773144060000", ""},
      {"POST", "?" + osmand + "2026-03-10+13:01:00", ""},
      {"POST", "?deviceid=7&location=" + lat + "," + lon + "&timestamp=2026-03-10T13:01:00+01:00",
       ""},
      {"POST", "", osmand + "1773144060"},
      {"POST", "", own},
      {"POST", "",
       "vehicle,time,lon,lat,driver name\n7,1773144060," + lon + "," + lat + ",Jos\xE9\n"},
      {"POST", "",
       "unit,date,Time (UTC),lat,N/S,lon,E/W\n7,100326,120100," + lat + ",N," + lon + ",E\n"},
      {"POST", "?columns=vehicle=4,time=3,lon=2,lat=1", lat + ";" + lon + ";1773144060;7"},
      {"POST", "", "[" + own + "]"},
      {"POST", "", "// exported\r\n{}\r\n" + own + "\r\n"},
      {"POST", "?columns=vehicle=wagen",
       R"({"wagen": 7, "timestamp": 1773144060000, )" + coords + "}"},
      {"POST", "", R"({"positions": [)" + own + "]}"},
      {"POST", "",
       R"({"device_id": "7", "location": {"timestamp": "2026-03-10T12:01:00.000Z", "coords": {"heading": -1, )" +
           coords + "}}}"},
      {"POST", "",
       R"({"device": {"uniqueId": "7"}, "position": {"fixTime": "2026-03-10T12:01:00.000+00:00", )" +
           coords + "}}"},
      {"POST", "",
       "\xEF\xBB\xBFVans, today\r\n\r\nLatitude;Longitude;Device ID;Timestamp\r\n" +
           with_comma(lat) + ";" + with_comma(lon) + ";7;10.03.2026 13:01\r\n"},
  }));
  CAPTURE(query, body);
  const Answer answer = van.send({method, "/positions/v1" + query, body});
  REQUIRE(answer.status == 200);
  REQUIRE(answer.json.at("applied").integer() == 1);
  const Value position = van.journey().at("position");
  CHECK(position.at("time").number() == 1773144060);
  CHECK(position.at("location").items()[0].number() == Approx(map.at('d').lon()).margin(1e-6));
}

TEST_CASE("A wrong journey is refused with its cause, and the limits hold", "[journeys]") {
  const Map map = round_map();
  Dispatch van(map);
  CHECK_THAT(van.plan("d").message(), Contains("locations") && Contains("at least two"));
  CHECK_THAT(van.plan("dt", R"(, "service_times": [0])").message(),
             Contains("1 items for 2 locations"));
  CHECK_THAT(van.plan("dt", R"(, "time_windows": [null, [900, 600]])").message(),
             Contains("ends before it starts"));
  CHECK_THAT(van.plan("dt", R"(, "depart_at": 1700000000)").message(), Contains("depart_at"));
  CHECK_THAT(van.plan("dt", R"(, "vehicel": "a")").message(), Contains("vehicle"));
  CHECK_THAT(van.plan("dt", R"(, "height": 400)").message(), Contains("metres"));
  CHECK(van.plan("dt", "", "a%0Ab").code() == "InvalidUrl");
  CHECK(van.plan(std::string(201, 'd')).code() == "TooBig");
  CHECK_THAT(van.send({"POST", "/positions/v1", "a,b\n1,2\n"}).message(),
             Contains("vehicle,time,lon,lat"));
  std::string many;
  for (int i = 0; i <= 100'000; ++i) many += "v,1,1,1\n";
  CHECK(van.post(many).code() == "TooBig");
  CHECK(van.news().empty());

  van.host.journeys->limits.journeys = 1;
  REQUIRE(van.plan("da").status == 200);
  CHECK(van.plan("dt", "", "other").status == 429);
  CHECK(van.plan("dp").status == 200);
  van.drive("p");
  CHECK(van.plan("dt", "", "other").status == 200);
  CHECK(van.send({.target = "/journeys/v1/van"}).status == 404);
}

}  // namespace edsger::test
