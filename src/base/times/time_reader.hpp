#pragma once

#include <vector>

#include "src/base/times/date_order_guess.hpp"

namespace edsger {

/// What only a whole file shows of its times.
struct TimeHabits {
  std::optional<DateOrder> order;
  /// Whether its clocks of digits alone are hhmmss, so that 930 is 00:09:30 and not 09:30.
  bool has_seconds = false;

  bool operator==(const TimeHabits&) const = default;
};

/// Reads the times of one file or request, and learns its habits from them. Until the dates show
/// their order, it takes the day to come first.
class TimeReader {
 public:
  /// A time with no offset is in `zone`.
  explicit TimeReader(TimeZone zone, TimeHabits known = {})
      : zone_(std::move(zone)),
        known_(known),
        dates_(known.order),
        has_seconds_(known.has_seconds) {}

  /// Only learns, for a reader that goes through its rows twice.
  void study(const TimeCell& cell) { parse(cell); }

  /// Of an hour that the clocks repeat, it is the first pass.
  std::optional<Instant> read(const TimeCell& cell) { return instant_of(parse(cell), {}); }
  /// For rows that mostly follow each other in time: one that falls far back has begun the second.
  std::optional<Instant> read_next(const TimeCell& cell);
  /// An end that is only a clock is on the day of its start, or soon after the next midnight.
  /// `started` is what was read of that start.
  std::optional<Instant> read_end(const TimeCell& end, const TimeCell& start, Instant started);
  /// All that the cell may mean, the likeliest first. A server chooses among them by its clock.
  std::vector<Instant> meanings(const TimeCell& cell);

  /// How many times were taken to be in the zone.
  std::size_t local_count() const { return local_count_; }
  /// If this differs from what was known, some times were misread: read them again with it.
  TimeHabits hindsight() const;
  /// Whether a date so far has several meanings.
  bool is_in_doubt() const { return dates_.doubt().has_value(); }
  /// Throws Error if it has, or if the dates contradict each other.
  void check(std::string_view file) const;

 private:
  std::optional<WrittenTime> parse(const TimeCell& cell);
  std::optional<WrittenTime> on_day(const std::optional<WrittenTime>& day, std::string_view clock);
  std::optional<Instant> instant_of(const std::optional<WrittenTime>& time, Instant after);

  TimeZone zone_;
  TimeHabits known_;
  DateOrderGuess dates_;
  bool has_seconds_;
  bool read_without_seconds_ = false;
  Instant previous_;
  std::size_t local_count_ = 0;
};

}  // namespace edsger
