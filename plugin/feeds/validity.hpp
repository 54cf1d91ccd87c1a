#pragma once

#include <bitset>
#include <optional>
#include <string_view>
#include <vector>

#include "edsger/base/time.hpp"

namespace edsger::plugin::feeds {

/// An unbroken time. It starts at Instant() if no start is known.
struct Window {
  Instant start;
  Instant end = never;
};

/// A time of day on the dataset's clock, unless it has an offset of its own.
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

  bool recurs() const { return !hours.empty() || days.any() || weeks.any() || months.any(); }

  Window window;
  std::vector<Hours> hours;
  std::bitset<7> days;   // from Monday
  std::bitset<5> weeks;  // of the month: days 1 to 7 are the first
  std::bitset<12> months;
};

/// When a record holds: within `overall`, in any of the periods, and in none of the exceptions.
struct Validity {
  /// Recurring periods are laid out this far ahead.
  static constexpr int horizon_days = 14;
  static constexpr std::size_t max_windows = 64;
  static constexpr std::size_t max_periods = 1000;

  /// The first windows that have not ended by `now`, in order and apart from each other.
  std::vector<Window> windows(const TimeZone& zone, Instant now) const;
  /// Whether there may be more than one.
  bool has_gaps() const {
    return periods.size() > 1 || !exceptions.empty() || (!periods.empty() && periods[0].recurs());
  }

  Window overall;
  std::vector<Period> periods;
  std::vector<Period> exceptions;
};

}  // namespace edsger::plugin::feeds
