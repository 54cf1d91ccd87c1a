#include "plugin/feeds/schedule.hpp"

#include <algorithm>

namespace edsger::plugin::feeds {
namespace {

Instant last_possible_end(const Validity& validity) {
  Instant last = validity.periods.empty() ? never : Instant();
  for (const Period& period : validity.periods) last = std::max(last, period.window.end);
  return std::min(last, validity.overall.end);
}

}  // namespace

std::vector<Report> Schedule::lay_out(const TimeZone& zone, Instant now,
                                      const HolidayTest& is_holiday) {
  namespace chrono = std::chrono;
  std::vector<Window> windows =
      validity.windows(validity.zone ? *validity.zone : zone, now, is_holiday);
  known_until = due = never;
  if (std::ranges::any_of(validity.periods, &Period::recurs) ||
      std::ranges::any_of(validity.exceptions, &Period::recurs)) {
    const auto today = chrono::floor<chrono::days>(std::max(now, validity.overall.start));
    known_until = today + chrono::days(Validity::horizon_days);
    due = today + chrono::days(1);
  }
  const std::size_t room = std::clamp<std::size_t>(
      max_reports / std::max<std::size_t>(places.size(), 1), 1, Validity::max_windows);
  if (windows.size() >= room) {
    windows.resize(room);
    known_until = std::min(known_until, windows.back().end);
    due = std::min(due, windows[(room - 1) / 2].end);
  }
  if (last_possible_end(validity) <= known_until) known_until = due = never;

  std::vector<Report> reports;
  for (const Window& window : windows) {
    for (const Report& place : places) {
      Report& report = reports.emplace_back(place);
      if (validity.has_gaps()) report.id += "@" + format_instant(window.start);
      if (window.start > Instant()) report.start = window.start;
      if (window.end < never) report.end = window.end;
    }
  }
  return reports;
}

}  // namespace edsger::plugin::feeds
