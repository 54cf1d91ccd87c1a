#include "edsger/base/time.hpp"

#include <date/date.h>

#include "edsger/base/text.hpp"

namespace edsger {
namespace {

/// Takes a text apart from the left. date::parse would do, but malformed seconds and offsets lead
/// it into undefined behaviour.
struct TimeScanner {
  std::string_view rest;
  bool failed = false;

  bool skip(std::string_view any_of) {
    const bool found = !rest.empty() && any_of.find(rest.front()) != std::string_view::npos;
    if (found) rest.remove_prefix(1);
    return found;
  }
  bool at_digit() const { return !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; }

  /// Of at least one digit and at most `digits`.
  int number(int digits, int highest) {
    int value = 0;
    failed = failed || !at_digit();
    for (; digits > 0 && at_digit(); --digits, rest.remove_prefix(1)) {
      value = 10 * value + (rest.front() - '0');
    }
    failed = failed || value > highest;
    return value;
  }

  double fraction() {
    double value = 0;
    for (double unit = 0.1; at_digit(); unit /= 10) value += unit * number(1, 9);
    return value;
  }
};

/// With or without the hyphens and colons, and with or without the seconds.
std::optional<Instant> parse_iso_8601(std::string_view text) {
  TimeScanner in{text};
  const date::year year(in.number(4, 9999));
  in.skip("-");
  const int month = in.number(2, 12);
  in.skip("-");
  const date::year_month_day day = year / month / in.number(2, 31);
  if (!in.skip("Tt ")) return std::nullopt;

  double seconds = 3600 * in.number(2, 23);
  in.skip(":");
  seconds += 60 * in.number(2, 59);
  if (in.skip(":") || in.at_digit()) {
    seconds += in.number(2, 59);
    if (in.skip(".,")) seconds += in.fraction();
  }

  const int sign = in.rest.starts_with('-') ? -1 : 1;
  if (in.skip("+-")) {
    seconds -= sign * 3600 * in.number(2, 23);
    if (in.skip(":") || in.at_digit()) seconds -= sign * 60 * in.number(2, 59);
  } else if (!in.skip("Zz")) {
    return std::nullopt;
  }
  if (in.failed || !in.rest.empty() || !day.ok()) return std::nullopt;
  return date::sys_days(day) + Seconds(seconds);
}

}  // namespace

std::optional<Instant> parse_instant(std::string_view text) {
  constexpr Instant last = date::sys_days(date::year(2200) / 1 / 1);
  text = trim(text);
  std::optional<Instant> instant;
  if (const auto unix_seconds = parse_number(text)) {
    instant = Instant(Seconds(*unix_seconds));
  } else {
    instant = parse_iso_8601(text);
  }
  return instant && *instant >= Instant() && *instant < last ? instant : std::nullopt;
}

std::string format_instant(Instant instant) {
  return date::format("%FT%TZ", std::chrono::round<std::chrono::seconds>(instant));
}

}  // namespace edsger
