#pragma once

#include <span>

#include "edsger/base/time.hpp"
#include "edsger/graph/records.hpp"
#include "edsger/graph/vehicle.hpp"

// The conditions of a timetable, as Boolean formulas in postfix order. Each TimeRule is one
// operation: a test pushes its result on a stack, and the others work on what is there.

namespace edsger::graph {

/// The values of TimeRule::operation. They are stored, so new ones go at the end.
enum class Operation : std::uint8_t {
  plain,    // no part of a formula: the rule decides at its own dates, weekdays and minutes
  decides,  // takes a result, and if that is true, the rule decides
  both,
  either,
  negation,
  always,  // pushes "true"

  // Tests of a day, which lies `day_shift` after the one that is asked about.
  dates,  // the rule's dates and weekdays; dates below 100 are days of any month
  weeks,  // ISO week numbers, from `first_date` to `last_date`
  public_holiday,
  school_holiday,

  minutes,  // from `from_minute` until `to_minute`, within one day

  // Tests of the request.
  exceeds,  // the Measure `last_date` is above `first_date` thousandths
  hazmat,   // the load is dangerous, and not exempt from the HazmatBan `first_date`
  avoids_tolls,
};

inline Operation operation_of(const TimeRule& rule) {
  return static_cast<Operation>(rule.operation);
}
inline bool tests_a_day(const TimeRule& rule) {
  return operation_of(rule) >= Operation::dates && operation_of(rule) < Operation::minutes;
}
inline bool tests_the_request(const TimeRule& rule) {
  return operation_of(rule) >= Operation::exceeds;
}
/// A test of a day has no use for minutes, and keeps its shift there.
inline int day_shift(const TimeRule& rule) {
  return static_cast<std::int16_t>(rule.from_minute);
}

/// What a formula may ask about a request.
struct Traveller {
  const Vehicle* vehicle = nullptr;  // null passes every limit
  bool avoids_tolls = false;

  bool passes_test(const TimeRule& rule) const;
};

/// The rule of the worst layer that decides at a time, or null if none does.
const TimeRule* deciding_rule(std::span<const TimeRule> timetable, const TimeZone& zone,
                              Instant time, Traveller traveller = {});

/// The passage that no time is better than. It is a bound: a formula that is true at all times only
/// by the way its tests combine counts as one that is not.
Passage best_passage(std::span<const TimeRule> timetable, Traveller traveller = {});

/// The first moment after `time` at which another rule may decide.
Instant next_change(std::span<const TimeRule> timetable, const TimeZone& zone, Instant time);

/// As in timetable.hpp, for a request.
Seconds wait_until_open(std::span<const TimeRule> timetable, const TimeZone& zone, Instant time,
                        Traveller traveller);

}  // namespace edsger::graph
