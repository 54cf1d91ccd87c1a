#include "plugin/runtime/named_time.hpp"

#include "edsger/base/text.hpp"
#include "src/base/times/local_time.hpp"
#include "src/base/times/written_time.hpp"

namespace edsger::plugin {
namespace {

std::optional<WrittenTime> on_day(std::chrono::sys_days day, const std::string& clock) {
  const std::string midnight = format_instant(day);
  return WrittenTime::parse(midnight.substr(0, midnight.find('T')) + " " + clock);
}

/// Removes a word, and any spaces after it, from the start of a text.
bool drop_word(std::string_view& text, std::string_view word) {
  if (!text.starts_with(word)) return false;
  text = trim(text.substr(word.size()));
  return true;
}

}  // namespace

std::optional<NamedTime> NamedTime::parse(std::string_view text) {
  NamedTime time;
  if (const std::optional<Instant> instant = parse_instant(trim(text))) {
    // Few Unix seconds, such as 0800, were meant as something else.
    if (*instant < std::chrono::sys_days(std::chrono::year(2000) / 1 / 1)) return std::nullopt;
    time.fixed_ = instant;
    return time;
  }
  const std::string lower = lower_case(trim(text));
  std::string_view clock = lower;
  if (drop_word(clock, "today")) {
    time.days_ahead_ = 0;
  } else if (drop_word(clock, "tomorrow")) {
    time.days_ahead_ = 1;
  }
  drop_word(clock, "at");
  time.clock_ = clock;
  const std::optional<WrittenTime> written = on_day({}, time.clock_);
  if (clock.find_first_of(":.h") > 2 || !written || written->has_offset()) return std::nullopt;
  return time;
}

Instant NamedTime::as_of(Instant now, const TimeZone& zone, Weekdays days) const {
  if (fixed_) return *fixed_;
  const std::chrono::sys_days today = floor<std::chrono::days>(as_if_utc(now, zone));
  for (auto day = today + std::chrono::days(days_ahead_.value_or(0));;
       day += std::chrono::days(1)) {
    if (!days.test(std::chrono::weekday(day).iso_encoding() - 1)) continue;
    const Instant time = on_day(day, clock_).value().instant(DateOrder::year_first, zone).value();
    if (days_ahead_ || time >= now) return time;
  }
}

}  // namespace edsger::plugin
