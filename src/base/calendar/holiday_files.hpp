#pragma once

#include <optional>
#include <string_view>

#include "edsger/base/holidays.hpp"
#include "edsger/base/time.hpp"

// The readers of holidays. `source` names the text in messages, and `kind` is that of the days for
// which the text does not say. They throw Error.

namespace edsger {

/// Holidays::read for a place with that clock, by which a calendar's times may be whole days.
Holidays read_holidays(std::span<const std::string> sources, const TimeZone& zone);

/// A date or a range of dates on each line, among other cells. With `in_place` the text was typed
/// as an argument, and each date stands for itself.
Holidays read_date_list(std::string_view text, std::string_view source, Holidays::Kind kind,
                        bool in_place);

/// The events of RFC 5545 that last whole days, by their own clock or by that of `zone`.
Holidays read_icalendar(std::string_view text, std::string_view source, Holidays::Kind kind,
                        const TimeZone& zone);

/// Empty if there is no such day between the years 1970 and 2199.
inline std::optional<Holidays::Day> calendar_day(std::int64_t year, std::int64_t month,
                                                 std::int64_t day) {
  if (year < 1970 || year > 2199 || month < 1 || month > 12 || day < 1 || day > 31) return {};
  const std::chrono::year_month_day date =
      std::chrono::year(static_cast<int>(year)) / static_cast<int>(month) / static_cast<int>(day);
  return date.ok() ? std::optional(Holidays::Day(date)) : std::nullopt;
}

}  // namespace edsger
