#include "preprocess/import/tags/opening_hours.hpp"

#include <fmt/core.h>

#include "preprocess/import/tags/hours_scanner.hpp"

// A value is a list of rules, each with days, hours and a state, any of which may be left out.
// Where the specification is silent, they combine as in its reference, opening_hours.js.

namespace edsger::preprocess {
namespace {

constexpr unsigned day_length = graph::TimeRule::minutes_per_day;

std::optional<unsigned> take_clock_time(HoursScanner& text) {
  const auto hour = text.take_number(0, 48);
  const auto minute = text.take(":") || text.take(".") ? text.take_number(0, 59) : 0;
  if (text.take(":")) text.take_number(0, 59);  // seconds
  return hour && minute ? std::optional(60 * *hour + *minute) : std::nullopt;
}

/// A time of the clock, of the sun, or such as "(sunset-00:30)".
std::optional<unsigned> take_minute(HoursScanner& text) {
  // At the minutes that the syntax gives them where the place is unknown.
  constexpr auto sun_names = std::to_array<std::string_view>({"dawn", "sunrise", "sunset", "dusk"});
  constexpr std::array<unsigned, 4> sun_minutes{330, 360, 1080, 1110};
  const bool shifted = text.take("(");
  const auto event = text.take_name(sun_names, 4);
  if (!shifted) return event ? sun_minutes.at(*event) : take_clock_time(text);
  const bool later = text.take("+");
  const auto shift = later || text.take_dash() ? take_clock_time(text) : std::nullopt;
  if (!event || !shift || !text.take(")")) return std::nullopt;
  return (sun_minutes.at(*event) + (later ? *shift : 3 * day_length - *shift)) % day_length;
}

/// A span of hours that begins on one of some days. It may run on into the next.
std::optional<Condition> read_hours(HoursScanner& text, const Condition& days) {
  if (text.take("24/7")) return days;
  const auto from = take_minute(text);
  // An open end, as in "17:00+", is taken to be midnight.
  const bool open_end = text.take("+");
  if (!from || *from > day_length || (!open_end && !text.take_dash())) return std::nullopt;
  const auto to = open_end ? std::optional(day_length) : take_minute(text);
  if (!to) return std::nullopt;
  text.take("+");
  const unsigned end = *to <= *from ? *to + day_length : *to;
  const Condition today = days & Condition::minutes(*from, std::min(end, day_length));
  if (end <= day_length) return today;
  return today | (days.later_by(1) & Condition::minutes(0, std::min(end - day_length, day_length)));
}

bool take_comment(HoursScanner& text) {
  const std::size_t end = text.rest().find('"', 1);
  return text.rest().starts_with('"') && end != std::string_view::npos &&
         text.take(text.rest().substr(0, end + 1));
}

}  // namespace

std::optional<Condition> parse_opening_hours(std::string_view value, bool unknown_holds) {
  HoursScanner text(value);
  Condition holds(false);
  bool overrides = false;
  bool is_fallback = false;
  do {
    const std::optional<Condition> days = take_days(text);
    const std::optional<Condition> hours = text.take_list(
        [&](HoursScanner& rest) { return read_hours(rest, days.value_or(Condition())); });
    const bool open = text.take("open");
    const bool off = !open && (text.take("off") || text.take("closed"));
    bool unknown = !open && !off && text.take("unknown");
    unknown = (take_comment(text) && !open && !off) || unknown;
    if (!days && !hours && !open && !off && !(unknown && is_fallback)) return std::nullopt;

    const Condition times = hours.value_or(days.value_or(Condition()));
    // A rule replaces the earlier ones on its days. Mappers who list bare hours mean them all.
    if (overrides && days && !off) holds = holds & !*days;
    if (!off && (!unknown || unknown_holds)) {
      holds = holds | times;
    } else if (!is_fallback) {
      holds = holds & !times;
    }
    is_fallback = text.take("||");
    overrides = !is_fallback && (text.take(";") || !text.take(","));
  } while (!text.rest().empty());
  return holds;
}

std::string older_times(const Tags& tags) {
  std::string text(tags["day_on"]);
  if (!tags["day_off"].empty()) text += fmt::format("-{}", tags["day_off"]);
  const auto starts = split(tags["hour_on"], ';');
  const auto ends = split(tags["hour_off"], ';');
  for (std::size_t i = 0; i < starts.size() && !starts[i].empty(); ++i) {
    text += fmt::format("{}{}-{}", i == 0 ? " " : ",", starts[i], i < ends.size() ? ends[i] : "");
  }
  return lower_case(text);
}

}  // namespace edsger::preprocess
