#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/base/calendar/holiday_files.hpp"
#include "src/base/calendar/occurrences.hpp"

// Which events of a calendar hold, and which of their days are holidays.

namespace edsger::calendar {
namespace {

/// The events with one UID.
struct Series {
  std::vector<Component*> events;
  std::vector<Component*> changes;  // to single occurrences
};

/// Of several versions of an event, only those with the highest SEQUENCE.
std::map<std::string, Series> newest_series(std::vector<Component>& events) {
  const auto identity = [](const Component& event) {
    return std::pair(event.uid, event.replaces ? event.replaces->time : WallTime::min());
  };
  std::map<std::pair<std::string, WallTime>, std::int64_t> newest;
  for (Component& event : events) {
    // No UID holds a line end.
    if (event.uid.empty()) event.uid = fmt::format("\n{}", event.line);
    std::int64_t& sequence = newest.try_emplace(identity(event), event.sequence).first->second;
    sequence = std::max(sequence, event.sequence);
  }
  std::map<std::string, Series> all;
  for (Component& event : events) {
    if (event.sequence < newest[identity(event)]) continue;
    Series& series = all[event.uid];
    (event.replaces ? series.changes : series.events).push_back(&event);
  }
  return all;
}

class HolidayFinder {
 public:
  HolidayFinder(const CalendarFile& file, std::string_view source, Holidays::Kind kind,
                const TimeZone& zone)
      : source_(source),
        kind_(kind),
        clocks_(file, zone, effort_),
        occurrences_(clocks_, effort_) {}

  void add(const Series& series) {
    const bool called_off =
        !series.events.empty() && std::ranges::all_of(series.events, &Component::is_void);
    if (called_off) return;
    bool changes_to_holidays = false;
    for (Component* change : series.changes) {
      if (!change->start && !change->fault) change->start = change->replaces;
      if (!change->is_school && !series.events.empty())
        change->is_school = series.events.front()->is_school;
      at_line_of(*change, [&] {
        if (!may_be_holiday(*change, change->replaces_later)) return;
        add(occurrences_.first_of(*change));
        changes_to_holidays = changes_to_holidays || change->replaces_later;
      });
    }
    for (const Component* event : series.events) {
      at_line_of(*event, [&] {
        if (!may_be_holiday(*event, changes_to_holidays || !event->added.empty())) return;
        for (const Occurrence& each : occurrences_.of(*event, series.changes)) add(each);
      });
    }
  }

  Holidays finish() { return std::move(holidays_); }

 private:
  [[noreturn]] void fail(std::size_t line, std::string_view what) const {
    throw Error(fmt::format("{}:{}: the event has {}", source_, line, what));
  }

  void at_line_of(const Component& event, auto work) const {
    try {
      work();
    } catch (const BadValue& fault) {
      fail(event.line, fault.what());
    }
  }

  /// The whole days from its start on, if that is at midnight by its own clock or one at home.
  std::optional<Holidays::Range> whole_days(const Occurrence& occurrence) {
    using std::chrono::days;
    // An end at 23:59 means the end of the day.
    const auto between = [](WallTime from, WallTime to) -> std::optional<Holidays::Range> {
      const Day first = std::chrono::floor<days>(from);
      const Day end = std::chrono::floor<days>(to + std::chrono::minutes(1));
      if (from - first >= std::chrono::minutes(1) || end <= first) return std::nullopt;
      return Holidays::Range{first, end - days(1)};
    };
    const Moment& start = occurrence.start;
    const Moment end{start.time + occurrence.length, start.zone};
    if (const auto own = between(start.time, end.time)) return own;
    if (occurrence.length < std::chrono::hours(22)) return std::nullopt;
    const auto from = clocks_.at_home(start);
    const auto to = clocks_.at_home(end);
    const auto on_the_map = between(from[0], to[0]);
    return on_the_map ? on_the_map : between(from[1], to[1]);
  }

  /// The faults of a meeting do not matter, and those of a holiday throw. `has_others` if some of
  /// its occurrences may be unlike the first.
  bool may_be_holiday(const Component& event, bool has_others) {
    if (event.is_void) return false;
    if (!event.start) {
      fail(event.fault ? event.fault->first : event.line,
           event.fault ? event.fault->second : "no DTSTART");
    }
    const bool is_holiday = whole_days(occurrences_.first_of(event)).has_value();
    if (is_holiday && event.fault) fail(event.fault->first, event.fault->second);
    return is_holiday || has_others;
  }

  void add(const Occurrence& occurrence) {
    const std::optional<Holidays::Range> days = whole_days(occurrence);
    if (!days || days->last < first_day || days->last >= end_day) return;
    holidays_.add(occurrence.is_school ? Holidays::Kind::school_holiday : kind_,
                  {std::max(days->first, first_day), days->last});
  }

  std::string_view source_;
  Holidays::Kind kind_;
  Effort effort_;
  Clocks clocks_;
  Occurrences occurrences_;
  Holidays holidays_;
};

}  // namespace
}  // namespace edsger::calendar

namespace edsger {

Holidays read_icalendar(std::string_view text, std::string_view source, Holidays::Kind kind,
                        const TimeZone& zone) {
  calendar::CalendarFile file = calendar::parse_calendar(text, source);
  calendar::HolidayFinder finder(file, source, kind, zone);
  for (const auto& [uid, series] : calendar::newest_series(file.events)) finder.add(series);
  return finder.finish();
}

}  // namespace edsger
