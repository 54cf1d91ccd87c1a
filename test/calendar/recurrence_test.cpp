#include "src/base/calendar/recurrence.hpp"

#include <ctime>
#include <random>

#include <catch2/catch.hpp>
#include <fmt/format.h>

namespace edsger::test {
namespace {

using calendar::Rule;

/// A day's place in its week, month and year, by the C library. Weeks are those of ISO 8601.
struct PlainDay {
  explicit PlainDay(calendar::Day day) {
    const std::time_t seconds = calendar::WallTime(day).time_since_epoch().count();
    gmtime_r(&seconds, &date);
  }
  int field(const char* format) const {
    std::array<char, 16> text{};
    return std::strftime(text.data(), text.size(), format, &date) > 0 ? std::stoi(text.data()) : 0;
  }
  std::tm date{};
};

bool plainly_gives(const Rule& rule, calendar::Day day) {
  const PlainDay plain(day);
  // Whether `wanted` steps from one end of the span that a format names lead to the day.
  const auto is_nth = [&](int wanted, int step, const char* span) {
    const auto in_span = [&](int steps) {
      const std::chrono::days back(steps * step * (wanted > 0 ? 1 : -1));
      return PlainDay(day - back).field(span) == plain.field(span);
    };
    return in_span(std::abs(wanted) - 1) && !in_span(std::abs(wanted));
  };
  const auto any = [](const auto& list, auto fits) {
    return list.empty() || std::ranges::any_of(list, fits);
  };
  const bool in_year = rule.frequency == Rule::Frequency::yearly && rule.months.empty();
  return any(rule.months, [&](int n) { return n == plain.field("%m"); }) &&
         any(rule.weekdays,
             [&](const Rule::Weekday& each) {
               return std::cmp_equal(each.day.c_encoding(), plain.field("%w")) &&
                      (each.position == 0 || is_nth(each.position, 7, in_year ? "%Y" : "%Y%m"));
             }) &&
         any(rule.month_days, [&](int n) { return is_nth(n, 1, "%Y%m"); }) &&
         any(rule.year_days, [&](int n) { return is_nth(n, 1, "%Y"); }) &&
         any(rule.weeks, [&](int n) { return is_nth(n, 7, "%G"); });
}

std::vector<calendar::Day> plain_repeats(const Rule& rule, calendar::Day first,
                                         calendar::Day last) {
  constexpr std::array period_formats{"%Y%j", "%G%V", "%Y%m", "%Y"};
  const auto period_at = [&](calendar::Day day) {
    return PlainDay(day).field(period_formats.at(static_cast<std::size_t>(rule.frequency)));
  };
  std::map<int, std::vector<calendar::Day>> periods;
  constexpr std::chrono::days year(366);
  for (calendar::Day day = first - year; day <= last + year; day += std::chrono::days(1)) {
    if (period_at(day) < period_at(first)) continue;
    auto& days = periods[period_at(day)];
    if (plainly_gives(rule, day)) days.push_back(day);
  }
  std::vector<calendar::Day> repeats;
  int number = 0;
  for (const auto& [period, days] : periods) {
    if (number++ % rule.interval != 0) continue;
    for (int i = 0; i < std::ssize(days); ++i) {
      const bool chosen = rule.positions.empty() || std::ranges::count(rule.positions, i + 1) > 0 ||
                          std::ranges::count(rule.positions, i - std::ssize(days)) > 0;
      if (chosen && days[i] > first && days[i] <= last) repeats.push_back(days[i]);
    }
  }
  if (rule.count && std::ssize(repeats) >= *rule.count) repeats.resize(*rule.count - 1);
  return repeats;
}

}  // namespace

TEST_CASE("Random rules repeat as a plain walk over the C library's calendar says", "[calendar]") {
  std::mt19937 random(5545);
  const auto below = [&](int end) { return static_cast<int>(random() % end); };
  const auto either_end = [&](int most) { return (below(most) + 1) * (below(3) == 0 ? -1 : 1); };
  constexpr std::array frequencies{"DAILY", "WEEKLY", "MONTHLY", "YEARLY", "YEARLY"};
  constexpr std::array weekdays{"MO", "TU", "WE", "TH", "FR", "SA", "SU"};
  std::size_t with_repeats = 0;
  for (int round = 0; round < 150; ++round) {
    const int frequency = below(5);
    std::string text = fmt::format("FREQ={};INTERVAL={}", frequencies.at(frequency), below(3) + 1);
    const int kind = below(frequency < 3 ? 3 : 5);
    if (kind == 0) text += fmt::format(";BYMONTHDAY={},{}", either_end(31), either_end(31));
    if (kind == 1 && frequency >= 2)
      text += fmt::format(";BYDAY={}{}", either_end(5), weekdays.at(below(7)));
    else if (kind == 4)
      text += fmt::format(";BYYEARDAY={},{}", either_end(366), either_end(366));
    else if (kind > 0)
      text += fmt::format(";BYDAY={},{}", weekdays.at(below(7)), weekdays.at(below(7)));
    if (kind == 3) text += fmt::format(";BYWEEKNO={},{},53", either_end(53), either_end(1));
    if (below(3) == 0) text += fmt::format(";BYMONTH={},{}", below(12) + 1, below(12) + 1);
    if (below(3) == 0) text += fmt::format(";BYSETPOS={}", either_end(2));
    if (below(4) == 0) text += fmt::format(";COUNT={}", below(9) + 1);

    const calendar::Day first(std::chrono::days(18'000 + below(5000)));
    const calendar::Day last = first + std::chrono::days(1500);
    CAPTURE(text, first.time_since_epoch().count());
    const Rule rule = calendar::parse_rule(text);
    calendar::Effort effort;
    const auto repeats = calendar::repeats_of(rule, first, last, effort);
    CHECK(repeats == plain_repeats(rule, first, last));
    with_repeats += repeats.empty() ? 0 : 1;
  }
  CHECK(with_repeats > 100);
}

}  // namespace edsger::test
