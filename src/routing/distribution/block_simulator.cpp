#include "src/routing/distribution/block_simulator.hpp"

namespace edsger::routing {

using traffic::Timeline;

void BlockSimulator::reset(const traffic::Model& model, Timeline& timeline, ChainSampler& chains) {
  model_ = &model;
  timeline_ = &timeline;
  chains_ = &chains;
}

void BlockSimulator::select(const CompressedRoute& route, const CompressedRoute::Block& block,
                            double pace, std::span<const Clearances> clearances,
                            std::span<Seconds> delays) {
  block_ = &block;
  pace_ = pace;
  section_ = block.section.valid() ? &model_->roads().sections[block.section] : nullptr;
  chain_ = block.section.valid() ? model_->sections().chain(block.section) : nullptr;
  limits_ = route.limits(block);
  clearances_ = clearances;
  delays_ = delays;
}

void BlockSimulator::cross(Vehicle& vehicle) {
  followed_ = 0;
  for (Seconds left = block_->free_flow; left > Seconds(0) && vehicle.time < forever;) {
    Motion capped{infinity};
    std::size_t cause = 0;
    for (const CompressedRoute::Limit& limit : limits_) {
      const Seconds start = clearances_[limit.incident].start();
      const Seconds gone = clearances_[limit.incident].gone()[vehicle.sample];
      if (vehicle.time >= gone) continue;
      capped.until = min_time(capped.until, vehicle.time < start ? start : gone);
      const double speed = block_->free_flow / limit.crossing;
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

BlockSimulator::Motion BlockSimulator::usual_motion(Vehicle& vehicle) {
  Motion motion{1 / pace_};
  if (model_->schedule().slows_roads()) {
    const Timeline::Spell spell = timeline_->at(vehicle.time);
    motion = {spell.period->speed_factors[block_->road_class] / pace_, spell.end};
  }
  // As the clock stands still past the horizon, so do the chains: that bounds the work.
  if (chain_ == nullptr || vehicle.time >= Timeline::horizon) return motion;
  chains_->advance(vehicle.global, vehicle.time);
  motion.until = min_time(motion.until, vehicle.global.present.until, Timeline::horizon);
  std::size_t state = 0;
  bool near = false;
  const bool known = vehicle.time < vehicle.known_until;
  if (known) motion.until = min_time(motion.until, vehicle.known_until);
  if (known && vehicle.time < vehicle.watchlist.from) {
    motion.until = min_time(motion.until, vehicle.watchlist.from);
  } else {
    follow_sections(vehicle, known ? vehicle.watchlist.sections : ~0U);
    for (const ChainSampler::SectionTrack& track : tracks_) {
      motion.until = min_time(motion.until, track.until);
      if (track.section == block_->section) state = track.state;
      near = near || (track.state != 0 && track.section != block_->section);
    }
    vehicle.met_disruption = vehicle.met_disruption || state != 0 || near;
  }
  motion.speed *= chain_speed(vehicle.global.present.state, state, near);
  return motion;
}

void BlockSimulator::follow_sections(Vehicle& vehicle, std::uint32_t sections) {
  if (std::exchange(followed_, sections) == sections) {
    for (ChainSampler::SectionTrack& track : tracks_) chains_->advance(track, vehicle.time);
    return;
  }
  tracks_.clear();
  for_each_section([&](graph::SectionId section, std::uint32_t bit) {
    if ((sections & bit) == 0) return;
    tracks_.push_back(chains_->track(section, vehicle.sample, vehicle.global, vehicle.time));
  });
}

}  // namespace edsger::routing
