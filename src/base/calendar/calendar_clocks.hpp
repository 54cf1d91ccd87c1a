#pragma once

#include "edsger/base/time.hpp"
#include "src/base/calendar/recurrence.hpp"

namespace edsger::calendar {

/// The time zones of one calendar: those that it defines, and else those of the system. A time in
/// a zone that neither knows holds by any clock. The functions throw BadValue.
class Clocks {
 public:
  /// `place` has the clock of the map. All three must outlive it.
  Clocks(const CalendarFile& file, const TimeZone& place, Effort& effort)
      : file_(file), place_(place), effort_(effort) {}

  bool knows(const std::string& zone) { return zone_named(zone) != nullptr; }
  /// What the clock of a zone reads at that moment.
  WallTime in_zone(const Moment& moment, const std::string& zone);
  /// What the clock of the map reads, and that of the calendar's own zone.
  std::array<WallTime, 2> at_home(const Moment& moment);

 private:
  struct Zone {
    std::optional<TimeZone> of_system;
    /// The offset from UTC that holds from each instant on.
    std::map<WallTime, std::chrono::seconds> changes;

    std::chrono::seconds offset_at(WallTime utc) const;
  };

  /// Null if it is not known.
  const Zone* zone_named(const std::string& name);
  void add_changes(const Component& observance, Zone& zone);
  std::optional<WallTime> in_utc(const Moment& moment);

  const CalendarFile& file_;
  const TimeZone& place_;
  Effort& effort_;
  std::map<std::string, Zone> zones_;
};

}  // namespace edsger::calendar
