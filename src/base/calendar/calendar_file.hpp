#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

// What an iCalendar file (RFC 5545) says of its events and time zones, before any rule is applied.

namespace edsger::calendar {

/// A reading of some clock, counted as if that were UTC.
using WallTime = std::chrono::sys_seconds;
using Day = std::chrono::sys_days;

/// Each time holds the name of its zone, so a longer name is cut.
inline constexpr std::size_t longest_zone_name = 200;

/// A DATE or a DATE-TIME.
struct Moment {
  WallTime time;
  std::string zone;  // its TZID or "UTC"; empty if it holds by any clock
  bool is_date = false;

  Day day() const { return std::chrono::floor<std::chrono::days>(time); }
  std::chrono::seconds time_of_day() const { return time - day(); }
};

/// An RRULE that repeats by whole days. In its lists a negative number counts from the end.
struct Rule {
  enum class Frequency : std::uint8_t { daily, weekly, monthly, yearly };
  struct Weekday {
    std::chrono::weekday day;
    int position;  // in the month or the year; 0 for all
  };

  Frequency frequency{};
  int interval = 1;
  std::optional<int> count;
  std::optional<Moment> until;
  std::chrono::weekday week_start;
  std::vector<int> months;
  std::vector<int> weeks;
  std::vector<int> year_days;
  std::vector<int> month_days;
  std::vector<Weekday> weekdays;
  std::vector<int> positions;  // among the days that the rest give in one period
  std::vector<int> hours;
  std::vector<int> minutes;
  std::vector<int> seconds;
};

/// A start, with its end if it has one of its own.
struct Period {
  Moment start;
  std::optional<Moment> end;
};

/// A VEVENT, or the STANDARD or DAYLIGHT of a VTIMEZONE.
struct Component {
  std::size_t line = 0;
  /// The line and the cause of its first fault, which matters only if it may be a holiday.
  std::optional<std::pair<std::size_t, std::string>> fault;

  std::optional<Moment> start;
  std::optional<Moment> end;
  std::optional<std::chrono::seconds> duration;
  std::vector<Rule> rules;
  std::vector<Period> added;
  std::vector<Moment> excepted;

  std::string uid;
  std::int64_t sequence = 0;
  /// The start in its series that it replaces, and whether it changes the later ones too.
  std::optional<Moment> replaces;
  bool replaces_later = false;
  bool is_void = false;           // cancelled, or no day off
  std::optional<bool> is_school;  // empty if it has no category

  std::chrono::seconds offset_before{0};
  std::chrono::seconds offset_after{0};
};

struct CalendarFile {
  std::vector<Component> events;
  /// The changes of each zone's clock.
  std::map<std::string, std::vector<Component>> zones;
  /// The zone in which it is meant to be shown, if it names one.
  std::string home_zone;
};

/// Throws Error, naming `source`, if the text ends inside an event.
CalendarFile parse_calendar(std::string_view text, std::string_view source);

/// Adds what an unfolded line says, or else notes its fault. `name` is in upper case.
void add_property(Component& component, std::string_view name, std::string_view line,
                  std::size_t number);

}  // namespace edsger::calendar
