#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "edsger/base/time.hpp"

namespace edsger {

/// How a date that does not start with a year of four digits is read.
enum class DateOrder : std::uint8_t { day_first, month_first, year_first };
inline constexpr auto date_order_names = std::to_array<std::string_view>({"dmy", "mdy", "ymd"});

/// Unix seconds, or thousandths, millionths or billionths of them, from 1990 to 2096. No unit then
/// passes for another, or for the digits of a date and a time.
std::optional<Instant> unix_time_in_any_unit(double number);

/// A time as a person or a spreadsheet wrote it.
class WrittenTime {
 public:
  /// Takes ISO 8601, dates in numbers or with English months, a clock of 12 or 24 hours, Unix
  /// time in any unit, and a spreadsheet's count of days.
  static std::optional<WrittenTime> parse(std::string_view text);

  /// Whether it is a date in that order.
  bool fits(DateOrder order) const { return day(order).has_value(); }
  /// Whether it is one date with the day first, and another with the month first.
  bool ambiguous() const;
  bool has_offset() const { return offset_.has_value(); }

  /// With no offset of its own it is in `zone`. Of an hour that the clocks repeat, it is the first
  /// pass that is later than `after`.
  std::optional<Instant> instant(DateOrder order, const TimeZone& zone, Instant after = {}) const;

 private:
  static std::optional<WrittenTime> from_number(double number);
  bool read_date(std::string_view& text);
  bool read_clock(std::string_view text);
  /// Since 1970.
  std::optional<Seconds> day(DateOrder order) const;

  std::array<int, 3> date_{1970, 1, 1};  // as written
  std::optional<DateOrder> order_;       // if the spelling shows it
  Seconds clock_{0};
  std::optional<Seconds> offset_;
};

}  // namespace edsger
