#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "edsger/base/holidays.hpp"
#include "edsger/base/units.hpp"

namespace date {
class time_zone;
}

namespace edsger {

/// Reads Unix seconds, or ISO 8601 with `Z` or an offset, between the years 1970 and 2200.
/// A time with no offset is ambiguous, and gives nothing.
std::optional<Instant> parse_instant(std::string_view text);

/// What parse_instant accepts, for messages.
inline constexpr std::string_view instant_forms =
    "Unix seconds, or ISO 8601 with Z or an offset, such as 2026-06-21T17:30:00+02:00";

/// ISO 8601 in UTC, to the second.
std::string format_instant(Instant instant);

/// The time of day: the system's, or one that stands still.
class Clock {
 public:
  Clock() = default;
  explicit Clock(Instant fixed) : fixed_(fixed) {}

  Instant now() const { return fixed_ ? *fixed_ : Instant(std::chrono::system_clock::now()); }
  bool is_fixed() const { return fixed_.has_value(); }

 private:
  std::optional<Instant> fixed_;
};

/// A zone of the system's time zone database, with its daylight saving, and the holidays that are
/// kept there.
class TimeZone {
 public:
  struct Offset {
    Seconds from_utc;
    Instant until;
  };

  /// Takes a name such as "Europe/Amsterdam". Throws Error if it is unknown.
  explicit TimeZone(const std::string& name);
  TimeZone(const std::string& name, Holidays holidays);

  Offset offset_at(Instant instant) const;
  const Holidays& holidays() const { return holidays_; }

 private:
  class YearlyRule;

  const date::time_zone* zone_ = nullptr;  // null for UTC, which needs no database
  /// For the years after the last change that the database lists. Null if the clock stays as it is.
  std::shared_ptr<const YearlyRule> later_;
  Holidays holidays_;
};

}  // namespace edsger
