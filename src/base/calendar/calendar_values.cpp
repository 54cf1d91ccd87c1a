#include "src/base/calendar/calendar_values.hpp"

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <span>

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "src/base/calendar/libical.hpp"
#include "src/base/scanning.hpp"

namespace edsger::calendar {
namespace {

[[noreturn]] void refuse(std::string_view text, std::string_view rest) {
  constexpr std::size_t longest = 120;
  throw BadValue(fmt::format("'{}' for {}", valid_utf8(text.substr(0, longest)), rest));
}

/// One of a rule's lists, which has an end mark unless it is full.
std::vector<int> numbers_of(std::span<const short> list) {
  return {list.begin(), std::ranges::find(list, ICAL_RECURRENCE_ARRAY_MAX)};
}

std::chrono::weekday weekday_of(icalrecurrencetype_weekday day) {
  return std::chrono::weekday(static_cast<unsigned>(day - ICAL_SUNDAY_WEEKDAY));
}

/// Returns false if its steps are not whole days.
bool set_frequency(const icalrecurrencetype& parsed, Rule& rule) {
  constexpr std::array per_day{86'400, 1'440, 24};
  const bool whole_days = parsed.freq >= ICAL_DAILY_RECURRENCE;
  const int steps = whole_days ? 1 : per_day.at(parsed.freq);
  if (whole_days)
    rule.frequency = static_cast<Rule::Frequency>(parsed.freq - ICAL_DAILY_RECURRENCE);
  rule.interval = parsed.interval / steps;
  return parsed.interval % steps == 0;
}

}  // namespace

Moment parse_moment(std::string_view text, const std::string& zone) {
  // Some programs leave out the seconds, or add an offset. The time then counts as it is written.
  const std::size_t end = std::min(text.find_first_not_of("0123456789T"), text.size());
  std::string plain(text.substr(0, end));
  if (plain.size() == sizeof "20271225T0000" - 1) plain += "00";
  const icaltimetype time = EDSGER_ICAL(icaltime_from_string)(plain.c_str());
  const std::chrono::year_month_day date = std::chrono::year(time.year) / time.month / time.day;
  if (!date.ok() || time.hour > 24 || time.minute > 59 || time.second > 60)
    refuse(text, "a date; expected one such as 20271225");
  Moment moment{Day(date), "", time.is_date != 0};
  if (moment.is_date) return moment;
  moment.time += std::chrono::seconds(3600 * time.hour + 60 * time.minute + time.second);
  moment.zone = text.ends_with('Z') ? "UTC" : zone;
  return moment;
}

std::chrono::seconds parse_duration(std::string_view text) {
  constexpr std::size_t longest = 20;
  const icaldurationtype parsed =
      EDSGER_ICAL(icaldurationtype_from_string)(std::string(text.substr(0, longest)).c_str());
  if (text.size() > longest || EDSGER_ICAL(icaldurationtype_is_bad_duration)(parsed) != 0)
    refuse(text, "a duration; expected one such as P2D");
  namespace chrono = std::chrono;
  const chrono::seconds length = chrono::weeks(parsed.weeks) + chrono::days(parsed.days) +
                                 chrono::hours(parsed.hours) + chrono::minutes(parsed.minutes) +
                                 chrono::seconds(parsed.seconds);
  return parsed.is_neg != 0 ? -length : length;
}

Rule parse_rule(std::string_view text) {
  Rule rule;
  std::string parts;
  std::string spaceless(text);
  std::erase(spaceless, ' ');
  // Calendars in use have empty parts, and both UNTIL and COUNT, which libical refuses.
  for (std::string_view part : split(spaceless, ';')) {
    if (part.empty() || part.ends_with('=') || part == "INTERVAL=0") continue;
    if (skip(part, "UNTIL=")) {
      rule.until = parse_moment(part, "");
    } else {
      parts.append(part == "COUNT=0" ? "COUNT=1" : part).append(";");
    }
  }
  const icalrecurrencetype parsed = EDSGER_ICAL(icalrecurrencetype_from_string)(parts.c_str());
  const std::unique_ptr<char, decltype(&std::free)> scale(parsed.rscale, std::free);
  if (parsed.freq == ICAL_NO_RECURRENCE)
    refuse(text, "an RRULE; expected one such as FREQ=YEARLY;BYMONTH=5;BYDAY=-1MO");
  if ((scale && std::string_view(scale.get()) != "GREGORIAN") || parsed.skip != ICAL_SKIP_OMIT)
    refuse(text, "an RRULE, whose RSCALE or SKIP is not of RFC 5545; list its days as RDATE");
  if (!set_frequency(parsed, rule)) refuse(text, "an RRULE, which does not repeat by whole days");

  if (parsed.count > 0) rule.count = parsed.count;
  rule.week_start = weekday_of(parsed.week_start);
  rule.months = numbers_of(parsed.by_month);
  rule.weeks = numbers_of(parsed.by_week_no);
  rule.year_days = numbers_of(parsed.by_year_day);
  rule.month_days = numbers_of(parsed.by_month_day);
  rule.positions = numbers_of(parsed.by_set_pos);
  for (const int coded : numbers_of(parsed.by_day)) {
    const auto day = static_cast<short>(coded);
    rule.weekdays.push_back({weekday_of(EDSGER_ICAL(icalrecurrencetype_day_day_of_week)(day)),
                             EDSGER_ICAL(icalrecurrencetype_day_position)(day)});
  }
  rule.hours = numbers_of(parsed.by_hour);
  rule.minutes = numbers_of(parsed.by_minute);
  rule.seconds = numbers_of(parsed.by_second);
  return rule;
}

}  // namespace edsger::calendar
