#pragma once

#include <string>

#include "preprocess/history/times.hpp"

namespace edsger::preprocess {

/// Reads the times of one file as they stream by, to the millisecond. Until the dates show their
/// order, it takes the day to come first.
class TraceClock {
 public:
  TraceClock(const std::string& zone, std::optional<DateOrder> order)
      : zone_(zone), given_(order) {}

  /// Takes what WrittenTime does, and Unix microseconds and nanoseconds. A time with no offset is
  /// in the clock's zone, unless `utc`.
  std::optional<Instant> read(std::string_view text, bool utc);
  static std::optional<Instant> from_number(double unix_time);

  /// How many times were taken to be in the clock's zone.
  std::size_t local_count() const { return local_count_; }
  /// Whether some dates were read with the day first that have since proved to have the month.
  bool misread() const {
    return !ambiguous_.empty() && !month_first_.empty() && day_first_.empty();
  }
  /// Throws Error if the dates contradict each other, or never showed their order.
  void check_order(std::string_view file) const;

 private:
  DateOrder order_of(const WrittenTime& written, std::string_view text);

  TimeZone zone_;
  TimeZone utc_{"UTC"};
  std::optional<DateOrder> given_;
  /// A date that fits only that order, and one that fits both and came before any such.
  std::string day_first_, month_first_, ambiguous_;
  Instant previous_;
  std::size_t local_count_ = 0;
};

}  // namespace edsger::preprocess
