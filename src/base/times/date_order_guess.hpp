#pragma once

#include <string>
#include <vector>

#include "src/base/times/written_time.hpp"

namespace edsger {

/// Learns in which order the dates of one file have the day, the month and the year, from those
/// that cannot be read in every order. Only a date of six digits is ever taken to start with a year
/// of two.
class DateOrderGuess {
 public:
  /// A cause for which a command stops.
  struct Fault {
    std::size_t line;
    std::string cause;
  };

  /// An order that is `given` holds whatever the dates show.
  explicit DateOrderGuess(std::optional<DateOrder> given = {}) : given_(given) {}

  /// `cell` is how the file spells the time.
  void study(const WrittenTime& time, const TimeCell& cell);

  /// The first that no date has ruled out.
  DateOrder order() const;
  /// Whether no date has ruled it out. If they contradict each other, none is.
  bool allows(DateOrder order) const;
  /// Whether order() was another when some date came whose meaning depends on it.
  bool has_changed() const;

  std::optional<Fault> contradiction() const;
  /// Of a date that still has several meanings.
  std::optional<Fault> doubt() const;

 private:
  struct Example {
    std::string text;  // empty if there is none
    std::size_t line = 0;
    bool is_packed = false;
  };
  using ByOrder = std::array<Example, date_order_names.size()>;

  bool is_contradictory() const;

  std::optional<DateOrder> given_;
  /// The first date that does not fit each order.
  ByOrder against_;
  /// The first date that means one thing in one order and another in a later one.
  std::array<ByOrder, date_order_names.size()> differing_;
  std::array<bool, date_order_names.size()> was_relied_on_{};
};

}  // namespace edsger
