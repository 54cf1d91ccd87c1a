#pragma once

#include <stdexcept>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/calendar/holiday_files.hpp"

namespace edsger::fuzz {

/// What must hold for any iCalendar file: it gives holidays or an Error that names it, and the
/// holidays are in order and within the years that are kept. Anything else throws std::logic_error.
/// Returns the number of ranges of days.
inline std::size_t check_calendar(std::string_view bytes) {
  using Kind = Holidays::Kind;
  static const TimeZone zone("Europe/Amsterdam");
  constexpr Holidays::Day end_of_all(std::chrono::year(2100) / 1 / 1);
  Holidays holidays;
  try {
    holidays = read_icalendar(decode_text(bytes, "fuzzed"), "fuzzed", Kind::public_holiday, zone);
  } catch (const Error& error) {
    if (std::string_view(error.what()).starts_with("fuzzed:")) return 0;
    throw std::logic_error(std::string("an error without its place: ") + error.what());
  }
  std::size_t count = 0;
  for (const Kind kind : {Kind::public_holiday, Kind::school_holiday}) {
    Holidays::Day earliest;
    for (const auto& [first, last] : holidays.ranges(kind)) {
      if (first < earliest || last < first || last >= end_of_all)
        throw std::logic_error("holidays out of order, or outside 1970 to 2099");
      earliest = last + std::chrono::days(2);
      ++count;
    }
  }
  return count;
}

}  // namespace edsger::fuzz
