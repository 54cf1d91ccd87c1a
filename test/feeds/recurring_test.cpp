#include <random>

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "plugin/feeds/read.hpp"
#include "plugin/store/repository.hpp"
#include "plugin/store/schedules.hpp"
#include "plugin/store/sqlite.hpp"
#include "test/feeds/town.hpp"
#include "test/support/redis_server.hpp"

namespace edsger::test {
namespace {

namespace store = plugin::store;
using Catch::Contains;
using std::chrono::days;

/// A closure of "bc" in DATEX II, with these elements in its validity.
std::string recurring(const Map& map, std::string_view periods, int version = 1) {
  return record(map, "1", version, "bc",
                fmt::format("<impact><capacityRemaining>0</capacityRemaining></impact><validity>"
                            "<validityTimeSpecification>{}</validityTimeSpecification></validity>",
                            periods));
}

std::string between(std::string_view from, std::string_view until) {
  return fmt::format(
      "<recurringTimePeriodOfDay><startTimeOfPeriod>{}</startTimeOfPeriod><endTimeOfPeriod>{}"
      "</endTimeOfPeriod></recurringTimePeriodOfDay>",
      from, until);
}

std::string valid_in(const std::string& period) {
  return "<validPeriod>" + period + "</validPeriod>";
}

const std::string evenings = valid_in(between("20:00", "23:00"));

/// How many incidents hold at that time.
std::ptrdiff_t closures_at(const Map& map, Instant time) {
  const auto snapshot = map.engine().state.snapshot();
  return std::ranges::count_if(snapshot->incidents->all(), [&](const auto& incident) {
    return incident->lifetime.start <= time && time < incident->lifetime.end;
  });
}

std::string feed_warning(const Map& map) {
  const Answer health = map.get("/health");
  const Value* text = health.json.at("feeds").items()[0].find("warning");
  return text != nullptr ? text->string() : "";
}

}  // namespace

TEST_CASE("The latest trip that can be planned meets what recurs", "[feeds]") {
  const Map map = town();
  const std::string thrice =
      valid_in(between("06:00", "07:00") + between("11:00", "13:00") + between("20:00", "23:00"));
  put(map, "s", datex_feed("snapshot", recurring(map, thrice)));
  const auto leaving = [&](Instant time) {
    return map.route("a", "f", "depart_at=" + format_instant(time)).via();
  };
  CHECK(leaving(noon + days(31)) == "abdecf");
  CHECK(leaving(noon + days(31) - 2h) == "abcf");
  CHECK(feed_warning(map).empty());
}

TEST_CASE("A schedule that was sent once agrees with one that is sent again and again", "[feeds]") {
  const auto on = [](std::string_view field, std::string_view value) {
    return fmt::format("<recurringDayWeekMonthPeriod><{0}>{1}</{0}></recurringDayWeekMonthPeriod>",
                       field, value);
  };
  const std::string periods =
      GENERATE_COPY(as<std::string>(), evenings,
                    valid_in(between("22:00", "05:00") + on("applicableDay", "friday")),
                    valid_in(on("applicableMonth", "june")),
                    "<exceptionPeriod>" + on("applicableDay", "sunday") + "</exceptionPeriod>",
                    "<overallEndTime>2026-05-20T00:00:00Z</overallEndTime>" + evenings +
                        valid_in("<startOfPeriod>2026-05-09T03:00:00Z</startOfPeriod>"));
  CAPTURE(periods);
  const Map once = town({.time_zone = "Europe/Lisbon"});
  const Map again = town({.time_zone = "Europe/Lisbon"});
  const auto publication =
      plugin::feeds::read_publication(datex_feed("snapshot", recurring(once, periods)));
  once.engine().repository->take("s", publication, noon);
  std::mt19937 random(1);
  int wrong = 0;
  std::ptrdiff_t closed = 0;
  for (Instant today = noon; today < noon + days(120); today += 1h * (random() % 200)) {
    once.engine().repository->expire(today);
    again.engine().repository->take("s", publication, today);
    for (Instant time = today; time < today + days(32); time += 1h) {
      closed += closures_at(again, time);
      wrong += closures_at(once, time) == closures_at(again, time) ? 0 : 1;
    }
  }
  CHECK(closed > 0);
  CHECK(wrong == 0);
  CHECK(once.engine().repository->feeds()->at("s").source->confirmed == noon);
}

TEST_CASE("A schedule ends with its record, and a night that was removed stays so", "[feeds]") {
  const Map map = town();
  store::Repository& repository = *map.engine().repository;
  put(map, "s", datex_feed("snapshot", recurring(map, evenings, 2)));
  SECTION("by a snapshot") {
    put(map, "s", datex_feed("snapshot", ""));
  }
  SECTION("by its situation") {
    put(map, "s", datex_feed("allElementUpdate", record(map, "2", 1, "de")));
  }
  SECTION("by name") {
    put(map, "s", list({}, R"("delta": true, "ended": [1], )"));
  }
  SECTION("by a later version") {
    put(map, "s", datex_feed("singleElementUpdate", record(map, "1", 3, "de")));
  }
  SECTION("with its source") {
    map.send({"DELETE", "/feeds/v1/s"});
  }
  SECTION("and not otherwise") {
    put(map, "s", datex_feed("singleElementUpdate", record(map, "1", 1, "de")));
    CHECK(repository.remove("s:1@2026-03-20T20:00:00Z", noon));
    repository.expire(noon + days(9));
    CHECK(closures_at(map, noon + days(10) + 9h) == 0);
    CHECK(closures_at(map, noon + days(40) + 9h) == 1);
    return;
  }
  repository.expire(noon + days(9));
  CHECK(closures_at(map, noon + days(40) + 9h) == 0);
}

TEST_CASE("A schedule outlives the server", "[feeds][redis]") {
  const TemporaryFolder folder;
  std::optional<RedisServer> redis;
  if (GENERATE(false, true)) redis.emplace();
  const auto started = [&](Instant clock) {
    Map map = town({.now = clock});
    map.engine().repository->attach(
        open_store(redis ? redis->url() : (folder / "state").string(), store::Access::write), 48h,
        clock);
    map.engine().repository->expire(clock);
    return map;
  };
  {
    const Map map = started(noon);
    put(map, "s", datex_feed("snapshot", recurring(map, evenings)));
  }
  for (const int later : {20, 100}) {
    const Map map = started(noon + days(later));
    CHECK(closures_at(map, noon + days(later) + 9h) == 1);
    CHECK(closures_at(map, noon + days(later + 31) + 9h) == 1);
    CHECK(feed_warning(map).empty());
  }
  if (redis) return;
  // As an earlier release leaves the file once it has taken a publication.
  store::Database(folder / "state", true).run("UPDATE sources SET confirmed = confirmed + 1");
  CHECK_THAT(
      feed_warning(started(noon + days(110))),
      Contains("'1' is laid out only until 2026-07-21T23:00:00Z") && Contains("send it again"));
}

TEST_CASE("A schedule with too many periods warns, and still goes on", "[feeds]") {
  const Map map = town();
  std::string hourly;
  for (int hour = 0; hour < 24; ++hour)
    hourly += between(fmt::format("{:02}:10", hour), fmt::format("{:02}:20", hour));
  put(map, "s", datex_feed("snapshot", recurring(map, valid_in(hourly))));
  CHECK_THAT(feed_warning(map), Contains("laid out only until 2026-03-21T03:20:00Z"));
  map.engine().repository->expire(noon + days(9));
  CHECK(closures_at(map, noon + days(15) + 15min) == 1);
}

}  // namespace edsger::test
