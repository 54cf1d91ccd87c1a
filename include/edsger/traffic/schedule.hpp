#pragma once

#include <array>
#include <span>
#include <vector>

#include "edsger/base/time.hpp"
#include "edsger/traffic/profile.hpp"

namespace edsger::traffic {

/// Which period of a profile holds at which time, in a time zone with its daylight saving.
class Schedule {
 public:
  struct Spell {
    const Period* period;
    Instant until;  // the period may change then
  };

  /// The periods must outlive the schedule.
  Schedule(std::span<const Period> periods, TimeZone zone);

  Spell at(Instant instant) const;
  /// The time since Monday 00:00 by the local clock.
  Seconds into_week(Instant instant) const;

  /// Whether any period lowers any speed.
  bool slows_roads() const { return slows_roads_; }
  /// The highest speed factors from one instant to another, which may be `never`.
  graph::ByRoadClass<double> highest_speed_factors(Instant from, Instant to) const;

 private:
  struct Change {
    Seconds into_week;
    const Period* period;
  };

  TimeZone zone_;
  std::vector<Change> changes_;  // the first is at Monday 00:00
  bool slows_roads_ = false;
};

/// The schedule as one request sees it: spells from `now` on, in seconds since then.
class Timeline {
 public:
  struct Spell {
    Seconds start;
    Seconds end;
    const Period* period;
  };

  /// The clock stands still after this, which bounds the work for a trip that waits for years.
  static constexpr Seconds horizon = std::chrono::days(64);

  void reset(const Schedule& schedule, Instant now) { reset(schedule, now, {never, never}); }
  /// With spells that also end at these times.
  void reset(const Schedule& schedule, Instant now, std::array<Instant, 2> cuts);

  /// The position of the spell that holds at `time`.
  std::size_t index_at(Seconds time) { return time < spells_.front().end ? 0 : find(time); }
  Spell operator[](std::size_t index) const { return spells_[index]; }
  Spell at(Seconds time) { return (*this)[index_at(time)]; }

  /// Kept for programs that were written against release 0.1: it knows no typical speeds.
  /// When a drive ends that starts at `time` and takes `usual` at a speed factor of 1. The speed
  /// changes on the road when the period does, so a later start never ends earlier.
  Seconds finish(graph::RoadClass road_class, Seconds time, Seconds usual) {
    return schedule_->slows_roads() ? finish_slowed(road_class, time, usual) : time + usual;
  }

  /// The mean of `of(period)` between two times.
  template <class Figure>
  double mean(Seconds from, Seconds to, Figure of) {
    Spell spell = at(from);
    if (to <= spell.end) return of(*spell.period);
    Seconds weighted(0);
    for (Seconds time = from; time < to; time = spell.end) {
      spell = at(time);
      weighted += (std::min(to, spell.end) - time) * of(*spell.period);
    }
    return weighted / (to - from);
  }

 private:
  std::size_t find(Seconds time);
  void extend();
  Seconds finish_slowed(graph::RoadClass road_class, Seconds time, Seconds usual);

  const Schedule* schedule_ = nullptr;
  Instant now_;
  Instant known_until_;
  std::array<Instant, 2> cuts_{never, never};
  std::vector<Spell> spells_;
};

}  // namespace edsger::traffic
