#include "plugin/feeds/validity.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::plugin::feeds {
namespace {

namespace chrono = std::chrono;
using Windows = std::vector<Window>;

/// "7:30" or "07:30:15.5", up to 24:00.
std::optional<Seconds> parse_clock(std::string_view text) {
  const auto fields = split(text, ':');
  if (fields.size() < 2 || fields.size() > 3) return std::nullopt;
  double total = 0;
  double unit = 3600;
  for (const std::string_view field : fields) {
    const double count = parse_number(field).value_or(-1);
    if (count < 0 || count >= 60) return std::nullopt;
    total += count * unit;
    unit /= 60;
  }
  return total <= 86'400 ? std::optional(Seconds(std::round(total))) : std::nullopt;
}

Instant instant_of(chrono::sys_days day, const TimeOfDay& time, const TimeZone& zone) {
  const Instant local = day + time.since_midnight;
  return time.from_utc ? local - *time.from_utc : from_local_time(local, zone);
}

bool is_special(Period::Special special, chrono::sys_days day, const HolidayTest& is_holiday) {
  using Special = Period::Special;
  if (special == Special::none) return true;
  if (special == Special::other || !is_holiday) return false;
  if (special == Special::holiday) return is_holiday(day);
  return is_holiday(day + chrono::days(special == Special::before_holiday ? 1 : -1));
}

bool falls_on(const Period& period, chrono::sys_days day) {
  const chrono::year_month_day date(day);
  const unsigned weekday = chrono::weekday(day).iso_encoding() - 1;
  const unsigned before = static_cast<unsigned>(date.day()) - 1;  // days of its month
  const unsigned after =
      static_cast<unsigned>((date.year() / date.month() / chrono::last).day()) - 1 - before;
  const auto in_week = [](const auto& set, unsigned index, bool last) {
    return set.none() || set[index] || (last && set[set.size() - 1]);
  };
  const auto among = [](const auto& set, unsigned index) { return set.none() || set[index]; };
  return among(period.days, weekday) && among(period.dates, before) &&
         in_week(period.weeks, before / 7, after < 7) &&
         in_week(period.calendar_weeks, (before + 6 - weekday) / 7, weekday + after < 7) &&
         among(period.months, static_cast<unsigned>(date.month()) - 1);
}

Window overlap(Window a, Window b) {
  return {std::max(a.start, b.start), std::min(a.end, b.end)};
}

/// In order, with those that touch joined and the empty ones left out.
Windows tidy(Windows windows) {
  std::ranges::sort(windows, {}, &Window::start);
  Windows joined;
  for (const Window& window : windows) {
    if (window.start >= window.end) continue;
    if (joined.empty() || joined.back().end < window.start) joined.push_back(window);
    joined.back().end = std::max(joined.back().end, window.end);
  }
  return joined;
}

/// Lays the periods out from the day before `from` up to the horizon.
Windows lay_out(const std::vector<Period>& periods, const TimeZone& zone,
                const HolidayTest& is_holiday, Instant from,
                const std::set<chrono::sys_days>& lifted = {}) {
  static const std::vector<Period::Hours> all_day{{{Seconds(0)}, {Seconds(0)}}};
  Windows windows;
  for (const Period& period : periods) {
    if (!period.recurs()) windows.push_back(period.window);
    for (int ahead = -2; period.recurs() && ahead <= Validity::horizon_days; ++ahead) {
      const auto day = chrono::floor<chrono::days>(from) + chrono::days(ahead);
      if (!falls_on(period, day) || !is_special(period.special, day, is_holiday) ||
          lifted.contains(day))
        continue;
      for (const auto& [start, end] : period.hours.empty() ? all_day : period.hours) {
        const auto last_day = day + chrono::days(end.since_midnight <= start.since_midnight);
        windows.push_back(overlap(period.window,
                                  {instant_of(day, start, zone), instant_of(last_day, end, zone)}));
      }
    }
  }
  return tidy(std::move(windows));
}

}  // namespace

Instant from_local_time(Instant local, const TimeZone& zone) {
  return local - zone.offset_at(local - zone.offset_at(local).from_utc).from_utc;
}

TimeOfDay TimeOfDay::parse(std::string_view text) {
  text = trim(text);
  const std::size_t zone = std::min(text.find_first_of("Zz+-"), text.size());
  const std::string_view suffix = text.substr(zone);
  const auto time = parse_clock(text.substr(0, zone));
  std::optional<Seconds> offset;
  if (suffix == "Z" || suffix == "z") offset = Seconds(0);
  if (suffix.starts_with('+') || suffix.starts_with('-')) offset = parse_clock(suffix.substr(1));
  if (!time || (!suffix.empty() && !offset)) {
    throw Error(fmt::format("'{:.40}' is not a time of day, such as 22:00", text));
  }
  if (offset && suffix.starts_with('-')) offset = -*offset;
  return {*time, offset};
}

std::vector<Window> Validity::windows(const TimeZone& clock, Instant now,
                                      const HolidayTest& is_holiday) const {
  const Instant from = std::max(now, overall.start);
  const Windows gaps = lay_out(exceptions, clock, is_holiday, from);
  auto gap = gaps.begin();
  Windows found;
  const auto keep = [&](Window window) {
    if (window.end > std::max(now, window.start) && found.size() < max_windows) {
      found.push_back(window);
    }
  };
  for (Window window : periods.empty() ? Windows{overall}
                                       : lay_out(periods, clock, is_holiday, from, lifted_days)) {
    window = overlap(window, overall);
    if (std::ranges::any_of(exceptions, &Period::recurs)) {
      // Beyond the horizon the exceptions are not known.
      window = overlap(window,
                       {Instant(), chrono::floor<chrono::days>(from) + chrono::days(horizon_days)});
    }
    for (; gap != gaps.end() && gap->start < window.end; ++gap) {
      keep({window.start, gap->start});
      window.start = std::max(window.start, gap->end);
      if (gap->end > window.end) break;
    }
    keep(window);
  }
  return found;
}

}  // namespace edsger::plugin::feeds
