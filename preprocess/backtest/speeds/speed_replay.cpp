#include "preprocess/backtest/speeds/speed_replay.hpp"

#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::preprocess {

using traffic::Fading;

namespace {

double left_by_the_rule(int steps) {
  return std::exp(-steps * Fading::step / std::chrono::minutes(80));
}

}  // namespace

Promise::Promise(const routing::Outlook& outlook, Seconds time_taken)
    : taken(time_taken), percentiles() {
  for (std::size_t i = 0; i < percentiles.size(); ++i)
    percentiles.at(i) = outlook.travel_time.quantile(promised_percentiles.at(i) / 100.0);
}

SpeedReplay::SpeedReplay(const traffic::Model& of_model, const SpeedHistory& of_history)
    : model(of_model), history(of_history), roads(model.roads(), history) {
  for (const auto& [step, row] : history.paces) {
    const traffic::Paces paces = model.speeds().at(SpeedHistory::time_of(step)).first;
    std::vector<float>& own = typical[step];
    for (const traffic::PlacedSite& site : history.placed) {
      const Seconds time = site.time_at(model.roads(), model.speeds(), paces);
      own.push_back(static_cast<float>(history.free_flow[own.size()] * time / site.link.length));
    }
  }
}

Seconds SpeedReplay::pauses(std::span<const routing::Drive> drives) const {
  Seconds time(0);
  Metres length;
  for (std::size_t i = 0; i < drives.size(); ++i) {
    time += drives[i].turn;
    if (i > 0) time += model.speeds().turn_delay(drives[i - 1].edge, drives[i].edge);
    length += drives[i].to - drives[i].from;
  }
  return time + model.speeds().terminal_delay(drives.front().edge, drives.back().edge, length,
                                              traffic::PathKind::planned);
}

SpeedMoment::SpeedMoment(const SpeedReplay& replay, SpeedHistory::Step step)
    : now(SpeedHistory::time_of(step)), typical_(replay.typical, step) {
  const SpeedHistory& history = replay.history;
  std::vector<traffic::Measurement> measurements;
  for (const SiteReading& reading :
       readings_at(history, step, replay.model.speeds().fading().max_age)) {
    const std::size_t site = held_.size();
    held_.push_back(reading.is_known() ? reading.pace : typical_(site, 0));
    excess_.push_back(0);
    if (!reading.is_known()) continue;
    const int age = reading.age_in_steps;
    excess_.back() = static_cast<float>((reading.pace - replay.typical.at(step - age)[site]) *
                                        left_by_the_rule(age));
    for (const graph::Stretch& stretch : history.placed[site].road) {
      measurements.push_back({.stretch = stretch,
                              .time = now - age * Fading::step,
                              .speed = history.free_flow[site] / reading.pace,
                              .earlier = reading.earlier});
    }
  }
  snapshot.measured = traffic::MeasuredSpeeds::lay(replay.model, measurements, *snapshot.incidents,
                                                   snapshot.conditions, now);
}

double SpeedMoment::pace(SpeedMethod rival, std::size_t site, int steps) const {
  constexpr double least_pace = 0.5;  // the rule could go below 0
  if (rival == SpeedMethod::live) return held_[site];
  if (rival == SpeedMethod::typical) return typical_(site, steps);
  return std::max(typical_(site, steps) + left_by_the_rule(steps) * excess_[site], least_pace);
}

}  // namespace edsger::preprocess
