#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "edsger/base/time.hpp"

namespace edsger {

/// How a date that does not start with a year of four digits is read.
enum class DateOrder : std::uint8_t { day_first, month_first, year_first };
inline constexpr auto date_order_names = std::to_array<std::string_view>({"dmy", "mdy", "ymd"});

/// Unix seconds, or thousandths, millionths or billionths of them, from 1990 to 2096. No unit then
/// passes for another, or for the digits of a date and a time.
std::optional<Instant> unix_time_in_any_unit(double number);

/// What a column's name such as "Time (UTC+1)" says of its times.
std::optional<Seconds> offset_in_name(std::string_view name);

/// A time as it stands in a table.
struct TimeCell {
  /// With its date, for a message.
  std::string whole() const {
    return date.empty() ? std::string(text) : std::string(date).append(" ").append(text);
  }

  std::string_view text;
  /// From a column of its own. It counts if the text is only a clock.
  std::string_view date;
  /// It counts if the text has none.
  std::optional<Seconds> offset;
  std::size_t line = 0;
};

/// A time as a person or a spreadsheet wrote it.
class WrittenTime {
 public:
  /// Takes ISO 8601, dates in numbers or with English months, a clock of 12 or 24 hours, Unix
  /// time in any unit, a spreadsheet's count of days, and a logger's six digits for each of the
  /// date and the clock.
  static std::optional<WrittenTime> parse(std::string_view text);
  /// The same for a cell that is known to hold a date, which may thus be six digits alone.
  static std::optional<WrittenTime> parse_date(std::string_view text);

  /// On the same date. Empty if the text is no clock, or if this is a Unix time.
  std::optional<WrittenTime> at_clock(std::string_view text) const;
  WrittenTime a_day_later() const;
  /// Unless it has one of its own.
  void assume_offset(Seconds offset) { offset_ = offset_.value_or(offset); }

  /// The midnight of its date in that order, since 1970. Empty if there is no such date.
  std::optional<Seconds> day(DateOrder order) const;
  /// Whether the spelling leaves only one order.
  bool shows_order() const { return order_.has_value(); }
  /// Whether the date is six digits.
  bool is_packed() const { return is_packed_; }
  bool has_offset() const { return offset_.has_value(); }

  /// With no offset of its own it is in `zone`. Of an hour that the clocks repeat, it is the first
  /// pass that is later than `after`.
  std::optional<Instant> instant(DateOrder order, const TimeZone& zone, Instant after = {}) const;

 private:
  static std::optional<WrittenTime> from_number(double number);
  bool read_date(std::string_view& text);
  bool read_clock(std::string_view text);

  std::array<int, 3> date_{1970, 1, 1};  // as written
  std::optional<DateOrder> order_;       // if the spelling shows it
  bool is_packed_ = false;
  bool is_unix_ = false;
  Seconds clock_{0};
  std::optional<Seconds> offset_;
};

}  // namespace edsger
