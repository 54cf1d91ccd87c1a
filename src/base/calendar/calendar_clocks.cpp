#include "src/base/calendar/calendar_clocks.hpp"

#include <algorithm>

#include "edsger/base/error.hpp"

namespace edsger::calendar {
namespace {

std::chrono::seconds offset_of(const TimeZone& zone, WallTime utc) {
  const WallTime known = std::clamp<WallTime>(utc, first_day, end_day);
  return std::chrono::round<std::chrono::seconds>(zone.offset_at(known).from_utc);
}

}  // namespace

std::chrono::seconds Clocks::Zone::offset_at(WallTime utc) const {
  return of_system ? offset_of(*of_system, utc) : std::prev(changes.upper_bound(utc))->second;
}

void Clocks::add_changes(const Component& observance, Zone& zone) {
  if (observance.fault) throw BadValue("a time zone with " + observance.fault->second);
  if (!observance.start) return;
  const Moment& start = *observance.start;
  const auto add = [&](WallTime time) {
    constexpr std::size_t steps_for_an_entry = 50;
    effort_.spend(steps_for_an_entry);
    zone.changes[time - observance.offset_before] = observance.offset_after;
  };
  zone.changes.try_emplace(WallTime::min(), observance.offset_before);
  add(start.time);
  for (const Period& period : observance.added) add(period.start.time);
  for (const Rule& rule : observance.rules) {
    for (const Day day : repeats_of(rule, start.day(), end_day, effort_)) {
      const WallTime time = day + start.time_of_day();
      if (!rule.until || time - observance.offset_before <= rule.until->time) add(time);
    }
  }
}

const Clocks::Zone* Clocks::zone_named(const std::string& name) {
  if (name.empty()) return nullptr;
  const auto [entry, is_new] = zones_.try_emplace(name);
  Zone& zone = entry->second;
  if (const auto defined = file_.zones.find(name); is_new && defined != file_.zones.end()) {
    for (const Component& observance : defined->second) add_changes(observance, zone);
  }
  try {
    if (is_new && zone.changes.empty()) zone.of_system.emplace(name);
  } catch (const Error&) {
    return nullptr;
  }
  return zone.of_system || !zone.changes.empty() ? &zone : nullptr;
}

std::optional<WallTime> Clocks::in_utc(const Moment& moment) {
  const Zone* zone = zone_named(moment.zone);
  if (zone == nullptr) return std::nullopt;
  // A time that a change skips or repeats has the offset from before it (RFC 5545, 3.3.5).
  const auto before = zone->offset_at(moment.time - std::chrono::days(1));
  const auto after = zone->offset_at(moment.time + std::chrono::days(1));
  const auto holds = [&](auto offset) { return zone->offset_at(moment.time - offset) == offset; };
  return moment.time - (!holds(before) && holds(after) ? after : before);
}

WallTime Clocks::in_zone(const Moment& moment, const std::string& zone) {
  if (moment.zone == zone || moment.zone.empty()) return moment.time;
  const Zone* target = zone_named(zone);
  const std::optional<WallTime> utc = target != nullptr ? in_utc(moment) : std::nullopt;
  return utc ? *utc + target->offset_at(*utc) : moment.time;
}

std::array<WallTime, 2> Clocks::at_home(const Moment& moment) {
  constexpr std::size_t steps_for_a_reading = 50;
  if (!moment.zone.empty()) effort_.spend(steps_for_a_reading);
  const std::optional<WallTime> utc = in_utc(moment);
  return {utc ? *utc + offset_of(place_, *utc) : moment.time, in_zone(moment, file_.home_zone)};
}

}  // namespace edsger::calendar
