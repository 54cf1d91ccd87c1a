#include "plugin/dry_run/summary.hpp"

namespace edsger::plugin::dry_run {
namespace {

std::vector<Gain> gains_of(const DryRun& run) {
  ByRoadName<Gain> by_name;
  for (const Outcome& outcome : run.outcomes) {
    for (const auto& [link, length] : outcome.via) {
      Gain& gain = by_name[road_name(run.dataset.roads(), link)];
      gain.volume.add(outcome.trip);
      gain.driven += length * outcome.trip.vehicles;
    }
  }
  std::vector<Gain> gains;
  for (const auto& [name, gain] : by_name) gains.push_back({name, gain.volume, gain.driven});
  std::ranges::stable_sort(gains, std::greater(),
                           [](const Gain& gain) { return std::pair(gain.volume, gain.driven); });
  return gains;
}

/// Each trip's loss is put down to its costliest cause.
std::vector<std::size_t> worst_notices(const DryRun& run, std::span<const Volume> by_notice) {
  std::vector<double> cut_off(run.notices.size());
  std::vector<Seconds> lost(run.notices.size());
  for (const auto& [trip, impact, causes, via] : run.outcomes) {
    if (causes.empty()) continue;
    if (impact.fate == Fate::cut_off) cut_off[causes.front()] += trip.vehicles;
    lost[causes.front()] += impact.delay() * trip.vehicles;
  }
  std::vector<std::size_t> applied;
  for (std::size_t i = 0; i < run.notices.size(); ++i) {
    if (run.notices[i].applies()) applied.push_back(i);
  }
  std::ranges::stable_sort(applied, std::greater(), [&](std::size_t i) {
    return std::tuple(by_notice[i].trips > 0, cut_off[i], lost[i], by_notice[i]);
  });
  return applied;
}

}  // namespace

Summary::Summary(const DryRun& dry_run)
    : run(dry_run), by_notice(run.notices.size()), gains(gains_of(run)) {
  for (const Outcome& outcome : run.outcomes) {
    const auto& [trip, impact, causes, via] = outcome;
    worst_first.push_back(&outcome);
    all.add(trip);
    by_fate.at(static_cast<std::size_t>(impact.fate)).add(trip);
    if (impact.fate != Fate::unaffected) affected.add(trip);
    for (const std::size_t cause : causes) by_notice[cause].add(trip);
    time_lost += impact.delay() * trip.vehicles;
    if (impact.has_loss()) time_waited += impact.wait * trip.vehicles;
    distance_added += impact.extra_distance() * trip.vehicles;
    first_departure = std::min(first_departure, trip.departure);
    last_departure = std::max(last_departure, trip.departure);
  }
  std::ranges::stable_sort(worst_first, std::greater(), [](const Outcome* outcome) {
    const Impact& impact = outcome->impact;
    return std::tuple(impact.fate == Fate::cut_off, impact.has_loss(), impact.delay());
  });
  applied = worst_notices(run, by_notice);
  warnings = warnings_of(*this);
}

}  // namespace edsger::plugin::dry_run
