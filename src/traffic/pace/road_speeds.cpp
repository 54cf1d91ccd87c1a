#include "src/traffic/pace/road_speeds.hpp"

#include "src/graph/access.hpp"
#include "src/traffic/week_clock.hpp"

namespace edsger::traffic {

RoadSpeeds::RoadSpeeds(const graph::Dataset& dataset, const Schedule& schedule,
                       std::span<const Period> periods, RoadPaces paces)
    : dataset_(dataset),
      graph_(dataset.roads()),
      schedule_(schedule),
      zone_(dataset.time_zone()),
      roads_(std::move(paces.roads)),
      road_of_heading_(std::move(paces.road_of_heading)),
      turn_delays_(std::move(paces.turn_delays)),
      pieces_(std::move(paces.pieces)),
      fading_(paces.fading),
      shared_by_legs_(paces.shared_by_legs) {
  for (std::size_t slot = 0; slot < RoadPaces::slots_per_week; ++slot) {
    std::vector<float> values;
    for (const RoadPaces::Curve& curve : paces.curves) values.push_back(curve[slot]);
    if (runs_.empty() || runs_.back().of_curves != values) runs_.push_back({{}, std::move(values)});
    runs_.back().end = static_cast<double>(slot + 1) * RoadPaces::slot_length;
  }
  timed_limits_ = graph::speed_limit_changes(dataset);
  const LeastPaces fastest = least(Instant(), never);
  for (const RoadPaces::Road& road : roads_) {
    lowest_pace_ = std::min<double>(
        lowest_pace_, road.levels[PathKind::planned].pace * fastest.of_curves[road.curve.index()]);
    tells_paths_apart_ =
        tells_paths_apart_ || road.levels[PathKind::planned] != road.levels[PathKind::known];
  }
  for (const RoadPaces::Curve& curve : paces.curves)
    slowest_.of_curves.push_back(std::ranges::max(curve));
  for (const Period& period : periods) {
    std::ranges::transform(slowest_.speed_factors, period.speed_factors,
                           slowest_.speed_factors.begin(), std::ranges::min);
  }
  if (roads_.empty()) roads_.add({});
}

std::pair<Paces, Instant> RoadSpeeds::at(Instant instant, const MeasuredLayer* measured) const {
  auto [period, until] = schedule_.at(instant);
  if (!schedule_.slows_roads()) until = never;
  const Run* run = &runs_.front();
  if (runs_.size() > 1) {
    // Whole seconds keep the arithmetic exact, so that a run ends precisely where the next begins.
    const Instant second(Seconds(std::floor(instant.time_since_epoch().count())));
    const Seconds into_week = schedule_.into_week(second);
    run = &*std::ranges::upper_bound(runs_, into_week, {}, &Run::end);
    until = std::min({until, second + (run->end - into_week), week_clock_jumps_at(zone_, second)});
  }
  if (!timed_limits_.empty())
    until = std::min(until, graph::next_change(timed_limits_, zone_, instant));
  Paces paces{
      .of_curves = run->of_curves.data(), .speed_factors = &period->speed_factors, .time = instant};
  if (measured != nullptr) {
    paces.first_step = paces.last_step = measured->step_at(instant);
    const Instant end = measured->steps[paces.first_step].end;
    if (end < never) paces.measured = measured;
    until = std::min(until, end);
  }
  return {paces, until};
}

double RoadSpeeds::under_timed_limit(const graph::Edge& edge, const RoadPaces::Road& own,
                                     double pace, Instant time) const {
  // Measured speeds show the limit already, so they are only held to it.
  const double share = speed_share_at(dataset_, graph_.edge_of(edge.heading), time);
  return share < 1 ? std::max(pace, std::lerp(pace, 1.0, double{own.measured_share}) / share)
                   : pace;
}

LeastPaces RoadSpeeds::least(Instant from, Instant to,
                             std::shared_ptr<const MeasuredLayer> measured) const {
  LeastPaces least{std::vector<float>(runs_.front().of_curves.size(), HUGE_VALF)};
  if (schedule_.slows_roads()) least.speed_factors = schedule_.highest_speed_factors(from, to);
  if (measured) {
    least.first_step = measured->step_at(from);
    least.last_step = measured->step_at(to);
    least.measured = std::move(measured);
  }
  const auto include = [&](const float* values) {
    for (float& value : least.of_curves) value = std::min(value, *values++);
  };
  if (to - from >= std::chrono::days(6) || runs_.size() == 1) {
    for (const Run& run : runs_) include(run.of_curves.data());
    return least;
  }
  while (from <= to) {
    const auto [paces, until] = at(from);
    include(paces.of_curves);
    from = until;
  }
  return least;
}

void SpeedTimeline::reset(const RoadSpeeds& speeds, Instant now, PathKind kind,
                          const MeasuredLayer* measured) {
  measured_ = measured;
  kind_ = kind;
  speeds_ = &speeds;
  vary_ = speeds.vary() || measured != nullptr;
  now_ = now;
  known_.clear();
  last_ = {};
}

SpeedTimeline::Spell SpeedTimeline::find(Seconds time) {
  time = std::min(time, Timeline::horizon);  // the clock stands still from then on
  auto found = std::ranges::upper_bound(known_, time, {}, &Spell::end);
  if (found == known_.end() || time < found->start) {
    // Where `now` has a fraction, the sum may round to just before the end of the spell before.
    constexpr Seconds rounding(1e-6);
    auto [paces, until] = speeds_->at(now_ + time + rounding, measured_);
    paces.kind = kind_;
    const Seconds end =
        time < Timeline::horizon ? std::min(until - now_, Timeline::horizon) : forever;
    if (found == known_.end() || found->end != end)
      found = known_.insert(found, {time, end, paces});
    found->start = time;
  }
  return last_ = *found;
}

}  // namespace edsger::traffic
