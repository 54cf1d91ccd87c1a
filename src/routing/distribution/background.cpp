#include "src/routing/distribution/background.hpp"

#include <cmath>

namespace edsger::routing {
namespace {

using graph::SectionId;
using markov::draw_uniform;
using markov::Random;

/// What an event needs of its rate times the time, at a quantile.
double hazard_at(double quantile) {
  return -std::log(1 - quantile);
}

/// The target of the transition that `rate` falls in when all are laid end to end; `state` itself
/// if it lies past them.
std::size_t target(const markov::Chain& chain, std::size_t state, double rate) {
  for (const markov::Transition& transition : chain.leaving(state)) {
    rate -= transition.rate;
    if (rate < 0) return transition.to;
  }
  return state;
}

/// The mean time until the chain is clear, from its worst state.
Seconds longest_disruption(const markov::Chain& chain) {
  constexpr int most_sweeps = 1000;  // only a chain with loops needs more than one for each state
  std::array<double, traffic::max_joint_states> means{};
  bool settled = false;
  for (int sweep = 0; sweep < most_sweeps && !settled; ++sweep) {
    settled = true;
    for (std::size_t state = chain.size() - 1; state > 0; --state) {
      double sum = 1;
      for (const auto& [from, to, rate] : chain.leaving(state)) sum += rate * means[to];
      const double before = std::exchange(means[state], sum / chain.exit_rate(state));
      settled = settled && means[state] <= before * 1.001;
    }
  }
  return Seconds(std::ranges::max(means));
}

}  // namespace

void Background::reset(const traffic::Model& model, const traffic::Conditions& conditions,
                       traffic::Timeline& timeline) {
  // One disruption in 400 lasts this many times its mean, and is missed if it began a slot ago.
  constexpr double memory = 6;
  model_ = &model;
  conditions_ = &conditions;
  timeline_ = &timeline;
  known_spells_ = 0;
  const traffic::Profile& profile = model.profile();
  slot_length_ = std::chrono::hours(1);
  rates_.resize(profile.chains.size());
  for (std::size_t chain = 0; chain < rates_.size(); ++chain) {
    Rates& each = rates_[chain];
    each.by_global.clear();
    each.highest_onset = 0;
    for (std::size_t global = 0; global < profile.global.size(); ++global) {
      const auto& unit = each.by_global.emplace_back(profile.chains[chain].given(global, 1_m));
      each.highest_onset = std::max(each.highest_onset, unit.exit_rate(0));
      slot_length_ = std::max(slot_length_, memory * longest_disruption(unit));
    }
  }
  slot_length_ = std::chrono::ceil<std::chrono::hours>(  // whole, so that slots meet exactly
      std::min(slot_length_, traffic::Timeline::horizon));
}

Background::GlobalTracks Background::global_now(Future future) const {
  GlobalTrack track{forever, Random(future), conditions_->global_state};
  const double rate = model_->profile().global.exit_rate(track.state);
  if (rate > 0) track.until = Seconds(hazard_at((future + 0.5) / futures_) / rate);
  return {track, track};
}

Future Background::global_leavers(Seconds time) const {
  const double rate = model_->profile().global.exit_rate(conditions_->global_state);
  return static_cast<Future>(std::lround(-std::expm1(-rate * time.count()) * futures_));
}

void Background::advance(GlobalTrack& track, Seconds time) const {
  const markov::Chain& chain = model_->profile().global;
  while (track.until <= time) {
    track.state =
        target(chain, track.state, draw_uniform(track.random) * chain.exit_rate(track.state));
    const double rate = chain.exit_rate(track.state);
    track.until += rate > 0 ? Seconds(hazard_at(draw_uniform(track.random)) / rate) : forever;
  }
}

void Background::catch_up(GlobalTracks& tracks, Seconds time) const {
  advance(tracks.past, start_of(first_slot(time)));
  if (tracks.past.until > tracks.present.until) tracks.present = tracks.past;
  advance(tracks.present, time);
}

Background::SectionTrack Background::track(SectionId section, Future future, GlobalTracks& global,
                                           Seconds time) {
  advance(global.past, start_of(first_slot(time)));
  if (const SectionTrack* known = recent_track(section, future, time)) return *known;
  SectionTrack track{Seconds(0), 0,          section,   future,   global.past,
                     0,          Seconds(0), Random(0), Random(0)};
  open_slot(track, first_slot(time));
  track.until = track.chance;
  if (track.slot == 0 && conditions_->state_of(section) != 0) {
    Random present = stream(section, SIZE_MAX);
    const Shuffle shuffle(futures_, present());
    track.state = conditions_->state_of(section);
    track.disruption = present.branch(future);
    stay(track, Seconds(0), hazard_at(shuffle.quantile(future)));
  }
  advance(track, time);
  memo_of(section, future) = {round_, time, track};
  return track;
}

const Background::SectionTrack* Background::recent_track(SectionId section, Future future,
                                                         Seconds time) {
  auto& [round, since, track] = memo_of(section, future);
  if (round != round_ || !track || track->section != section || track->future != future ||
      time < since || first_slot(time) != first_slot(since)) {
    return nullptr;
  }
  advance(*track, time);
  since = time;
  return &*track;
}

void Background::advance(SectionTrack& track, Seconds time) {
  while (track.until <= time) track.state == 0 ? take_chance(track) : move_on(track);
}

void Background::open_slot(SectionTrack& track, std::size_t slot) {
  Random random = stream(track.section, slot);
  const Shuffle shuffle(futures_, random());
  track.slot = slot;
  track.chances = random.branch(track.future);
  find_chance(track, start_of(slot), hazard_at(shuffle.quantile(track.future)));
}

void Background::find_chance(SectionTrack& track, Seconds from, double hazard) {
  track.chance = start_of(track.slot + 1);
  for_each_rate(track.section, from, track.chance, [&](Seconds time, Seconds until, double rate) {
    const double in_part = rate * (until - time).count();
    if (hazard < in_part) track.chance = time + Seconds(hazard / rate);
    hazard -= in_part;
    return hazard >= 0;
  });
}

void Background::pass_chance(SectionTrack& track) {
  if (track.chance >= start_of(track.slot + 1)) return open_slot(track, track.slot + 1);
  find_chance(track, track.chance, hazard_at(draw_uniform(track.chances)));
}

/// Each chance has random numbers of its own, so one that is passed leaves the others as they are.
void Background::take_chance(SectionTrack& track) {
  const Seconds time = track.chance;
  if (time < start_of(track.slot + 1)) {
    const Rates& own = rates(track.section);
    advance(track.global, time);
    track.disruption = track.chances.branch(0);
    track.state = target(own.by_global[track.global.state], 0,
                         draw_uniform(track.disruption) * own.highest_onset);
  }
  if (track.state != 0) return stay(track, time, hazard_at(draw_uniform(track.disruption)));
  pass_chance(track);
  track.until = track.chance;
}

/// A stay has no memory, so one that outlasts the global state starts afresh.
void Background::stay(SectionTrack& track, Seconds from, double hazard) const {
  const double rate = rates(track.section).by_global[track.global.state].exit_rate(track.state);
  track.until = std::min(track.global.until, rate > 0 ? from + Seconds(hazard / rate) : forever);
}

void Background::move_on(SectionTrack& track) {
  const Seconds time = track.until;
  if (time < track.global.until) {
    const markov::Chain& chain = rates(track.section).by_global[track.global.state];
    track.state =
        target(chain, track.state, draw_uniform(track.disruption) * chain.exit_rate(track.state));
  }
  advance(track.global, time);
  if (track.state != 0) return stay(track, time, hazard_at(draw_uniform(track.disruption)));
  while (track.chance <= time) pass_chance(track);
  track.until = track.chance;
}

}  // namespace edsger::routing
