#include "src/base/calendar/daylight_saving.hpp"

#include "edsger/base/text.hpp"
#include "src/base/scanning.hpp"

namespace edsger {
namespace {

/// Reads [+-]H[:MM[:SS]].
Seconds signed_clock_time(std::string_view text) {
  double unit = skip(text, "-") ? -3600 : 3600;
  skip(text, "+");
  Seconds time(0);
  for (const std::string_view field : split(text, ':')) {
    time += Seconds(unit * parse_number(field).value_or(0));
    unit /= 60;
  }
  return time;
}

/// Takes a name such as "CET" or "<+03>", and the offset after it, which counts westwards.
std::optional<Seconds> take_named_offset(std::string_view& text) {
  constexpr std::string_view of_a_time = "+-0123456789:";
  const std::size_t name =
      text.starts_with('<') ? text.find('>') + 1 : text.find_first_of(of_a_time);
  text.remove_prefix(std::min(name, text.size()));
  const std::string_view time = text.substr(0, text.find_first_not_of(of_a_time));
  text.remove_prefix(time.size());
  return time.empty() ? std::nullopt : std::optional(-signed_clock_time(time));
}

}  // namespace

std::optional<DaylightSaving> DaylightSaving::parse(std::string_view text) {
  auto parts = split(text, ',');
  const std::optional<Seconds> standard = take_named_offset(parts[0]);
  if (parts.size() != 3 || !standard) return std::nullopt;
  const std::array offsets{*standard,
                           take_named_offset(parts[0]).value_or(*standard + Seconds(3600))};
  DaylightSaving rule;
  for (std::size_t i = 0; i < 2; ++i) {
    if (!skip(parts[i + 1], "M")) return std::nullopt;
    const auto day_and_time = split(parts[i + 1], '/');
    const auto day = split(day_and_time[0], '.');
    if (day.size() != 3) return std::nullopt;
    const auto field = [&](std::size_t n) {
      return static_cast<unsigned>(parse_integer(day[n]).value_or(1));
    };
    const Seconds time = signed_clock_time(day_and_time.size() > 1 ? day_and_time[1] : "2");
    rule.changes_.at(i) = {field(0), field(1), field(2), time - offsets.at(i), offsets.at(1 - i)};
  }
  if (rule.changes_[1].month < rule.changes_[0].month)
    std::swap(rule.changes_[0], rule.changes_[1]);
  return rule;
}

TimeZone::Offset DaylightSaving::offset_at(Instant instant) const {
  namespace chrono = std::chrono;
  Seconds offset = changes_[1].offset_after;
  for (auto year = chrono::year_month_day(chrono::floor<chrono::days>(instant)).year();; ++year) {
    for (const Change& change : changes_) {
      const chrono::year_month month = year / chrono::month(change.month);
      const chrono::weekday weekday(change.weekday);
      const auto day = change.week == 5 ? chrono::sys_days(month / weekday[chrono::last])
                                        : chrono::sys_days(month / weekday[change.week]);
      if (instant < day + change.utc_time) return {offset, day + change.utc_time};
      offset = change.offset_after;
    }
  }
}

}  // namespace edsger
