#pragma once

#include "edsger/base/time.hpp"

namespace edsger {

/// The two changes that a clock makes each year.
class DaylightSaving {
 public:
  /// From POSIX's form, such as "CET-1CEST,M3.5.0,M10.5.0/3". Empty if it names no such changes.
  static std::optional<DaylightSaving> parse(std::string_view text);

  TimeZone::Offset offset_at(Instant instant) const;

 private:
  struct Change {
    unsigned month;
    unsigned week;  // 5 is the last
    unsigned weekday;
    Seconds utc_time;  // since the midnight that begins that day
    Seconds offset_after;
  };

  std::array<Change, 2> changes_{};
};

}  // namespace edsger
