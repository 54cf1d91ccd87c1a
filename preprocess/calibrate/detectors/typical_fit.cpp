#include "preprocess/calibrate/detectors/typical_fit.hpp"

namespace edsger::preprocess {
namespace {

constexpr std::size_t steps_per_day = 288;
using DaySeries = std::array<double, steps_per_day>;

/// Where a row of the history lies on the local calendar.
struct DayStep {
  std::size_t day;  // counts only those with readings
  std::size_t step;
  bool is_weekend;
};

/// Gaussian, round the clock.
DaySeries smoothed(const DaySeries& series, double deviation) {
  const auto reach = static_cast<std::size_t>(3 * deviation);
  DaySeries result{};
  for (std::size_t shift = steps_per_day - reach; shift <= steps_per_day + reach; ++shift) {
    const double weight =
        std::exp(-std::pow((static_cast<double>(shift) - steps_per_day) / deviation, 2) / 2);
    for (std::size_t step = 0; step < steps_per_day; ++step)
      result[step] += weight * series[(step + shift) % steps_per_day];
  }
  return result;
}

/// Sums of values by the time of day.
struct DaySums {
  void add(std::size_t step, double value) {
    values[step] += value;
    ++counts[step];
  }
  DaySums smooth(double deviation) const {
    return {smoothed(values, deviation), smoothed(counts, deviation)};
  }
  /// Not a number if there are no others.
  double mean(std::size_t step, const DaySums& without) const {
    const double count = counts[step] - without.counts[step];
    return count > 1e-6 ? (values[step] - without.values[step]) / count : std::nan("");
  }

  DaySeries values{};
  DaySeries counts{};
};

std::vector<DayStep> calendar_of(const SpeedHistory& history, const traffic::Schedule& schedule) {
  std::vector<DayStep> calendar;
  SpeedHistory::Step before = 0;
  for (const auto& [step, row] : history.paces) {
    const auto in_week = static_cast<std::size_t>(schedule.into_week(SpeedHistory::time_of(step)) /
                                                  traffic::Fading::step);
    DayStep next{calendar.empty() ? 0 : calendar.back().day, in_week % steps_per_day,
                 in_week / steps_per_day >= 5};
    if (!calendar.empty() &&
        calendar.back().step + static_cast<std::size_t>(step - before) >= steps_per_day)
      ++next.day;
    calendar.push_back(next);
    before = step;
  }
  return calendar;
}

}  // namespace

TypicalFit::TypicalFit(const SpeedHistory& history, const traffic::Schedule& schedule)
    : held_out(history.paces) {
  const std::vector<DayStep> calendar = calendar_of(history, schedule);
  const DaySums nothing;
  // The fewer the days, the more is smoothed and the less one of them may add. Both rules were set
  // on five days in Los Angeles, each forecast from the others.
  std::array<double, 2> days{};
  for (const DayStep& at : calendar) days.at(at.is_weekend ? 1 : 0) += 1.0 / steps_per_day;
  const auto deviation = [&](std::size_t kind) {
    return std::max(2.0, 8.5 / std::sqrt(std::max(1.0, days.at(kind))));
  };
  const auto highest_ratio = [&](std::size_t kind) { return std::max(2.0, days.at(kind) / 2); };

  for (std::size_t site = 0; site < history.sites.size(); ++site) {
    const auto for_each_reading = [&](auto visit) {
      for (auto at = calendar.begin(); const auto& [step, row] : history.paces) {
        if (!std::isnan(row[site])) visit(*at, at->is_weekend ? 1U : 0U, row[site]);
        ++at;
      }
    };
    std::array<DaySums, 2> logs;
    std::vector<float> all;
    for_each_reading([&](DayStep at, std::size_t kind, float pace) {
      logs.at(kind).add(at.step, std::log(pace));
      all.push_back(pace);
    });
    logs = {logs[0].smooth(deviation(0)), logs[1].smooth(deviation(1))};
    std::array<DaySums, 2> sums;
    std::vector<DaySums> by_day(calendar.back().day + 1);
    for_each_reading([&](DayStep at, std::size_t kind, double pace) {
      pace = std::min(pace, highest_ratio(kind) * std::exp(logs.at(kind).mean(at.step, nothing)));
      sums.at(kind).add(at.step, pace);
      by_day[at.day].add(at.step, pace);
    });
    sums = {sums[0].smooth(deviation(0)), sums[1].smooth(deviation(1))};

    // A time that was never measured has the site's median.
    std::ranges::nth_element(all, all.begin() + std::ssize(all) / 2);
    traffic::RoadPaces::Curve& curve = paces.emplace_back();
    for (std::size_t slot = 0; slot < curve.size(); ++slot) {
      const std::size_t middle = 3 * slot + 1;
      const double mean =
          sums.at(middle / steps_per_day >= 5 ? 1 : 0).mean(middle % steps_per_day, nothing);
      curve[slot] = std::isnan(mean) ? all[all.size() / 2] : static_cast<float>(mean);
    }
    fastest.push_back(std::ranges::min(curve));
    DaySums own;
    for (auto at = calendar.begin(); auto& [step, row] : held_out) {
      const std::size_t kind = at->is_weekend ? 1 : 0;
      if (at == calendar.begin() || at->day != std::prev(at)->day)
        own = by_day[at->day].smooth(deviation(kind));
      row[site] = static_cast<float>(sums.at(kind).mean(at->step, own));
      ++at;
    }
  }
}

}  // namespace edsger::preprocess
