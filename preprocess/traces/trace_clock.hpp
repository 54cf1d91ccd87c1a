#pragma once

#include <string>

#include "src/base/times/date_order_guess.hpp"

namespace edsger::preprocess {

/// Reads the times of one file as they stream by, to the millisecond. Until the dates show their
/// order, it takes the day to come first.
class TraceClock {
 public:
  TraceClock(const std::string& zone, std::optional<DateOrder> order)
      : zone_(zone), dates_(order) {}

  /// Takes what WrittenTime does. A time with no offset is in the clock's zone, unless `utc`.
  std::optional<Instant> read(std::string_view text, bool utc);

  /// How many times were taken to be in the clock's zone.
  std::size_t local_count() const { return local_count_; }
  /// Whether some dates were read with the day first that have since proved to have the month.
  bool misread() const {
    return dates_.began_in_doubt() && dates_.order() == DateOrder::month_first;
  }
  /// Throws Error if the dates contradict each other, or never showed their order.
  void check_order(std::string_view file) const;

 private:
  TimeZone zone_;
  TimeZone utc_{"UTC"};
  DateOrderGuess dates_;
  Instant previous_;
  std::size_t local_count_ = 0;
};

}  // namespace edsger::preprocess
