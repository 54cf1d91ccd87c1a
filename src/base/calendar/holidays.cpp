#include "edsger/base/holidays.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/calendar/holiday_files.hpp"
#include "src/base/scanning.hpp"

namespace edsger {

void Holidays::add(Kind kind, Range range) {
  constexpr std::chrono::days day(1);
  std::vector<Range>& ranges = ranges_[static_cast<std::size_t>(kind)];
  const auto first = std::ranges::lower_bound(ranges, range.first - day, {}, &Range::last);
  const auto end = std::ranges::upper_bound(ranges, range.last + day, {}, &Range::first);
  if (first < end && first->first <= range.first && range.last <= first->last) return;
  if (first < end)
    range = {std::min(range.first, first->first), std::max(range.last, end[-1].last)};
  ranges.insert(ranges.erase(first, end), range);
}

bool Holidays::is(Kind kind, Day day) const {
  const auto all = ranges(kind);
  const auto found = std::ranges::lower_bound(all, day, {}, &Range::last);
  return found != all.end() && found->first <= day;
}

Holidays Holidays::with(const Holidays& others) const {
  Holidays both = *this;
  for (const Kind kind : {Kind::public_holiday, Kind::school_holiday}) {
    for (const Range& range : others.ranges(kind)) both.add(kind, range);
  }
  return both;
}

Holidays Holidays::read(std::span<const std::string> sources) {
  return read_holidays(sources, TimeZone("UTC"));
}

Holidays read_holidays(std::span<const std::string> sources, const TimeZone& zone) {
  using Kind = Holidays::Kind;
  constexpr std::size_t largest_file = 8 << 20;
  Holidays all;
  for (std::string_view source : sources) {
    const Kind kind = skip(source, "school:") ? Kind::school_holiday : Kind::public_holiday;
    std::error_code ignored;
    const bool in_place = source.find_first_not_of("0123456789-/,; ") == std::string_view::npos &&
                          !std::filesystem::exists(source, ignored);
    const std::string text = in_place ? std::string(source) : read_text_file(source, largest_file);
    const Holidays found = lower_case(trim(text).substr(0, 15)) == "begin:vcalendar"
                               ? read_icalendar(text, source, kind, zone)
                               : read_date_list(text, source, kind, in_place);
    if (found.empty()) {
      throw Error(
          fmt::format("{}: no holidays; expected dates such as 2027-12-25, or an iCalendar "
                      "file with events that last whole days",
                      source));
    }
    all = all.with(found);
  }
  return all;
}

}  // namespace edsger
