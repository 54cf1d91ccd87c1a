#include "plugin/feeds/formats/open511_schedule.hpp"

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"

namespace edsger::plugin::feeds {
namespace {

/// "2014-09-01T21:00/2014-09-02T08:00", with or without its end.
Period read_interval(const std::string& text, const TimeZone& zone) {
  const std::vector<std::string_view> ends = split(text, '/');
  if (ends.size() != 2) throw Error(fmt::format("interval '{:.60}': expected START/END", text));
  return {read_window(ends[0], ends[1], zone)};
}

/// Makes a period hold for the hours that start on the days of its window, also past midnight.
void fit_window_to_hours(Period& period) {
  if (period.hours.size() != 1) return;
  const auto& [start, end] = period.hours.front();
  if (end.since_midnight > start.since_midnight) return;
  if (period.window.start > Instant()) period.window.start += end.since_midnight;
  period.window.end += end.since_midnight;
}

Period read_recurring(Node schedule, const TimeZone& zone, Record& record) {
  Period period{read_window(schedule.text_of("start_date"), schedule.text_of("end_date"), zone)};
  if (schedule["daily_start_time"] || schedule["daily_end_time"]) {
    period.hours.push_back({TimeOfDay::parse(schedule.text_of("daily_start_time")),
                            TimeOfDay::parse(schedule.text_of("daily_end_time"))});
  }
  for (const Node day : schedule["days"].children()) {
    const double number = read_number("day", day.text(), 1, 7).value_or(1);  // Monday is 1
    period.days.set(static_cast<std::size_t>(number) - 1);
  }
  fit_window_to_hours(period);
  schedule.report_unknown("start_date end_date daily_start_time daily_end_time days", record);
  return period;
}

/// "2014-09-15" lifts that day, and "2014-09-15 09:00-13:00" makes those its only hours.
void read_exception(std::string_view text, const TimeZone& zone, Validity& validity) {
  const std::string_view date = text.substr(0, text.find(' '));
  const Window day = read_window(date, date, zone);
  if (day.end == never) throw Error(fmt::format("exception '{:.60}': expected a date", text));
  const auto at = [&](const TimeOfDay& time, int days_later) {
    const Instant midnight =
        read_window(date, "", TimeZone("UTC")).start + std::chrono::days(days_later);
    return from_local_time(midnight + time.since_midnight, zone);
  };
  std::vector<Window> kept;
  for (const auto& [start, end] : read_hours(text.substr(date.size()))) {
    kept.push_back({at(start, 0), at(end, end.since_midnight <= start.since_midnight ? 1 : 0)});
  }
  std::ranges::sort(kept, {}, &Window::start);
  Instant from = day.start;
  for (const Window& window : kept) {
    validity.exceptions.push_back({{from, window.start}});
    validity.periods.push_back({window});
    from = std::max(from, window.end);
  }
  validity.exceptions.push_back({{from, day.end}});
}

}  // namespace

void read_open511_schedule(Node event, const TimeZone& zone, Record& record) {
  Validity& validity = record.validity;
  if (const std::string name = event.text_of("timezone"); !name.empty())
    validity.zone.emplace(name);
  const TimeZone local = validity.zone.value_or(zone);
  const Node schedule = event["schedule"];
  const auto items = [&](std::string_view name) {
    std::vector<Node> found = schedule[name].children();
    if (found.size() > Validity::max_periods) throw Error("it has too many periods");
    return found;
  };
  for (const Node interval : items("intervals")) {
    // Its descriptions show this: 03:00 on 3 August is "Aug 2 at 8:00 PM PDT".
    const bool in_utc = record.id.starts_with("drivebc.ca/");
    if (in_utc) record.note("DriveBC gives its intervals in UTC, and not in local time");
    validity.periods.push_back(read_interval(interval.text(), in_utc ? TimeZone("UTC") : local));
  }
  for (const Node days : items("recurring_schedules")) {
    validity.periods.push_back(read_recurring(days, local, record));
  }
  if (validity.periods.empty() && !items("exceptions").empty()) validity.periods.emplace_back();
  for (const Node exception : items("exceptions"))
    read_exception(exception.text(), local, validity);
  schedule.report_unknown("intervals recurring_schedules exceptions", record);
  if (validity.periods.empty()) return;
  validity.overall = {
      std::ranges::min(validity.periods, {}, [](const Period& one) { return one.window.start; })
          .window.start,
      std::ranges::max(validity.periods, {}, [](const Period& one) {
        return one.window.end;
      }).window.end};
}

}  // namespace edsger::plugin::feeds
