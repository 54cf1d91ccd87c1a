#include "src/routing/distribution/crossing.hpp"

namespace edsger::routing {

using traffic::Timeline;

void StepCrossing::reset(const traffic::Model& model, Timeline& timeline, Background& background) {
  model_ = &model;
  timeline_ = &timeline;
  background_ = &background;
}

void StepCrossing::aim(const Course& course, const Course::Step& step,
                       std::span<const Clearances> clearances, std::span<Seconds> delays) {
  step_ = &step;
  section_ = step.section.valid() ? &model_->roads().sections[step.section] : nullptr;
  chain_ = step.section.valid() ? model_->sections().chain(step.section) : nullptr;
  limits_ = course.limits(step);
  clearances_ = clearances;
  delays_ = delays;
}

void StepCrossing::cross(Vehicle& vehicle) {
  followed_ = 0;
  for (Seconds left = step_->free_flow; left > Seconds(0) && vehicle.time < forever;) {
    Motion capped;
    std::size_t cause = 0;
    for (const Course::Limit& limit : limits_) {
      const Seconds start = clearances_[limit.incident].start();
      const Seconds gone = clearances_[limit.incident].gone()[vehicle.future];
      if (vehicle.time >= gone) continue;
      capped.until = min_time(capped.until, vehicle.time < start ? start : gone);
      const double speed = step_->free_flow / limit.crossing;
      if (vehicle.time < start || speed >= capped.speed) continue;
      capped.speed = speed;
      cause = limit.incident;
    }
    // A wait may be long, and nothing else matters meanwhile.
    if (capped.speed == 0) followed_ = 0;
    const Motion usual = capped.speed > 0 ? usual_motion(vehicle) : Motion();
    const double speed = std::min(capped.speed, usual.speed);
    const Seconds exit = vehicle.time + left / speed;
    const Seconds reached = min_time(exit, capped.until, usual.until);
    if (speed < usual.speed) delays_[cause] += (1 - speed / usual.speed) * (reached - vehicle.time);
    left = reached == exit ? Seconds(0) : left - speed * (reached - vehicle.time);
    vehicle.time = reached;
  }
}

StepCrossing::Motion StepCrossing::usual_motion(Vehicle& vehicle) {
  Motion motion;
  if (model_->schedule().slows_roads()) {
    const Timeline::Spell spell = timeline_->at(vehicle.time);
    motion = {spell.period->speed_factors[step_->road_class], spell.end};
  }
  // As the clock stands still past the horizon, so do the chains: that bounds the work.
  if (chain_ == nullptr || vehicle.time >= Timeline::horizon) return motion;
  background_->advance(vehicle.global, vehicle.time);
  motion.until = min_time(motion.until, vehicle.global.present.until, Timeline::horizon);
  std::size_t state = 0;
  bool near = false;
  const bool known = vehicle.time < vehicle.known_until;
  if (known) motion.until = min_time(motion.until, vehicle.known_until);
  if (known && vehicle.time < vehicle.threats.from) {
    motion.until = min_time(motion.until, vehicle.threats.from);
  } else {
    follow_sections(vehicle, known ? vehicle.threats.sections : ~0U);
    for (const Background::SectionTrack& track : tracks_) {
      motion.until = min_time(motion.until, track.until);
      if (track.section == step_->section) state = track.state;
      near = near || (track.state != 0 && track.section != step_->section);
    }
    vehicle.met_disruption = vehicle.met_disruption || state != 0 || near;
  }
  motion.speed *= chain_speed(vehicle.global.present.state, state, near);
  return motion;
}

void StepCrossing::follow_sections(Vehicle& vehicle, std::uint32_t sections) {
  if (std::exchange(followed_, sections) == sections) {
    for (Background::SectionTrack& track : tracks_) background_->advance(track, vehicle.time);
    return;
  }
  tracks_.clear();
  for_each_section([&](graph::SectionId section, std::uint32_t bit) {
    if ((sections & bit) == 0) return;
    tracks_.push_back(background_->track(section, vehicle.future, vehicle.global, vehicle.time));
  });
}

}  // namespace edsger::routing
