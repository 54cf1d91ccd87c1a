#pragma once

#include <bitset>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "edsger/base/time.hpp"

namespace edsger::plugin::feeds {

/// An unbroken time. It starts at Instant() if no start is known.
struct Window {
  Instant start;
  Instant end = never;
};

/// The instant at which a zone's clocks show a time, which is given as if it were in UTC.
Instant from_local_time(Instant local, const TimeZone& zone);

/// A zone that can be stored.
struct NamedZone : TimeZone {
  explicit NamedZone(const std::string& its_name) : TimeZone(its_name), name(its_name) {}

  std::string name;
};

/// Whether a date is a public holiday.
using HolidayTest = std::function<bool(std::chrono::sys_days)>;

/// A time of day on the local clock, unless it has an offset of its own.
struct TimeOfDay {
  /// Reads "22:00", "22:00:00" or "22:00:00+02:00". Throws Error.
  static TimeOfDay parse(std::string_view text);

  Seconds since_midnight;
  std::optional<Seconds> from_utc;
};

/// A window, or those parts of it that recur. An empty list or set does not restrict.
struct Period {
  /// Hours that end no later than they start run into the next day.
  struct Hours {
    TimeOfDay start;
    TimeOfDay end;
  };

  /// Days that only a calendar can tell. None tells the `other` ones, such as market days.
  enum class Special : std::uint8_t { none, holiday, before_holiday, after_holiday, other };
  static constexpr std::size_t max_hours = 48;

  bool recurs() const {
    return !hours.empty() || days.any() || weeks.any() || months.any() || calendar_weeks.any() ||
           dates.any() || special != Special::none;
  }

  Window window;
  std::vector<Hours> hours;
  std::bitset<7> days;  // from Monday
  /// Of the month: days 1 to 7 are the first. The highest bit is for its last seven days.
  std::bitset<6> weeks;
  std::bitset<12> months;
  /// The same for weeks that start on Monday, from the one that has the month's first day.
  std::bitset<7> calendar_weeks;
  std::bitset<31> dates;  // of the month
  Special special = Special::none;
};

/// When a record holds: within `overall`, in any of the periods, and in none of the exceptions.
struct Validity {
  /// Recurring periods are laid out this far from the start of today: a day for today itself, 31
  /// for the latest departure that is planned, and one for that trip.
  static constexpr int horizon_days = 33;
  static constexpr std::size_t max_windows = 256;
  static constexpr std::size_t max_periods = 1000;

  /// The first windows that have not ended by `now`, in order and apart from each other.
  std::vector<Window> windows(const TimeZone& clock, Instant now,
                              const HolidayTest& is_holiday = {}) const;
  /// Whether there may be more than one.
  bool has_gaps() const {
    return periods.size() > 1 || !exceptions.empty() || (!periods.empty() && periods[0].recurs());
  }

  Window overall;
  std::vector<Period> periods;
  std::vector<Period> exceptions;
  /// Dates on which no period recurs. Hours that have begun the day before run on.
  std::set<std::chrono::sys_days> lifted_days;
  /// Of its recurring hours, if the record or its source has one of its own.
  std::optional<NamedZone> zone;
};

}  // namespace edsger::plugin::feeds
