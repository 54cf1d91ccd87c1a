#include "src/base/calendar/recurrence.hpp"

#include <algorithm>

// Each day of each period is tested against the rule. The iterator of libical 3.0 is not used: it
// gives wrong days for BYWEEKNO, for BYSETPOS in weeks, and for BYMONTHDAY in years and days, and
// searches for thousands of years if a rule gives none.

namespace edsger::calendar {
namespace {

namespace chrono = std::chrono;
using Frequency = Rule::Frequency;

/// The days from `first` to before `end`.
struct Days {
  Day first;
  Day end;

  /// Whether a day is in the nth run of `step` days, counted from the end if that is negative.
  bool has_at(int position, Day day, int step = 1) const {
    return position > 0 ? (day - first).count() / step + 1 == position
                        : ((end - day).count() - 1) / step + 1 == -position;
  }
};

Days days_of(chrono::year year) {
  return {year / 1 / 1, (year + chrono::years(1)) / 1 / 1};
}

Days days_of(chrono::year_month month) {
  return {month / 1, (month + chrono::months(1)) / 1};
}

chrono::year_month month_of(Day day) {
  const chrono::year_month_day date(day);
  return date.year() / date.month();
}

Day start_of_week(Day day, const Rule& rule) {
  return day - (chrono::weekday(day) - rule.week_start);
}

/// The weeks of the year that a day's week belongs to, which is the one with four of its days.
Days weeks_round(Day day, const Rule& rule) {
  const Days year = days_of(month_of(start_of_week(day, rule) + chrono::days(3)).year());
  return {start_of_week(year.first + chrono::days(3), rule),
          start_of_week(year.end + chrono::days(3), rule)};
}

template <class Item>
bool allows(const std::vector<Item>& list, auto fits) {
  return list.empty() || std::ranges::any_of(list, fits);
}

bool gives(const Rule& rule, Day day, chrono::year_month month) {
  const bool counts_in_year = rule.frequency == Frequency::yearly && rule.months.empty();
  const auto is_weekday = [&](const Rule::Weekday& wanted) {
    if (wanted.day != chrono::weekday(day)) return false;
    return wanted.position == 0 || (counts_in_year ? days_of(month.year()) : days_of(month))
                                       .has_at(wanted.position, day, 7);
  };
  return allows(rule.weekdays, is_weekday) &&
         allows(rule.month_days, [&](int n) { return days_of(month).has_at(n, day); }) &&
         allows(rule.year_days, [&](int n) { return days_of(month.year()).has_at(n, day); }) &&
         allows(rule.weeks, [&](int n) { return weeks_round(day, rule).has_at(n, day, 7); });
}

/// What a rule does not say is as on its first day.
void complete(Rule& rule, Day first) {
  if (!rule.weekdays.empty() || !rule.month_days.empty() || !rule.year_days.empty()) return;
  const chrono::year_month_day date(first);
  if (rule.frequency == Frequency::weekly || !rule.weeks.empty()) {
    rule.weekdays = {{chrono::weekday(first), 0}};
  } else if (rule.frequency != Frequency::daily) {
    rule.month_days = {static_cast<int>(unsigned{date.day()})};
    if (rule.frequency == Frequency::yearly && rule.months.empty())
      rule.months = {static_cast<int>(unsigned{date.month()})};
  }
}

/// The year, month, week or day that lies `later` of them after the one with `first`.
Days period_of(const Rule& rule, Day first, int later) {
  if (rule.frequency == Frequency::yearly) {
    // A later year is past the end of all calendars, and might not fit its type.
    return days_of(month_of(first).year() + chrono::years(std::min(later, 10'000)));
  }
  if (rule.frequency == Frequency::monthly) return days_of(month_of(first) + chrono::months(later));
  const bool weekly = rule.frequency == Frequency::weekly;
  const chrono::days length(weekly ? 7 : 1);
  const Day start = (weekly ? start_of_week(first, rule) : first) + later * length;
  return {start, start + length};
}

std::vector<Day> days_given(const Rule& rule, Days period, Effort& effort) {
  const std::size_t tests = rule.weekdays.size() + rule.month_days.size() + rule.year_days.size() +
                            rule.weeks.size() + rule.positions.size();
  effort.spend(1 + tests);
  std::vector<Day> days;
  for (Day day = period.first; day < period.end;) {
    const chrono::year_month month = month_of(day);
    const Day end = std::min(period.end, days_of(month).end);
    if (!allows(rule.months, [&](int n) { return chrono::month(n) == month.month(); })) day = end;
    effort.spend(static_cast<std::size_t>((end - day).count()) * (1 + tests / 2));
    for (; day < end; day += chrono::days(1)) {
      if (gives(rule, day, month)) days.push_back(day);
    }
  }
  if (rule.positions.empty()) return days;
  std::vector<Day> chosen;
  for (std::ptrdiff_t i = 0; i < std::ssize(days); ++i) {
    if (allows(rule.positions, [&](int n) { return n == i + 1 || n == i - std::ssize(days); }))
      chosen.push_back(days[static_cast<std::size_t>(i)]);
  }
  return chosen;
}

}  // namespace

std::vector<Day> repeats_of(Rule rule, Day first, Day last, Effort& effort) {
  complete(rule, first);
  std::vector<Day> repeats;
  for (int later = 0;; later += rule.interval) {
    const Days period = period_of(rule, first, later);
    if (period.first > last) return repeats;
    for (const Day day : days_given(rule, period, effort)) {
      // The first day counts as one, whether the rule gives it or not.
      if (day > last || std::ssize(repeats) + 1 == rule.count) return repeats;
      if (day > first) repeats.push_back(day);
    }
  }
}

}  // namespace edsger::calendar
