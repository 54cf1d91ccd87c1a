#include "edsger/traffic/schedule.hpp"

#include <cmath>

#include "src/traffic/week_clock.hpp"

namespace edsger::traffic {
namespace {

constexpr Seconds week = std::chrono::weeks(1);
/// Unix time began on a Thursday.
constexpr Seconds first_monday = std::chrono::days(-3);

/// A public holiday counts as a Sunday.
Seconds since_monday(Instant instant, const TimeZone& zone) {
  const Instant local = instant + zone.offset_at(instant).from_utc;
  const auto day = std::chrono::floor<std::chrono::days>(local);
  if (zone.holidays().is_public(day)) return std::chrono::days(6) + (local - day);
  return Seconds(std::fmod((local.time_since_epoch() - first_monday).count(), week.count()));
}

}  // namespace

Schedule::Schedule(std::span<const Period> periods, TimeZone zone) : zone_(std::move(zone)) {
  std::vector<const Period*> by_minute(Period::minutes_per_week, &periods.front());
  for (const Period& period : periods) {
    for (const auto [start, end] : period.intervals) {
      for (int minute = start; minute < end; ++minute) {
        by_minute[static_cast<std::size_t>(minute % Period::minutes_per_week)] = &period;
      }
    }
    slows_roads_ = slows_roads_ || std::ranges::min(period.speed_factors) < 1;
  }
  for (std::size_t minute = 0; minute < by_minute.size(); ++minute) {
    if (minute > 0 && by_minute[minute] == by_minute[minute - 1]) continue;
    changes_.push_back({std::chrono::minutes(minute), by_minute[minute]});
  }
}

Schedule::Spell Schedule::at(Instant instant) const {
  if (changes_.size() == 1) return {changes_.front().period, never};
  // Whole seconds keep the arithmetic exact, so that a spell ends precisely where the next begins.
  const Instant second(Seconds(std::floor(instant.time_since_epoch().count())));
  const Seconds into_week = since_monday(second, zone_);
  const auto next = std::ranges::upper_bound(changes_, into_week, {}, &Change::into_week);
  const Seconds left = (next == changes_.end() ? week : next->into_week) - into_week;
  return {std::prev(next)->period, std::min(second + left, week_clock_jumps_at(zone_, second))};
}

Seconds Schedule::into_week(Instant instant) const {
  return since_monday(instant, zone_);
}

graph::ByRoadClass<double> Schedule::highest_speed_factors(Instant from, Instant to) const {
  auto highest = graph::ByRoadClass<double>::all(0);
  // Two weeks hold every period, even one that a change of the clocks skips.
  for (const Instant last = std::min(to, from + 2 * week); from <= last;) {
    const Spell spell = at(from);
    std::ranges::transform(highest, spell.period->speed_factors, highest.begin(), std::ranges::max);
    from = spell.until;
  }
  return highest;
}

void Timeline::reset(const Schedule& schedule, Instant now, std::array<Instant, 2> cuts) {
  schedule_ = &schedule;
  cuts_ = cuts;
  now_ = known_until_ = now;
  spells_.clear();
  extend();
}

void Timeline::extend() {
  const Seconds start = known_until_ - now_;
  Schedule::Spell spell = schedule_->at(known_until_);
  for (const Instant cut : cuts_) {
    if (cut > known_until_) spell.until = std::min(spell.until, cut);
  }
  known_until_ = spell.until;
  spells_.push_back({start, start < horizon ? known_until_ - now_ : forever, spell.period});
}

std::size_t Timeline::find(Seconds time) {
  while (spells_.back().end <= time && spells_.back().end < forever) extend();
  const auto next = std::ranges::upper_bound(spells_, time, {}, &Spell::start);
  return static_cast<std::size_t>(next - spells_.begin()) - 1;
}

Seconds Timeline::finish_slowed(graph::RoadClass road_class, Seconds time, Seconds usual) {
  while (true) {
    const Spell spell = at(time);
    const double factor = spell.period->speed_factors[road_class];
    if (time + usual / factor <= spell.end) return time + usual / factor;
    usual -= (spell.end - time) * factor;
    time = spell.end;
  }
}

}  // namespace edsger::traffic
