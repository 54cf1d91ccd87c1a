#include "plugin/feeds/formats/open511_schedule.hpp"

#include <fmt/core.h>

#include "plugin/feeds/fields.hpp"

namespace edsger::plugin::feeds {
namespace {

constexpr Seconds one_day = std::chrono::days(1);

/// "2014-09-01T21:00/2014-09-02T08:00", with or without its end.
Period read_interval(const std::string& text, const TimeZone& zone) {
  const std::vector<std::string_view> ends = split(text, '/');
  if (ends.size() != 2) throw Error(fmt::format("interval '{:.60}': expected START/END", text));
  return {read_window(ends[0], ends[1], zone)};
}

/// The schema has no 24:00, and the reference implementation ends a whole day at 23:59.
Period::Hours to_end_of_day(Period::Hours hours) {
  if (hours.end.since_midnight == one_day - std::chrono::minutes(1))
    hours.end.since_midnight = one_day;
  return hours;
}

/// From the start of a day to the end of another on the zone's clock, both so much later.
Window read_days(std::string_view first, std::string_view last, const TimeZone& zone,
                 Seconds later = Seconds(0)) {
  Window window = read_window(first, last, zone);
  const auto shifted = [&](Instant time) {
    return from_local_time(time + zone.offset_at(time).from_utc + later, zone);
  };
  if (window.start > Instant()) window.start = shifted(window.start);
  if (window.end < never) window.end = shifted(window.end);
  return window;
}

Period read_recurring(Node schedule, const TimeZone& zone, Record& record) {
  Period period;
  Seconds past_midnight(0);
  if (schedule["daily_start_time"] || schedule["daily_end_time"]) {
    const auto [start, end] = to_end_of_day({TimeOfDay::parse(schedule.text_of("daily_start_time")),
                                             TimeOfDay::parse(schedule.text_of("daily_end_time"))});
    if (end.since_midnight - start.since_midnight < one_day) period.hours = {{start, end}};
    // Hours belong to the day on which they start.
    if (end.since_midnight <= start.since_midnight) past_midnight = end.since_midnight;
  }
  period.window =
      read_days(schedule.text_of("start_date"), schedule.text_of("end_date"), zone, past_midnight);
  for (const Node day : schedule["days"].children()) {
    const double number = read_number("day", day.text(), 1, 7).value_or(1);  // Monday is 1
    period.days.set(static_cast<std::size_t>(number) - 1);
  }
  if (period.days.all()) period.days.reset();
  schedule.report_unknown("start_date end_date daily_start_time daily_end_time days", record);
  return period;
}

/// Takes a day out of the periods that run through it unbroken.
void cut_out(Window day, std::vector<Period>& periods) {
  std::vector<Period> rests;
  for (Period& period : periods) {
    Window& window = period.window;
    if (period.recurs() || window.end <= day.start || window.start >= day.end) continue;
    if (window.end > day.end) rests.push_back({{day.end, window.end}});
    window.end = std::max(window.start, day.start);
  }
  periods.insert(periods.end(), rests.begin(), rests.end());
  if (periods.size() > 2 * Validity::max_periods) throw Error("it has too many periods");
}

/// "2014-09-15" lifts all that starts on that day. "2014-09-15 09:00-13:00" puts those hours in its
/// place, which are added to `own`.
void read_exception(std::string_view text, const TimeZone& zone, Validity& validity,
                    std::vector<Period>& own) {
  const std::string_view date = text.substr(0, text.find(' '));
  const Window day = read_window(date, date, TimeZone("UTC"));
  if (day.end - day.start != one_day)
    throw Error(fmt::format("exception '{:.60}': expected a date", text));
  const auto at = [&](Seconds time) { return from_local_time(day.start + time, zone); };
  validity.lifted_days.insert(std::chrono::floor<std::chrono::days>(day.start));
  cut_out({at(Seconds(0)), at(one_day)}, validity.periods);
  for (const Period::Hours& hours : read_hours(text.substr(date.size()))) {
    const Seconds start = hours.start.since_midnight;
    const Seconds end = to_end_of_day(hours).end.since_midnight;
    own.push_back({{at(start), at(end <= start ? end + one_day : end)}});
  }
  if (own.size() > 2 * Validity::max_periods) throw Error("it has too many periods");
}

}  // namespace

void read_open511_schedule(Node event, const TimeZone& zone, Record& record) {
  Validity& validity = record.validity;
  if (const std::string name = event.text_of("timezone"); !name.empty())
    validity.zone.emplace(name);
  const TimeZone& local = validity.zone ? *validity.zone : zone;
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
  std::vector<Period> own;
  for (const Node exception : items("exceptions"))
    read_exception(exception.text(), local, validity, own);
  validity.periods.insert(validity.periods.end(), own.begin(), own.end());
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
