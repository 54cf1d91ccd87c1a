#pragma once

#include <span>

#include "src/base/calendar/calendar_clocks.hpp"

namespace edsger::calendar {

/// One time that an event takes place.
struct Occurrence {
  Moment start;
  std::chrono::seconds length;  // by the clock of the start
  bool is_school;
};

/// Works out when events take place. The functions throw BadValue.
class Occurrences {
 public:
  /// Both must outlive it.
  Occurrences(Clocks& clocks, Effort& effort) : clocks_(clocks), effort_(effort) {}

  /// The one that an event's own start gives.
  Occurrence first_of(const Component& event);
  /// All of an event, but those that one of `changes` stands in for. Those are the events with its
  /// UID and a RECURRENCE-ID.
  std::vector<Occurrence> of(const Component& event, std::span<const Component* const> changes);

 private:
  /// A moment by the clock of an event's start.
  WallTime seen_from(const Moment& start, const Moment& moment);
  /// With their lengths.
  std::map<WallTime, std::chrono::seconds> starts_of(const Component& event);

  Clocks& clocks_;
  Effort& effort_;
};

}  // namespace edsger::calendar
