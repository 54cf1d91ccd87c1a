#include <cctype>

#include "preprocess/import/tags/hours_scanner.hpp"
#include "src/base/calendar_names.hpp"

namespace edsger::preprocess {
namespace {

namespace chrono = std::chrono;
using graph::Operation;

constexpr unsigned per_year = 10'000;  // in a date of the form YYYYMMDD
constexpr unsigned latest_year = 2200;

/// Such as "+2 days".
std::optional<int> read_day_offset(HoursScanner& text) {
  const int sign = text.take("+") ? 1 : text.take_dash() ? -1 : 0;
  const auto count = text.take_number(1, 366);
  if (sign == 0 || !count || !(text.take("days") || text.take("day"))) return std::nullopt;
  return sign * static_cast<int>(*count);
}

/// One end of a range of dates.
struct DateSelector {
  unsigned year = 0;  // each is 0 if it is not given
  unsigned month = 0;
  unsigned day = 0;
  bool easter = false;
  /// "Mar Su[-1]" has `nth` -1. "Dec 25 -Su", the Sunday before, has `towards` -1.
  chrono::weekday weekday{};
  int nth = 0;
  int towards = 0;
  int offset = 0;  // in days

  bool moves() const { return easter || nth != 0 || towards != 0 || offset != 0; }
};

/// Gregorian Easter, by the method of Meeus, Jones and Butcher.
chrono::sys_days easter_sunday(int year) {
  const int cycle = year % 19;
  const int century = year / 100;
  const int moon =
      (19 * cycle + century - century / 4 - (century - (century + 8) / 25 + 1) / 3 + 15) % 30;
  const int to_sunday = (32 + 2 * (century % 4) + 2 * (year % 100 / 4) - moon - year % 4) % 7;
  const int correction = (cycle + 11 * moon + 22 * to_sunday) / 451;
  return chrono::sys_days(chrono::year(year) / 3 / 22) +
         chrono::days(moon + to_sunday - 7 * correction);
}

/// As YYYYMMDD. A month with no day stands for its first day, or as the `end` for its last.
unsigned date_in_year(const DateSelector& date, unsigned year, bool end) {
  const auto month =
      chrono::year(static_cast<int>(year)) / chrono::month(date.easter ? 1 : date.month);
  const bool from_end = date.nth < 0 || (end && date.day == 0 && date.nth == 0);
  chrono::sys_days day = from_end ? chrono::sys_days(month / chrono::last)
                                  : chrono::sys_days(month / chrono::day(std::max(date.day, 1U)));
  if (date.easter) day = easter_sunday(static_cast<int>(year));
  day += chrono::days(date.towards);
  if (date.nth > 0 || date.towards > 0) day += date.weekday - chrono::weekday(day);
  if (date.nth < 0 || date.towards < 0) day -= chrono::weekday(day) - date.weekday;
  if (date.nth != 0) day += chrono::weeks(date.nth > 0 ? date.nth - 1 : date.nth + 1);
  const chrono::year_month_day found(day + chrono::days(date.offset));
  return per_year * static_cast<unsigned>(int{found.year()}) + 100 * unsigned{found.month()} +
         unsigned{found.day()};
}

/// Not the hour of "Oct 10:00".
std::optional<unsigned> read_day_of_month(HoursScanner& text) {
  const auto day = text.take_number(1, 31);
  const std::string_view rest = text.rest();
  const bool hour = rest.size() > 1 && rest[0] == ':' && std::isdigit(rest[1] & 0x7f) != 0;
  return hour ? std::nullopt : day;
}

DateSelector take_date(HoursScanner& text, bool ends_range) {
  DateSelector date{text.take_number(1970, latest_year).value_or(0)};
  if (date.year != 0 && text.rest().size() >= 6 && text.rest()[3] == '-' && text.take("-")) {
    date.month = text.take_number(1, 12).value_or(0);  // as 2026-05-01
    text.take("-");
  } else if (const auto month = text.take_name(month_names, 3)) {
    date.month = *month + 1;
  } else {
    date.easter = text.take("easter");
  }
  if (!date.easter) date.day = text.attempt(read_day_of_month).value_or(0);
  text.attempt([&](HoursScanner& rest) {
    DateSelector moved = date;
    if (date.day != 0 || date.easter) moved.towards = rest.take("+") ? 1 : rest.take("-") ? -1 : 0;
    const auto weekday = rest.take_name(weekday_names, 2);
    if (!weekday) return false;
    moved.weekday = chrono::weekday(*weekday + 1);
    if (moved.towards == 0) {
      if (date.day != 0 || date.month == 0 || !rest.take("[")) return false;
      const int sign = rest.take("-") ? -1 : 1;
      moved.nth = sign * static_cast<int>(rest.take_number(1, 5).value_or(0));
      if (moved.nth == 0 || !rest.take("]")) return false;
      // Outside a range, as in "Mar-Oct Su[1]", it is a selector of weekdays.
      HoursScanner ahead = rest;
      ahead.attempt(read_day_offset);
      if (!ends_range && !ahead.take_dash()) return false;
    }
    date = moved;
    return true;
  });
  date.offset = text.attempt(read_day_offset).value_or(0);
  return date;
}

/// Dates that move are listed for each year of some decades, since a timetable has no test for
/// them.
Condition moving_dates(const DateSelector& first, const DateSelector& last) {
  constexpr unsigned first_year = 2015;
  constexpr unsigned last_year = 2075;
  Condition any(false);
  for (unsigned year = first.year != 0 ? first.year : first_year;
       year <= (first.year != 0 ? first.year : last_year); ++year) {
    const unsigned from = date_in_year(first, year, false);
    const unsigned to = date_in_year(last, last.year != 0 ? last.year : year, true);
    any = any | Condition::dates(from, to < from ? date_in_year(last, year + 1, true) : to);
  }
  return any;
}

std::optional<Condition> read_dates(HoursScanner& text) {
  DateSelector first = take_date(text, false);
  if (first.month == 0 && !first.easter) return std::nullopt;
  DateSelector last = first;
  if (text.take_dash()) {
    last = take_date(text, first.day != 0 || first.moves());
  } else if (text.take("+")) {
    last = {first.year != 0 ? latest_year : 0, 12, 31};
  }
  if (last.month == 0 && !last.easter) {  // as "Dec 24-26", or "Dec 28-03" into the next month
    if (last.day == 0 || first.easter) return std::nullopt;
    last.month = last.day < first.day ? first.month % 12 + 1 : first.month;
  }
  if (first.moves() || last.moves()) return moving_dates(first, last);
  const unsigned from = 100 * first.month + std::max(first.day, 1U);
  const unsigned to = 100 * last.month + (last.day == 0 ? 31 : last.day);
  const unsigned new_years = to < from ? 1 : 0;
  if (first.year != 0 && last.year == 0) last.year = first.year + new_years;
  if (first.year == 0 && last.year != 0) first.year = last.year - new_years;
  return Condition::dates(per_year * first.year + from, per_year * last.year + to);
}

/// Reads "N", "N-M", "N-M/STEP" or "N+". `between(n, m)` is the condition for a range.
std::optional<Condition> read_numbers(HoursScanner& text, unsigned lowest, unsigned highest,
                                      auto between) {
  const auto first = text.take_number(lowest, highest);
  const auto last = text.take_dash() ? text.take_number(lowest, highest)
                    : text.take("+") ? highest
                                     : first;
  const auto step = text.take("/") ? text.take_number(1, 53) : 1;
  if (!first || !last || !step) return std::nullopt;
  if (*last < *first)
    return *step == 1 ? std::optional(between(*first, highest) | between(lowest, *last))
                      : std::nullopt;
  if (*step == 1) return between(*first, *last);
  Condition any(false);
  for (unsigned n = *first; n <= *last; n += *step) any = any | between(n, n);
  return any;
}

std::optional<Condition> read_years(HoursScanner& text) {
  return read_numbers(text, 1970, latest_year, [](unsigned first, unsigned last) {
    return Condition::dates(per_year * first + 101, per_year * last + 1231);
  });
}

std::optional<Condition> read_weeks(HoursScanner& text) {
  return read_numbers(text, 1, 53, [](unsigned first, unsigned last) {
    return Condition::test(Operation::weeks, first, last);
  });
}

/// Inside the brackets of "Su[1]" or "Su[-1]". The last Sunday is a week before a month's first.
std::optional<Condition> read_weeks_of_month(HoursScanner& text) {
  const auto weeks = [](unsigned first, unsigned last) {
    return Condition::dates(7 * first - 6, 7 * last);
  };
  if (!text.take("-")) return read_numbers(text, 1, 5, weeks);
  const auto from_end = text.take_number(1, 5);
  if (!from_end) return std::nullopt;
  const Condition nth = weeks(1, 1).later_by(-7 * static_cast<int>(*from_end));
  // Five weeks on, a month's last such day may be in the first week of the month after next.
  return *from_end == 5 ? nth & weeks(1, 1) : nth;
}

std::optional<Condition> read_weekday_or_holiday(HoursScanner& text) {
  constexpr auto holiday_names = std::to_array<std::string_view>({"ph", "sh"});
  if (const auto holiday = text.take_name(holiday_names, 2)) {
    return Condition::test(*holiday == 0 ? Operation::public_holiday : Operation::school_holiday)
        .later_by(text.attempt(read_day_offset).value_or(0));
  }
  const auto first = text.take_name(weekday_names, 2);
  if (first && text.take("[")) {
    const auto weeks = text.take_list(read_weeks_of_month);
    if (!weeks || !text.take("]")) return std::nullopt;
    return (Condition::weekdays(1U << *first) & *weeks)
        .later_by(text.attempt(read_day_offset).value_or(0));
  }
  const auto last = first && text.take_dash() ? text.take_name(weekday_names, 2) : first;
  if (!first || !last) return std::nullopt;
  unsigned days = 1U << *last;
  for (unsigned day = *first; day != *last; day = (day + 1) % 7) days |= 1U << day;
  return Condition::weekdays(days);
}

}  // namespace

std::optional<Condition> take_days(HoursScanner& text) {
  std::optional<Condition> all;
  const auto narrow = [&](const std::optional<Condition>& days) {
    if (days) all = all.value_or(Condition()) & *days;
    return days.has_value();
  };
  if (!narrow(text.take_list(read_dates)) && narrow(text.take_list(read_years))) {
    narrow(text.take_list(read_dates));
  }
  narrow(text.attempt([](HoursScanner& rest) {
    return rest.take("week") ? rest.take_list(read_weeks) : std::nullopt;
  }));
  text.take(":");
  // "SH Mo-Fr" means the weekdays that are in the school holidays. Mappers who write "Sa Su" mean
  // either, as with a comma.
  const bool holiday_first = text.rest().starts_with("ph") || text.rest().starts_with("sh");
  std::optional<Condition> weekdays = text.take_list(read_weekday_or_holiday);
  while (const auto more = text.take_list(read_weekday_or_holiday)) {
    weekdays = holiday_first ? *weekdays & *more : *weekdays | *more;
  }
  narrow(weekdays);
  text.take(":");
  return all;
}

}  // namespace edsger::preprocess
