#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "src/base/calendar/holiday_files.hpp"
#include "test/support/map.hpp"
#include "test/support/program.hpp"

namespace edsger::test {
namespace {

/// Lines are parted by spaces, and events by " + ".
std::string calendar_with(std::string events, std::string_view before = "") {
  for (std::size_t at = 0; (at = events.find(" + ")) != std::string::npos;)
    events.replace(at, 3, " END:VEVENT BEGIN:VEVENT ");
  std::ranges::replace(events, ' ', '\n');
  return fmt::format("BEGIN:VCALENDAR\n{}BEGIN:VEVENT\n{}\nEND:VEVENT\nEND:VCALENDAR\n", before,
                     events);
}

/// The first few public holidays in Berlin, as in "270113 270120-270122".
std::string days_off(const std::string& text,
                     Holidays::Kind kind = Holidays::Kind::public_holiday) {
  const Holidays holidays =
      read_icalendar(text, "days.ics", Holidays::Kind::public_holiday, TimeZone("Europe/Berlin"));
  const auto digits = [](Holidays::Day day) {
    std::string date = format_instant(day).substr(2, 8);
    std::erase(date, '-');
    return date;
  };
  std::vector<std::string> ranges;
  for (const auto& [first, last] : holidays.ranges(kind)) {
    if (ranges.size() < 4)
      ranges.push_back(digits(first) + (last > first ? "-" + digits(last) : ""));
  }
  return fmt::format("{}", fmt::join(ranges, " "));
}

}  // namespace

TEST_CASE("Each part of a calendar's RRULE", "[calendar]") {
  const auto [start, rule, days] = GENERATE(table<std::string, std::string, std::string>({
      {"20260114", "YEARLY;BYDAY=WE;BYMONTH=1;BYSETPOS=2", "260114 270113 280112 290110"},
      // These are examples of RFC 5545, 3.8.5.3.
      {"19970512", "YEARLY;BYWEEKNO=20;BYDAY=MO", "970512 980511 990517 000515"},
      {"19970519", "YEARLY;BYDAY=20MO", "970519 980518 990517 000515"},
      {"19970101", "YEARLY;INTERVAL=3;COUNT=10;BYYEARDAY=1,100,200", "970101 970410 970719 000101"},
      {"19961105", "YEARLY;INTERVAL=4;BYMONTH=11;BYDAY=TU;BYMONTHDAY=2,3,4,5,6,7,8",
       "961105 001107 041102 081104"},
      {"19970929", "MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-2", "970929 971030 971127 971230"},
      {"20070115", "MONTHLY;BYMONTHDAY=15,30;COUNT=5", "070115 070130 070215 070315"},
      {"19970805", "WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=MO", "970805 970810 970819 970824"},
      {"19970805", "WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=SU", "970805 970817 970819 970831"},
      // libical's own iterator gets these wrong.
      {"20230101", "YEARLY;BYWEEKNO=52;BYDAY=SU", "230101 231231 241229 251228"},
      {"20220616", "WEEKLY;BYDAY=MO,FR,TH;BYSETPOS=-2", "220616 220623 220630 220707"},
      {"20200524", "YEARLY;BYMONTHDAY=24", "200524 200624 200724 200824"},
      {"20201114", "DAILY;BYMONTHDAY=14,-4", "201114 201127 201214 201228"},
      {"20230509", "YEARLY;BYMONTH=5;BYYEARDAY=129,318", "230509 240508 250509 260509"},

      {"20240229", "YEARLY", "240229 280229 320229 360229"},
      {"20270131", "MONTHLY;COUNT=3", "270131 270331 270531"},
      {"20270101", "DAILY;UNTIL=20270105", "270101-270105"},
      {"20270101", "YEARLY;BYMONTH=6;COUNT=2", "270101 270601"},
      {"19001225", "YEARLY;UNTIL=19711225", "701225 711225"},
      {"20270101T000000", "HOURLY;INTERVAL=48;COUNT=2", "270101 270103"},
      {"20270101", "YEARLY;BYHOUR=9,10;COUNT=2", "270101 280101"},
      {"20270101", "YEARLY;;INTERVAL=0;COUNT=3;UNTIL=20280101;BYDAY=", "270101 280101"},
      {"20270101", "DAILY;BYMONTH=2;BYMONTHDAY=30", "270101"},
      {"20270101", "YEARLY;INTERVAL=32000", "270101"},
  }));
  CAPTURE(start, rule);
  CHECK(days_off(calendar_with(fmt::format("DTSTART:{} RRULE:FREQ={}", start, rule))) == days);
}

TEST_CASE("Events that change a series", "[calendar]") {
  const std::string weekly = "UID:a DTSTART;VALUE=DATE:20270106 RRULE:FREQ=WEEKLY;COUNT=4";
  const std::string second = "UID:a RECURRENCE-ID;VALUE=DATE:20270113";
  const std::string from_second = "UID:a RECURRENCE-ID;RANGE=THISANDFUTURE:20270113";
  const auto [change, days] = GENERATE_COPY(table<std::string, std::string>({
      {second + " DTSTART:20270115", "270106 270115 270120 270127"},
      {second + " DTSTART:20270113 STATUS:CANCELLED", "270106 270120 270127"},
      {second + " STATUS:CANCELLED", "270106 270120 270127"},
      {second + " DTSTART:20270113T100000 DURATION:PT1H", "270106 270120 270127"},
      {second + " DTSTART:20270115 SEQUENCE:2 + " + second + " DTSTART:20270116 SEQUENCE:1",
       "270106 270115 270120 270127"},
      {"UID:a RECURRENCE-ID:20270112T230000Z DTSTART:20270115", "270106 270115 270120 270127"},
      {"UID:A RECURRENCE-ID:20270113 DTSTART:20270114", "270106 270113-270114 270120 270127"},
      {from_second + " STATUS:CANCELLED", "270106"},
      {from_second + " DTSTART:20270114 DURATION:P2D",
       "270106 270114-270115 270121-270122 270128-270129"},
      {from_second + " DTSTART:20270114 + UID:a RECURRENCE-ID:20270120 DTSTART:20270118",
       "270106 270114 270118 270128"},
      {"UID:a SEQUENCE:1 DTSTART:20270301", "270301"},
      {"UID:a SEQUENCE:1 DTSTART:20270106 STATUS:CANCELLED + " + second + " DTSTART:20270115", ""},
      {"UID:a DTSTART:20270101", "270101 270106 270113 270120"},
  }));
  CAPTURE(change);
  CHECK(days_off(calendar_with(weekly + " + " + change)) == days);
  CHECK(days_off(calendar_with(change + " + " + weekly)) == days);
}

TEST_CASE("Which days an event takes up", "[calendar]") {
  const auto [event, days] = GENERATE(table<std::string, std::string>({
      {"DTSTART:20271224 DURATION:P1W", "271224-271230"},
      {"DTSTART:20271224T000000 DURATION:PT48H", "271224-271225"},
      {"dtstart:20271224t0000 dtend:20271225t235959", "271224-271225"},
      {"DTSTART:20271224 DTEND:20271224", "271224"},
      {"DTSTART:20271224 DTEND: RRULE:", "271224"},
      {"DTSTART:20270101 RDATE:20270301,20270401 RDATE:20270501 EXDATE:20270101",
       "270301 270401 270501"},
      {"DTSTART:20270101 RDATE;VALUE=PERIOD:20270301T000000/P2D,20270401T000000/20270404T000000",
       "270101 270301-270302 270401-270403"},
      {"DTSTART:20271224 BEGIN:VALARM DURATION:PT5M END:VALARM", "271224"},
      {"DTSTART:20271224 DESCRIPTION;ALTREP=\"cid:a;b\":Observance", ""},
      {"DTSTART:20271224T100000 DURATION:P2D RRULE:FREQ=SECONDLY", ""},
      // Midnight by the event's own clock, or else by the map's.
      {"DTSTART:20271224T000000Z DTEND:20271225T000000Z", "271224"},
      {"DTSTART:20271223T230000Z DTEND:20271225T230000Z", "271224-271225"},
      {"DTSTART:20270327T230000Z DTEND:20270328T220000Z", "270328"},
      {"DTSTART:20270630T230000Z DTEND:20270701T230000Z", ""},
      {"DTSTART;TZID=Nowhere:20270701T000000 DTEND:20270701T220000Z", "270701"},
      {"DTSTART;TZID=GMT+05:30:20271224T000000", "271224"},
      {"DTSTART;VALUE=DATE-TIME;TZID=Asia/Tokyo:20271224T000000 DTEND:20271224T150000Z", "271224"},
      {"DTSTART;TZID=Asia/Tokyo:20270101T000000 RRULE:FREQ=YEARLY;UNTIL=20281231T150000Z "
       "EXDATE:20271231T150000Z",
       "270101 290101"},
  }));
  CAPTURE(event);
  CHECK(days_off(calendar_with(event)) == days);
}

TEST_CASE("A calendar's own time zones and categories", "[calendar]") {
  const std::string zones = read_bytes(project_file("fuzz/seeds/calendar/zones.ics"));
  CHECK(days_off(zones) == "270501 270515 270522 270529");
  CHECK(days_off(calendar_with("DTSTART:20271223T150000Z DURATION:P1D",
                               "X-WR-TIMEZONE:Asia/Tokyo\n")) == "271224");
  const std::string school = calendar_with(
      "UID:a DTSTART:20270701 RRULE:FREQ=YEARLY;COUNT=2 CATEGORIES:Summer,School + "
      "UID:a RECURRENCE-ID:20280701 DTSTART:20280708");
  CHECK(days_off(school).empty());
  CHECK(days_off(school, Holidays::Kind::school_holiday) == "270701 280708");
}

TEST_CASE("A calendar reads the same however it is saved", "[calendar]") {
  const std::string end = GENERATE("\r\n", "\n", "\r");
  std::string dates = "20270101";
  for (int year = 1400; year < 1970; ++year) dates += fmt::format(",{}0101", year);
  std::string text = "\xEF\xBB\xBF";
  for (const char letter : calendar_with("DTSTART:20271225") +
                               calendar_with("DTST\n\tART:20270301 RDATE:" + dates + ",20270401")) {
    text += letter == '\n' ? end : std::string(1, letter);
  }
  const TemporaryFolder folder;
  const Holidays read = Holidays::read(std::array{folder.write("days.ics", text).string()});
  CHECK(read.ranges(Holidays::Kind::public_holiday).size() == 4);
}

TEST_CASE("A fault in a calendar is named with its line", "[calendar]") {
  const auto [event, message] = GENERATE(table<std::string, std::string>({
      {"UID:a DTSTART:20270230", "days.ics:4: the event has '20270230' for a date"},
      {"UID:a", "days.ics:2: the event has no DTSTART"},
      {"DTSTART:20270101 DURATION:2DAYS", "days.ics:4: the event has '2DAYS' for a duration"},
      {"DTSTART:20270101 EXDATE:20270101,soon", "days.ics:4: the event has 'SOON' for a date"},
      {"DTSTART:20270101 RRULE:FREQ=OFTEN", "days.ics:4: the event has 'FREQ=OFTEN' for an RRULE"},
      {"DTSTART:20270101 RRULE:FREQ=YEARLY;BYMONTHDAY=32", "for an RRULE"},
      {"DTSTART:20270101 RRULE:FREQ=SECONDLY", "does not repeat by whole days"},
      {"DTSTART:20270101T000000 RRULE:FREQ=DAILY;BYHOUR=0,12", "does not repeat by whole days"},
      {"DTSTART:20270206 RRULE:RSCALE=CHINESE;FREQ=YEARLY", "list its days as RDATE"},
  }));
  CHECK_THROWS_WITH(days_off(calendar_with(event)), Catch::Contains(message));
}

TEST_CASE("The work for a calendar is bounded", "[calendar]") {
  std::string event = "DTSTART:00010101";
  for (int i = 0; i < 100; ++i) event += " RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30";
  CHECK_THROWS_WITH(days_off(calendar_with(event)),
                    Catch::Contains("days.ics:2: the event has too many repeats"));
  CHECK_THROWS_WITH(days_off("BEGIN:VCALENDAR\nBEGIN:VEVENT\n"),
                    Catch::Contains("days.ics:2: the calendar is cut short"));
}

TEST_CASE("A calendar in UTC follows the dataset's clock, at the import and later", "[calendar]") {
  const TemporaryFolder folder;
  const std::string days =
      folder.write("days.ics", calendar_with("DTSTART:20270112T230000Z DURATION:PT24H"));
  const Drawing road("a---b", {{"ab", "highway=primary, access:conditional=no @ PH"}});
  const std::string map = folder.write("map.osm", road.xml());
  const std::string dataset = folder / "map.edsger";
  const bool at_import = GENERATE(true, false);
  const auto run = [&](std::vector<std::string> arguments, bool with_days) {
    if (with_days) arguments.push_back("--holidays=" + days);
    return run_edsger(arguments);
  };
  REQUIRE(run({"import", map, "-o", dataset, "--timezone=Europe/Berlin"}, at_import).status == 0);
  const auto routes_on = [&](const std::string& date) {
    return run({"route", dataset, "--from=" + road.coordinates("a"),
                "--to=" + road.coordinates("b"), "--now=" + date + "T06:00Z"},
               !at_import)
               .status == 0;
  };
  CHECK(routes_on("2027-01-12"));
  CHECK_FALSE(routes_on("2027-01-13"));
}

}  // namespace edsger::test
