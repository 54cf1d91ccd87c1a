#include <ctime>

#include <catch2/catch.hpp>

#include "edsger/graph/timetable.hpp"
#include "preprocess/import/tags/opening_hours.hpp"
#include "test/support/files.hpp"

namespace edsger::test {
namespace {

Holidays holidays_of(const std::string& source) {
  return Holidays::read(std::array{source});
}

Holidays::Day day(const std::string& date) {
  return std::chrono::floor<std::chrono::days>(parse_instant(date + "T00:00Z").value());
}

}  // namespace

TEST_CASE("Opening hours, by the grammar and as mappers write them", "[calendar]") {
  // 10 March 2026 is a Tuesday, and Easter is on 5 April.
  const auto [text, time, holds] = GENERATE(table<std::string, std::string, bool>({
      {"may-oct", "10-31T23:59", true},
      {"may-oct", "11-01T00:00", false},
      {"nov 15-mar 10", "03-10T12:00", true},
      {"nov 15-mar 10", "03-11T12:00", false},
      {"dec 24-26", "12-25T12:00", true},
      {"2026 mar 02-2026 may 10", "04-01T12:00", true},
      {"2020 mar 02-2020 may 10", "04-01T12:00", false},
      {"2025 dec 01-mar 15", "03-10T12:00", true},
      {"2026-03-01 - 2026-03-09", "03-10T12:00", false},
      {"mar-oct 10:00-16:00", "03-10T09:59", false},
      {"mar-oct 10:00-16:00", "03-01T10:00", true},
      {"mo 22:00-06:00", "03-10T05:59", true},
      {"mo 22:00-06:00", "03-09T05:59", false},
      {"17:00-00:00", "03-10T23:59", true},
      {"sa-tu", "03-10T12:00", true},
      {"mo,we 7:30-9:30", "03-10T08:00", false},
      {"mo-fr 09:00-12:00, 15-17; sa 10:00-17:00", "03-10T16:00", true},
      {"mo-fr 09:00-12:00, sa 13:00-17:00", "03-10T14:00", false},
      {"mo-fr 08:00-18:00; tu 08:00-10:00", "03-10T12:00", false},
      {"08:00-18:00; tu off", "03-10T12:00", false},
      {"mo-sa 07:30-09:00; ph off", "03-10T08:00", true},
      {"sa14:00-24:00;su", "03-15T01:00", true},
      {"su,ph", "03-10T12:00", false},
      {"10:30:00-12:30:00", "03-10T12:00", true},
      {"sunset-sunrise", "03-10T23:00", true},
      {"sh mo-fr 07:00-19:00", "03-10T12:00", false},
      {"sh mo-fr 07:00-19:00", "07-21T12:00", true},
      {"sh mo-fr 07:00-19:00", "07-25T12:00", false},
      {"mo-fr 07:00-19:00; sh off", "07-21T12:00", false},
      {"mo-su 08:00-20:00; jul-aug 10:00-12:00", "07-01T15:00", false},
      {"mo-su 08:00-20:00; jul-aug 10:00-12:00", "06-30T15:00", true},
      {"fr 22:00-06:00; sa 10:00-12:00", "03-14T03:00", false},
      {"fr 22:00-06:00, sa 10:00-12:00", "03-14T03:00", true},
      {"mo-fr 07:00-19:00; aug off", "03-10T10:00", true},
      {"mo-fr 07:00-19:00; aug off", "08-11T10:00", false},
      {"mo-fr 07:00-19:00; 12:00-13:00 off", "03-10T12:30", false},
      {"mo-fr 07:00-19:00; we 12:00-13:00 closed", "03-11T14:00", true},
      {"su,ph 00:00-22:00", "05-14T12:00", true},
      {"mo-fr; ph off", "05-14T12:00", false},
      {"ph -1 day 22:00-02:00", "05-13T23:00", true},
      {"ph -1 day 22:00-02:00", "05-14T01:00", true},
      {"ph -1 day 22:00-02:00", "05-14T23:00", false},
      {"su[1]", "03-01T12:00", true},
      {"su[1]", "03-08T12:00", false},
      {"su[2-3,-1]", "03-29T12:00", true},
      {"su[-1]", "03-22T12:00", false},
      {"su[-1] -1 day", "03-28T12:00", true},
      {"mar-oct su[1]", "10-04T12:00", true},
      {"mar-oct su[1]", "09-13T12:00", false},
      {"mar su[-1]-oct su[-1]", "03-28T12:00", false},
      {"mar su[-1]-oct su[-1]", "10-25T12:00", true},
      {"mar su[-1]-oct su[-1] -1 day", "10-25T12:00", false},
      {"easter", "04-05T12:00", true},
      {"easter -2 days-easter +1 day", "04-03T12:00", true},
      {"easter-oct 31", "04-04T12:00", false},
      {"dec 25 -su", "12-20T12:00", true},
      {"week 1-53/2 tu", "03-10T12:00", true},
      {"week 2-52/2", "03-10T12:00", false},
      {"week 50-02", "01-11T12:00", true},
      {"2025-2027 jan-mar", "03-10T12:00", true},
      {"2027+", "03-10T12:00", false},
      {"2026 mar 01+", "12-31T12:00", true},
      {"17:00+", "03-10T23:00", true},
      {"(sunset+01:00)-06:00", "03-10T18:30", false},
      {"mo 20:00-30:00", "03-10T05:00", true},
      {"mo || tu 10:00-14:00", "03-10T12:00", true},
      {"24/7; dec 25 off \"christmas; all day\"", "12-25T12:00", false},
  }));
  CAPTURE(text, time);
  const auto condition = preprocess::parse_opening_hours(text);
  REQUIRE(condition);
  std::vector<graph::TimeRule> rules;
  condition->append_to(rules, {.passage = graph::Passage::closed});
  const TimeZone zone("UTC",
                      holidays_of("2026-05-14").with(holidays_of("school:2026-07-18/2026-08-30")));
  CHECK((passage_at(rules, zone, parse_instant("2026-" + time + "Z").value()) ==
         graph::Passage::closed) == holds);
}

TEST_CASE("What is not opening hours", "[calendar]") {
  for (const auto* wrong : {"", "winter", "mo-", "25:61-26:00", "su[6]", "week", "may-", "8",
                            "\"by permit\"", "mo 10:00"}) {
    CAPTURE(wrong);
    CHECK(!preprocess::parse_opening_hours(wrong));
  }
  CHECK(preprocess::parse_opening_hours("24/7 unknown", true)->always());
  CHECK(preprocess::parse_opening_hours("24/7 unknown", false)->never());
}

TEST_CASE("Holidays from lists as people save them", "[calendar]") {
  const TemporaryFolder folder;
  const auto read = [&](const std::string& text) {
    return holidays_of(folder.write("days", text));
  };
  for (const std::string text :
       {"2027-01-01\n2027-12-25\n2027-12-26\n",
        "# Days off\r\n2027-12-25..2027-12-26 Christmas\r\n\r\n20270101",
        "\xEF\xBB\xBFHolidays 2027\nName;Date\nNew Year;01.01.2027\nX;25.12.2027\nY;26.12.2027",
        "1/1/2027\n12/25/2027\n12/26/2027", "1 January 2027\n\"Dec 25, 2027\",x\n26-Dec-2027"}) {
    CAPTURE(text);
    const Holidays holidays = read(text);
    const auto days = holidays.ranges(Holidays::Kind::public_holiday);
    REQUIRE(days.size() == 2);
    CHECK((days[0].first == day("2027-01-01") && days[0].last == days[0].first));
    CHECK((days[1].first == day("2027-12-25") && days[1].last == day("2027-12-26")));
  }
  CHECK(read("SH 2027-07-10 2027-08-22").is_school(day("2027-08-01")));
  CHECK(!holidays_of("2027-01-01,2027-01-03").is_public(day("2027-01-02")));
  CHECK_THROWS_WITH(read("01/05/2027"),
                    Catch::Contains("days:1: the day and the month cannot be told apart"));
  CHECK_THROWS_WITH(read("2027-01-01\n2027-02-30"),
                    Catch::Contains("days:2: there is no such date"));
  CHECK_THROWS_WITH(read("2027-01-01\n2027-12"), Catch::Contains("days:2: expected a date"));
  CHECK_THROWS_WITH(read("date\n"), Catch::Contains("no holidays"));
}

TEST_CASE("Holidays from an iCalendar file", "[calendar]") {
  const TemporaryFolder folder;
  const auto read = [&](const std::string& event) {
    return holidays_of(folder.write("days.ics",
                                    "BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nDTSTART;VALUE=DATE:"
                                    "20260101\r\nEND:VEVENT\r\nBEGIN:VEVENT\r\n" +
                                        event + "\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n"));
  };
  const auto [event, date, is_public] = GENERATE(table<std::string, std::string, bool>({
      {"DTSTART;VALUE=DATE:20271225\r\nDTEND;VALUE=DATE:20271227", "2027-12-26", true},
      {"DTSTART;VALUE=DATE:20271225\r\nDTEND;VALUE=DATE:20271227", "2027-12-27", false},
      {"DTSTART;TZID=Europe/Rome:20271225T000000\r\nDURATION:P2D", "2027-12-26", true},
      {"DTSTART:20271225T100000Z\r\nDTEND:20271225T110000Z", "2027-12-25", false},
      {"DTSTART:20271225\r\nSTATUS:CANCELLED", "2027-12-25", false},
      {"DTSTART:20271225\r\nCATEGORIES:School holidays", "2027-12-25", false},
      {"DTSTART:20001225\r\nRRULE:FREQ=\r\n YEARLY", "2031-12-25", true},
      {"DTSTART:20251225\r\nRRULE:FREQ=YEARLY;COUNT=2", "2027-12-25", false},
      {"DTSTART:20251225\r\nRRULE:FREQ=YEARLY\r\nEXDATE:20271225", "2027-12-25", false},
      {"DTSTART:20200525\r\nRRULE:FREQ=YEARLY;BYMONTH=5;BYDAY=-1MO", "2027-05-31", true},
      {"DTSTART:20201126\r\nRRULE:FREQ=YEARLY;BYDAY=4TH;BYMONTH=11", "2027-11-25", true},
      {"DTSTART:20201126\r\nRRULE:FREQ=YEARLY;BYDAY=4TH;BYMONTH=11", "2027-11-26", false},
  }));
  CAPTURE(event, date);
  CHECK(read(event).is_public(day(date)) == is_public);
  CHECK(read("DTSTART:20270101\r\nRRULE:FREQ=WEEKLY").is_public(day("2027-01-08")));
}

TEST_CASE("Clocks change as the C library says, also after the database's last listed year",
          "[calendar]") {
  const std::string name =
      GENERATE("Europe/Vienna", "Europe/Dublin", "America/Nuuk", "America/Santiago",
               "Australia/Lord_Howe", "Asia/Jerusalem", "Asia/Kolkata");
  const TimeZone zone(name);
  setenv("TZ", name.c_str(), 1);
  tzset();
  const auto by_the_library = [](Instant time) {
    const auto seconds = static_cast<std::time_t>(time.time_since_epoch().count());
    std::tm local{};
    return Seconds(localtime_r(&seconds, &local)->tm_gmtoff);
  };
  for (Instant time = day("2035-01-01"); time < day("2050-01-01");) {
    const auto [offset, until] = zone.offset_at(time);
    const Instant next = std::min<Instant>(until, time + std::chrono::days(100));
    CAPTURE(name, format_instant(time));
    CHECK(offset == by_the_library(time));
    CHECK(offset == by_the_library(next - Seconds(1)));
    time = next;
  }
  unsetenv("TZ");
  tzset();
}

}  // namespace edsger::test
