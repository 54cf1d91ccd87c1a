#include "src/base/times/date_order_guess.hpp"

#include <fmt/core.h>

namespace edsger {

void DateOrderGuess::study(const WrittenTime& time, std::string_view text) {
  if (given_) return;
  const bool day_first = time.fits(DateOrder::day_first);
  if (day_first != time.fits(DateOrder::month_first)) {
    (day_first ? day_first_ : month_first_) = text;
  } else if (ambiguous_.empty() && day_first_.empty() && month_first_.empty() && time.ambiguous()) {
    ambiguous_ = text;
  }
}

std::optional<DateOrder> DateOrderGuess::order() const {
  if (day_first_.empty() == month_first_.empty()) return given_;
  return month_first_.empty() ? DateOrder::day_first : DateOrder::month_first;
}

std::string DateOrderGuess::contradiction() const {
  if (day_first_.empty() || month_first_.empty()) return {};
  return fmt::format(
      "'{}' has the day first and '{}' the month; correct one, or give --date-order dmy or mdy",
      day_first_, month_first_);
}

std::string DateOrderGuess::doubt() const {
  if (ambiguous_.empty() || !day_first_.empty() || !month_first_.empty()) return {};
  return fmt::format(
      "the date '{}' is ambiguous: the day or the month may come first; give --date-order dmy or "
      "mdy",
      ambiguous_);
}

}  // namespace edsger
