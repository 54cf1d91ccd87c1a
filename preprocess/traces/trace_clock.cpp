#include "preprocess/traces/trace_clock.hpp"

#include <cmath>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::preprocess {
namespace {

/// What follows the seconds of a clock, which WrittenTime leaves out.
Seconds fraction_of_second(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || colon + 7 >= text.size() || text[colon + 3] != ':' ||
      (text[colon + 6] != '.' && text[colon + 6] != ',')) {
    return Seconds(0);
  }
  text.remove_prefix(colon + 7);
  const std::string digits(text.substr(0, text.find_first_not_of("0123456789")));
  return Seconds(parse_number("0." + digits).value_or(0));
}

}  // namespace

std::optional<Instant> TraceClock::from_number(double unix_time) {
  // From 1990 to 2096. No unit then passes for another, or for the digits of a date and a time.
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = unix_time / per_second;
    if (seconds >= 6.3e8 && seconds <= 4e9) return Instant(Seconds(seconds));
  }
  return std::nullopt;
}

std::optional<Instant> TraceClock::read(std::string_view text, bool utc) {
  constexpr std::size_t all_digits = 14;  // a spreadsheet's 1.5E+09 has lost the time of day
  if (const auto number = parse_number(text);
      number && (text.size() >= all_digits || text.find_first_of("eE") == std::string_view::npos)) {
    if (const auto time = from_number(*number)) return time;
  }
  const auto written = WrittenTime::parse(text);
  if (!written) return std::nullopt;
  // In the hour that the clocks repeat, a time that falls far back has begun the second pass.
  const auto time = written->instant(order_of(*written, text), utc ? utc_ : zone_,
                                     previous_ - std::chrono::minutes(30));
  if (!time) return std::nullopt;
  if (!written->has_offset() && !utc) ++local_count_;
  previous_ = *time;
  return *time + fraction_of_second(text);
}

DateOrder TraceClock::order_of(const WrittenTime& written, std::string_view text) {
  if (given_) return *given_;
  const bool day_first = written.fits(DateOrder::day_first);
  if (day_first != written.fits(DateOrder::month_first)) {
    (day_first ? day_first_ : month_first_) = text;
  } else if (ambiguous_.empty() && day_first_.empty() && month_first_.empty() &&
             written.ambiguous()) {
    ambiguous_ = text;
  }
  return month_first_.empty() ? DateOrder::day_first : DateOrder::month_first;
}

void TraceClock::check_order(std::string_view file) const {
  if (!day_first_.empty() && !month_first_.empty()) {
    throw Error(
        fmt::format("{}: '{}' has the day first and '{}' the month; correct one, or give "
                    "--date-order dmy or mdy",
                    file, day_first_, month_first_));
  }
  if (!ambiguous_.empty() && day_first_.empty() && month_first_.empty()) {
    throw Error(
        fmt::format("{}: the date '{}' is ambiguous: the day or the month may come first; give "
                    "--date-order dmy or mdy",
                    file, ambiguous_));
  }
}

}  // namespace edsger::preprocess
