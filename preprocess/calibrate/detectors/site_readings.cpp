#include "preprocess/calibrate/detectors/site_readings.hpp"

namespace edsger::preprocess {

using traffic::Fading;

std::vector<SiteReading> readings_at(const SpeedHistory& history, SpeedHistory::Step step,
                                     Seconds max_age) {
  constexpr SpeedHistory::Step steps_of_trend = 16;  // an earlier reading has next to no weight
  const auto oldest = static_cast<SpeedHistory::Step>(std::ceil(max_age / Fading::step)) - 1;
  std::vector<SiteReading> readings(history.sites.size());
  const auto end = history.paces.upper_bound(step);
  for (auto row = history.paces.lower_bound(step - oldest - steps_of_trend); row != end; ++row) {
    const auto age = static_cast<int>(step - row->first);
    for (std::size_t site = 0; site < readings.size(); ++site) {
      if (std::isnan(row->second[site])) continue;
      SiteReading& held = readings[site];
      if (held.is_known()) {
        held.earlier = held.earlier.with(history.free_flow[site] / held.pace,
                                         (held.age_in_steps - age) * Fading::step);
      }
      held.pace = row->second[site];
      held.age_in_steps = age;
    }
  }
  for (SiteReading& reading : readings) {
    if (reading.age_in_steps > oldest) reading = {};
  }
  return readings;
}

std::vector<traffic::Deviation> deviations_at(const SpeedHistory& history,
                                              const SpeedHistory::Paces& typical,
                                              SpeedHistory::Step step) {
  constexpr int before = 16;
  const PacesFrom usual(typical, step - before);
  std::vector<traffic::Deviation> deviations;
  for (const auto& [pace, age, earlier] : readings_at(history, step, Fading::step)) {
    const std::size_t site = deviations.size();
    const auto lag = static_cast<int>(std::lround(Seconds(earlier.lag_s) / Fading::step));
    const float ratio = std::log(pace / usual(site, before));
    const double earlier_ratio =
        std::log(history.free_flow[site] / earlier.speed() / usual(site, before - lag));
    const auto trend = static_cast<float>(earlier.weight * (ratio - earlier_ratio));
    deviations.push_back({std::isnan(ratio) ? 0 : ratio, std::isfinite(trend) ? trend : 0});
  }
  return deviations;
}

SpeedHistory::Paces without_gaps(const SpeedHistory& history) {
  constexpr SpeedHistory::Step longest_held = 12;
  SpeedHistory::Paces paces = history.paces;
  for (std::size_t site = 0; site < history.sites.size(); ++site) {
    std::vector<float> all;
    for (const auto& [step, row] : paces) {
      if (!std::isnan(row[site])) all.push_back(row[site]);
    }
    const auto median = all.begin() + std::ssize(all) / 2;
    std::ranges::nth_element(all, median);
    std::pair last(paces.begin()->first, *median);
    for (auto& [step, row] : paces) {
      if (!std::isnan(row[site])) last = {step, row[site]};
      row[site] = step - last.first <= longest_held ? last.second : *median;
    }
  }
  return paces;
}

}  // namespace edsger::preprocess
