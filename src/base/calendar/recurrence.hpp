#pragma once

#include "src/base/calendar/calendar_values.hpp"

namespace edsger::calendar {

/// Holidays are kept from the first of these days to before the second.
inline constexpr Day first_day{std::chrono::year(1970) / 1 / 1};
inline constexpr Day end_day{std::chrono::year(2100) / 1 / 1};

/// Bounds the work for one file. A step is about the test of one day against one rule.
class Effort {
 public:
  /// Throws BadValue once there have been too many.
  void spend(std::size_t steps) {
    if ((spent_ += steps) > most)
      throw BadValue("too many repeats, with those of the events before it");
  }

 private:
  static constexpr std::size_t most = 50'000'000;
  std::size_t spent_ = 0;
};

/// In order, the days after `first` and up to `last` on which a rule repeats an event that starts
/// on `first`. The caller applies the rule's `until`.
std::vector<Day> repeats_of(Rule rule, Day first, Day last, Effort& effort);

}  // namespace edsger::calendar
