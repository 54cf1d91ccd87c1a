#include "src/base/times/date_order_guess.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace edsger {

void DateOrderGuess::study(const WrittenTime& time, const TimeCell& cell) {
  if (given_ || time.shows_order()) return;
  const std::array days{time.day(DateOrder::day_first), time.day(DateOrder::month_first),
                        time.is_packed() ? time.day(DateOrder::year_first) : std::nullopt};
  if (!days[0] && !days[1] && !days[2]) return;
  const auto note = [&](Example& example) {
    if (example.text.empty()) example = {cell.whole(), cell.line, time.is_packed()};
  };
  bool is_ambiguous = false;
  for (std::size_t one = 0; one < days.size(); ++one) {
    if (!days[one]) note(against_[one]);
    for (std::size_t other = one + 1; other < days.size(); ++other) {
      if (!days[one] || !days[other] || days[one] == days[other]) continue;
      note(differing_[one][other]);
      is_ambiguous = true;
    }
  }
  if (is_ambiguous) was_relied_on_.at(static_cast<std::size_t>(order())) = true;
}

DateOrder DateOrderGuess::order() const {
  if (allows(DateOrder::day_first)) return DateOrder::day_first;
  return allows(DateOrder::month_first) ? DateOrder::month_first : DateOrder::year_first;
}

bool DateOrderGuess::allows(DateOrder order) const {
  if (given_) return order == given_;
  return against_.at(static_cast<std::size_t>(order)).text.empty() || is_contradictory();
}

bool DateOrderGuess::is_contradictory() const {
  return std::ranges::none_of(against_, [](const Example& date) { return date.text.empty(); });
}

bool DateOrderGuess::has_changed() const {
  const auto earlier = std::span(was_relied_on_).first(static_cast<std::size_t>(order()));
  return std::ranges::count(earlier, true) > 0;
}

std::optional<DateOrderGuess::Fault> DateOrderGuess::contradiction() const {
  if (!is_contradictory()) return std::nullopt;
  const auto& [not_day, not_month, not_year] = against_;
  const std::size_t line = std::max({not_day.line, not_month.line, not_year.line});
  if (not_day.is_packed || not_month.is_packed) {
    return Fault{line, fmt::format("'{}' cannot start with the day, '{}' not with the month, and "
                                   "'{}' not with the year; correct one, or give --date-order",
                                   not_day.text, not_month.text, not_year.text)};
  }
  return Fault{line, fmt::format("'{}' has the day first and '{}' the month; correct one, or give "
                                 "--date-order dmy or mdy",
                                 not_month.text, not_day.text)};
}

std::optional<DateOrderGuess::Fault> DateOrderGuess::doubt() const {
  constexpr auto leading = std::to_array<std::string_view>({"day", "month", "year"});
  for (std::size_t one = 0; one < against_.size(); ++one) {
    for (std::size_t other = one + 1; other < against_.size(); ++other) {
      const Example& date = differing_[one][other];
      if (date.text.empty() || !against_[one].text.empty() || !against_[other].text.empty())
        continue;
      const bool all =
          std::ranges::all_of(against_, [](const Example& no) { return no.text.empty(); });
      return Fault{date.line,
                   all ? fmt::format("the date '{}' is ambiguous: the day, the month or the year "
                                     "may come first; give --date-order dmy, mdy or ymd",
                                     date.text)
                       : fmt::format("the date '{}' is ambiguous: the {} or the {} may come first; "
                                     "give --date-order {} or {}",
                                     date.text, leading[one], leading[other], date_order_names[one],
                                     date_order_names[other])};
    }
  }
  return std::nullopt;
}

}  // namespace edsger
