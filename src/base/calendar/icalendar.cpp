#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/calendar/holiday_files.hpp"
#include "src/base/calendar_names.hpp"
#include "src/base/scanning.hpp"

namespace edsger {
namespace {

namespace chrono = std::chrono;
using Day = Holidays::Day;

/// One VEVENT, in lower case.
class CalendarEvent {
 public:
  CalendarEvent(std::string_view source, std::size_t line) : source_(source), line_(line) {}

  /// Properties that stand twice are lists.
  void add(std::string_view name, std::string_view value) {
    std::string& known = properties_[std::string(name)];
    known.append(known.empty() ? "" : ",").append(value);
  }

  void add_to(Holidays& holidays, Holidays::Kind kind) {
    // Public calendars list days such as Mother's Day too, and call them observances.
    if (properties_["status"] == "cancelled" ||
        properties_["description"].starts_with("observance"))
      return;
    const std::string& start = properties_["dtstart"];
    const Day first = day_of(start);
    const chrono::days length = days_from(first);
    if ((start.size() > 8 && start.substr(8, 5) != "t0000") || length < chrono::days(1)) return;
    for (const std::string_view word : split(properties_["categories"], ',')) {
      if (trim(word) == "sh" || trim(word).starts_with("school"))
        kind = Holidays::Kind::school_holiday;
    }
    std::vector<Day> starts = repeats_of(first);
    for (const Day day : listed("rdate")) starts.push_back(day);
    for (const Day day : listed("exdate")) std::erase(starts, day);
    for (const Day day : starts) {
      if (day + length <= last_day) holidays.add(kind, {day, day + length - chrono::days(1)});
    }
  }

 private:
  static constexpr Day last_day{chrono::year(2100) / 1 / 1};

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}:{}: {}", source_, line_, cause));
  }

  Day day_of(std::string_view text) const {
    const std::int64_t digits = parse_integer(text.substr(0, 8)).value_or(0);
    const auto day = calendar_day(digits / 10'000, digits / 100 % 100, digits % 100);
    if (!day)
      fail(fmt::format("the event has '{}' for a date; expected one such as 20271225", text));
    return *day;
  }

  std::vector<Day> listed(const std::string& name) {
    std::vector<Day> days;
    for (const std::string_view date : split(properties_[name], ',')) {
      if (!date.empty()) days.push_back(day_of(date));
    }
    return days;
  }

  /// How many whole days it lasts. DTEND is the first day after it.
  chrono::days days_from(Day first) {
    if (const std::string& end = properties_["dtend"]; !end.empty()) {
      if (end.size() == 8) return std::max(day_of(end) - first, chrono::days(1));
      return day_of(end) - first + chrono::days(end.substr(8, 5) == "t2359" ? 1 : 0);
    }
    std::string_view duration = properties_["duration"];
    if (!skip(duration, "p")) return chrono::days(1);
    if (duration == "t24h") return chrono::days(1);
    const std::int64_t count =
        parse_integer(duration.substr(0, duration.find_first_of("dw"))).value_or(0);
    return chrono::days(std::min<std::int64_t>(count, 1000) * (duration.ends_with('w') ? 7 : 1));
  }

  /// Whether a rule's BYDAY, such as "-1mo", or its BYMONTHDAY takes in a day.
  static bool matches(const std::string& list, Day day) {
    const chrono::year_month_day date(day);
    const int from_start = static_cast<int>(unsigned{date.day()});
    const int from_end =
        from_start - 1 -
        static_cast<int>(unsigned{(date.year() / date.month() / chrono::last).day()});
    const auto weekday = weekday_names.at(chrono::weekday(day).iso_encoding() - 1).substr(0, 2);
    return list.empty() || std::ranges::any_of(split(list, ','), [&](std::string_view item) {
             skip(item, "+");
             if (!item.ends_with(weekday))
               return parse_integer(item) == from_start || parse_integer(item) == from_end;
             const auto week = parse_integer(item.substr(0, item.size() - 2));
             return !week || week == (from_start + 6) / 7 || week == (from_end - 6) / 7;
           });
  }

  std::vector<Day> repeats_of(Day first) {
    std::vector<Day> days{first};
    if (properties_["rrule"].empty()) return days;
    std::map<std::string, std::string> rule;
    for (const std::string_view part : split(properties_["rrule"], ';')) {
      const auto sides = split(part, '=');
      if (!part.empty()) rule[std::string(sides.front())] = sides.back();
    }
    const auto take = [&](const std::string& key) {
      const auto found = rule.extract(key);
      return found ? found.mapped() : std::string();
    };
    const chrono::year_month_day start(first);
    const std::string frequency = take("freq"), until = take("until"), weekdays = take("byday");
    std::string months = take("bymonth"), dates = take("bymonthday");
    const std::int64_t count = parse_integer(take("count")).value_or(INT64_MAX);
    const std::int64_t interval =
        std::max<std::int64_t>(parse_integer(take("interval")).value_or(1), 1);
    take("wkst");
    const bool by_day = !weekdays.empty() || !dates.empty();
    if (frequency != "yearly" || !rule.empty() || (months.empty() && by_day)) {
      fail("the event's RRULE is not one that repeats yearly, on a date or a weekday of a month");
    }
    if (months.empty()) months = std::to_string(unsigned{start.month()});
    if (!by_day) dates = std::to_string(unsigned{start.day()});
    unsigned in_months = 0;
    for (const std::string_view month : split(months, ','))
      in_months |= 1U << (parse_integer(month).value_or(0) & 15);

    const Day last = until.empty() || until > "2100" ? last_day : day_of(until);
    for (Day day = first + chrono::days(1); day <= last && std::ssize(days) < count;
         day += chrono::days(1)) {
      const chrono::year_month_day date(day);
      if ((in_months >> unsigned{date.month()} & 1) != 0 &&
          (date.year() - start.year()).count() % interval == 0 && matches(dates, day) &&
          matches(weekdays, day)) {
        days.push_back(day);
      }
    }
    return days;
  }

  std::string_view source_;
  std::size_t line_;
  std::map<std::string, std::string> properties_;
};

}  // namespace

Holidays read_icalendar(std::string_view text, std::string_view source, Holidays::Kind kind) {
  const std::string plain = lower_case(text);
  const auto lines = split(plain, plain.find('\n') == std::string::npos ? '\r' : '\n');
  Holidays holidays;
  std::optional<CalendarEvent> event;
  bool in_alarm = false;
  for (std::size_t i = 0; i < lines.size();) {
    const std::size_t number = i + 1;
    std::string line(trim(lines[i]));
    // A long line is folded onto further ones that start with a space.
    while (++i < lines.size() && (lines[i].starts_with(' ') || lines[i].starts_with('\t'))) {
      line += trim(lines[i]);
    }
    if (line == "begin:vevent") {
      event.emplace(source, number);
    } else if (line == "end:vevent" && event) {
      event->add_to(holidays, kind);
      event.reset();
    } else if (line.ends_with(":valarm")) {
      in_alarm = line.starts_with("begin");
    } else if (event && !in_alarm) {
      const std::string name = line.substr(0, line.find_first_of(";:"));
      // The name of a zone may hold a colon, and a date does not.
      event->add(name,
                 line.substr((name.starts_with("dt") ? line.rfind(':') : line.find(':')) + 1));
    }
  }
  if (event) throw Error(fmt::format("{}: the calendar is cut short inside an event", source));
  return holidays;
}

}  // namespace edsger
