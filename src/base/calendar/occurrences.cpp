#include "src/base/calendar/occurrences.hpp"

#include <algorithm>
#include <set>

namespace edsger::calendar {
namespace {

constexpr std::chrono::seconds one_day = std::chrono::days(1);

Day day_at(WallTime time) {
  return std::chrono::floor<std::chrono::days>(time);
}

/// BYHOUR and the like mean nothing for a date, and may only repeat the time of any other start.
bool keeps_its_time(const Rule& rule, const Moment& start) {
  const std::chrono::hh_mm_ss time(start.time_of_day());
  const auto is_only = [](const std::vector<int>& list, auto part) {
    return std::ranges::count(list, part.count()) == std::ssize(list);
  };
  return start.is_date ||
         (is_only(rule.hours, time.hours()) && is_only(rule.minutes, time.minutes()) &&
          is_only(rule.seconds, time.seconds()));
}

}  // namespace

WallTime Occurrences::seen_from(const Moment& start, const Moment& moment) {
  if (moment.is_date) return moment.time + start.time_of_day();
  if (clocks_.knows(start.zone)) return clocks_.in_zone(moment, start.zone);
  // A date or a time with no known zone is local, and others may name its midnight in UTC.
  if (moment.time == moment.day()) return moment.time;
  for (const WallTime time : clocks_.at_home(moment)) {
    if (time == day_at(time)) return time;
  }
  return moment.time;
}

Occurrence Occurrences::first_of(const Component& event) {
  const Moment& start = event.start.value();
  // An event that names only its start lasts the day if that is at midnight.
  const bool at_midnight = start.time_of_day() < std::chrono::minutes(1);
  auto length = event.duration.value_or(at_midnight ? one_day : std::chrono::seconds(0));
  if (event.end) length = seen_from(start, *event.end) - start.time;
  if (event.end && event.end->is_date) length = std::max(length, one_day);
  return {start, length, event.is_school.value_or(false)};
}

std::map<WallTime, std::chrono::seconds> Occurrences::starts_of(const Component& event) {
  constexpr std::size_t steps_for_a_start = 10;
  const auto [start, length, is_school] = first_of(event);
  std::map<WallTime, std::chrono::seconds> starts{{start.time, length}};
  for (const Rule& rule : event.rules) {
    if (!keeps_its_time(rule, start)) throw BadValue("an RRULE that does not repeat by whole days");
    const WallTime until = rule.until ? seen_from(start, *rule.until) : end_day;
    const Day last = std::min(day_at(until - start.time_of_day()), end_day);
    for (const Day day : repeats_of(rule, start.day(), last, effort_)) {
      effort_.spend(steps_for_a_start);
      starts.emplace_hint(starts.end(), day + start.time_of_day(), length);
    }
  }
  for (const auto& [from, to] : event.added) {
    const WallTime time = seen_from(start, from);
    starts[start.is_date && !to ? day_at(time) : time] = to ? seen_from(start, *to) - time : length;
  }
  // A rule gives one start a day, so the day is enough to name it.
  for (const Moment& moment : event.excepted) {
    const Day day = day_at(seen_from(start, moment));
    starts.erase(starts.lower_bound(day), starts.lower_bound(day + one_day));
  }
  return starts;
}

std::vector<Occurrence> Occurrences::of(const Component& event,
                                        std::span<const Component* const> changes) {
  constexpr std::size_t steps_for_a_change = 10;
  effort_.spend(changes.size() * steps_for_a_change);
  const Occurrence first = first_of(event);
  std::set<Day> replaced;
  std::map<Day, const Component*> from_then_on;
  for (const Component* change : changes) {
    const Day day = day_at(seen_from(first.start, change->replaces.value()));
    replaced.insert(day);
    if (change->replaces_later) from_then_on[day] = change;
  }
  std::vector<Occurrence> all;
  for (const auto& [time, length] : starts_of(event)) {
    if (replaced.contains(day_at(time))) continue;
    const auto later = from_then_on.upper_bound(day_at(time));
    if (later == from_then_on.begin()) {
      all.push_back({{time, first.start.zone, first.start.is_date}, length, first.is_school});
    } else if (const auto& [day, change] = *std::prev(later); !change->is_void) {
      // It moves as far as the first of them did, and becomes like that one.
      all.emplace_back(first_of(*change)).start.time += day_at(time) - day;
    }
  }
  return all;
}

}  // namespace edsger::calendar
