#include "edsger/graph/timetable.hpp"

#include <algorithm>
#include <utility>

#include "src/graph/formula.hpp"
#include "src/graph/measures.hpp"

namespace edsger::graph {
namespace {

using std::chrono::days;
using std::chrono::minutes;

constexpr int day_length = TimeRule::minutes_per_day;

struct LocalTime {
  std::chrono::sys_days day;
  int minute;

  explicit LocalTime(Instant on_the_clock)
      : day(std::chrono::floor<days>(on_the_clock)),
        minute(static_cast<int>(std::chrono::floor<minutes>(on_the_clock - day).count())) {}
};

bool holds_on(const TimeRule& rule, std::chrono::sys_days day) {
  constexpr std::uint32_t per_month = 100;
  constexpr std::uint32_t per_year = 10'000;
  if ((rule.weekdays >> (std::chrono::weekday(day).iso_encoding() - 1) & 1) == 0) return false;
  const std::chrono::year_month_day civil(day);
  std::uint32_t date = unsigned{civil.day()};
  if (rule.first_date >= per_month) date += per_month * unsigned{civil.month()};
  if (rule.first_date >= per_year) {
    date += per_year * static_cast<std::uint32_t>(int{civil.year()});
  } else if (rule.first_date > rule.last_date) {
    return date >= rule.first_date || date <= rule.last_date;
  }
  return date >= rule.first_date && date <= rule.last_date;
}

/// A week belongs to the year of its Thursday.
std::uint32_t iso_week(std::chrono::sys_days day) {
  const auto thursday = day + days(4) - days(std::chrono::weekday(day).iso_encoding());
  const std::chrono::sys_days new_year(std::chrono::year_month_day(thursday).year() / 1 / 1);
  return static_cast<std::uint32_t>((thursday - new_year).count() / 7 + 1);
}

bool passes_time_test(const TimeRule& rule, LocalTime time, const Holidays& holidays) {
  const auto day = time.day + days(day_shift(rule));
  const bool in_minutes = time.minute >= rule.from_minute && time.minute < rule.to_minute;
  switch (operation_of(rule)) {
    case Operation::dates:
      return holds_on(rule, day);
    case Operation::weeks:
      return iso_week(day) >= rule.first_date && iso_week(day) <= rule.last_date;
    case Operation::public_holiday:
      return holidays.is_public(day);
    case Operation::school_holiday:
      return holidays.is_school(day);
    case Operation::minutes:
      return in_minutes;
    default:
      return (in_minutes && holds_on(rule, time.day)) ||
             (time.minute + day_length < rule.to_minute && holds_on(rule, time.day - days(1)));
  }
}

/// Kleene's logic of three values. In this order, "and" is the lower and "or" the higher of two.
enum class Truth : std::uint8_t { no, at_times, yes };

/// Calls `decide(rule, truth)` for each rule that may decide. `time_test(rule)` gives a Truth.
void run_formulas(std::span<const TimeRule> timetable, Traveller traveller, auto&& time_test,
                  auto&& decide) {
  // Two bits a result, the top of the stack lowest. The import nests far less than 32 deep.
  std::uint64_t stack = 0;
  const auto push = [&](Truth truth) { stack = stack << 2 | static_cast<unsigned>(truth); };
  const auto pop = [&] { return static_cast<Truth>(std::exchange(stack, stack >> 2) & 3); };
  for (const TimeRule& rule : timetable) {
    const Operation operation = operation_of(rule);
    if (operation == Operation::plain || operation == Operation::decides) {
      decide(rule, operation == Operation::plain ? time_test(rule) : pop());
    } else if (operation == Operation::both || operation == Operation::either) {
      const Truth a = pop();
      const Truth b = pop();
      push(operation == Operation::both ? std::min(a, b) : std::max(a, b));
    } else if (operation == Operation::negation) {
      push(static_cast<Truth>(2 - static_cast<int>(pop())));
    } else if (operation == Operation::always || tests_the_request(rule)) {
      push(operation == Operation::always || traveller.passes_test(rule) ? Truth::yes : Truth::no);
    } else {
      push(time_test(rule));
    }
  }
}

}  // namespace

bool Traveller::passes_test(const TimeRule& rule) const {
  if (operation_of(rule) == Operation::avoids_tolls) return avoids_tolls;
  if (vehicle == nullptr) return false;
  if (operation_of(rule) == Operation::hazmat) {
    return vehicle->hazmat && (vehicle->hazmat_exemptions & rule.first_date) == 0;
  }
  return in_thousandths(*vehicle, static_cast<Measure>(rule.last_date)) > rule.first_date;
}

const TimeRule* deciding_rule(std::span<const TimeRule> timetable, const TimeZone& zone,
                              Instant time, Traveller traveller) {
  const LocalTime local(time + zone.offset_at(time).from_utc);
  const TimeRule* earlier = nullptr;
  const TimeRule* layer = nullptr;
  const auto worse = [&] {
    return layer == nullptr || (earlier != nullptr && earlier->passage > layer->passage) ? earlier
                                                                                         : layer;
  };
  run_formulas(
      timetable, traveller,
      [&](const TimeRule& rule) {
        return passes_time_test(rule, local, zone.holidays()) ? Truth::yes : Truth::no;
      },
      [&](const TimeRule& rule, Truth truth) {
        if (rule.begins_layer != 0) earlier = worse();
        if (truth == Truth::yes) layer = &rule;
      });
  return worse();
}

Passage best_passage(std::span<const TimeRule> timetable, Traveller traveller) {
  Passage best = Passage::open;
  // The import makes each formula a layer of its own.
  run_formulas(
      timetable, traveller, [](const TimeRule&) { return Truth::at_times; },
      [&](const TimeRule& rule, Truth truth) {
        if (truth == Truth::yes) best = std::max(best, rule.passage);
      });
  return best;
}

Instant next_change(std::span<const TimeRule> timetable, const TimeZone& zone, Instant time) {
  const TimeZone::Offset offset = zone.offset_at(time);
  const LocalTime local(time + offset.from_utc);
  int next = day_length;
  for (const TimeRule& rule : timetable) {
    if (operation_of(rule) != Operation::plain && operation_of(rule) != Operation::minutes)
      continue;
    for (const int minute : {rule.from_minute % day_length, rule.to_minute % day_length}) {
      if (minute > local.minute) next = std::min(next, minute);
    }
  }
  return std::min<Instant>(local.day + minutes(next) - offset.from_utc, offset.until);
}

Passage passage_at(std::span<const TimeRule> timetable, const TimeZone& zone, Instant time) {
  const TimeRule* rule = deciding_rule(timetable, zone, time);
  return rule != nullptr ? rule->passage : Passage::open;
}

Seconds wait_until_open(std::span<const TimeRule> timetable, const TimeZone& zone, Instant time,
                        Traveller traveller) {
  for (Instant then = time; then - time <= longest_wait;
       then = next_change(timetable, zone, then)) {
    const TimeRule* rule = deciding_rule(timetable, zone, then, traveller);
    if (rule == nullptr || rule->passage != Passage::closed) return then - time;
  }
  return forever;
}

Seconds wait_until_open(std::span<const TimeRule> timetable, const TimeZone& zone, Instant time) {
  return wait_until_open(timetable, zone, time, {});
}

}  // namespace edsger::graph
