#pragma once

#include <string>

#include "src/base/times/written_time.hpp"

namespace edsger {

/// Learns whether the dates of one file have the day or the month first, from those that can be
/// read in one way only.
class DateOrderGuess {
 public:
  /// An order that is `given` holds whatever the dates show.
  explicit DateOrderGuess(std::optional<DateOrder> given = {}) : given_(given) {}

  /// `text` is how the file spells the time.
  void study(const WrittenTime& time, std::string_view text);

  /// Empty until a date shows it, and if two contradict each other.
  std::optional<DateOrder> order() const;
  /// Whether an ambiguous date came before any that showed an order.
  bool began_in_doubt() const { return !ambiguous_.empty(); }

  // The causes for which a command stops. Each is empty if there is none so far.

  std::string contradiction() const;
  std::string doubt() const;

 private:
  std::optional<DateOrder> given_;
  /// A date that fits only that order, and one that fits both and came before any such.
  std::string day_first_, month_first_, ambiguous_;
};

}  // namespace edsger
