#include "src/routing/distribution/background.hpp"

#include <cmath>

namespace edsger::routing {
namespace {

using graph::SectionId;
using markov::draw_uniform;
using markov::Random;

/// The target of the transition that `rate` falls in when all are laid end to end; `state` itself
/// if it lies past them.
std::size_t target(const markov::Chain& chain, std::size_t state, double rate) {
  for (const markov::Transition& transition : chain.leaving(state)) {
    rate -= transition.rate;
    if (rate < 0) return transition.to;
  }
  return state;
}

/// Fills Rates::clearing.
void tabulate_clearing(const markov::Chain& chain, double highest_onset, std::span<double> rates) {
  constexpr double at_once = 1e9;
  std::ranges::fill(rates, at_once);
  double last = 0;
  for (const markov::Transition& onset : chain.leaving(0)) {
    const auto ends = chain.leaving(onset.to);
    const double rate = ends.size() == 1 && ends.front().to == 0 ? ends.front().rate : 0;
    const double width = onset.rate / highest_onset * static_cast<double>(rates.size());
    const auto first = static_cast<std::size_t>(std::exchange(last, last + width));
    for (std::size_t i = first; i < rates.size() && static_cast<double>(i) <= last; ++i) {
      rates[i] = std::min(rates[i], rate);
    }
  }
}

/// Whether a stay with this quantile has surely ended once a hazard has passed.
bool has_ended(double quantile, double hazard) {
  const double below_exp = 1 + hazard * (1 + hazard * (1.0 / 2 + hazard * (1.0 / 6)));
  return (1 - quantile) * below_exp > 1;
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

template <class Visit>
void Background::for_each_rate(graph::SectionId section, Seconds from, Seconds to, Visit&& visit) {
  const double onset = rates(section).highest_onset;
  for (std::size_t index = timeline_->index_at(from); from < to;) {
    const traffic::Timeline::Spell spell = (*timeline_)[index];
    const double rate = onset * model_->sections().exposure(section, *spell.period).count();
    if (!visit(from, min_time(to, spell.end), rate) || spell.end >= to) return;
    from = spell.end;
    if (++index >= known_spells_) known_spells_ = timeline_->index_at(from) + 1;
  }
}

void Background::reset(const traffic::Model& model, const traffic::Conditions& conditions,
                       traffic::Timeline& timeline) {
  // One disruption in 400 lasts this many times its mean, and is missed if it began a slot ago.
  constexpr double memory = 6;
  model_ = &model;
  conditions_ = &conditions;
  timeline_ = &timeline;
  known_spells_ = 0;
  leaving_rate_ = model.profile().global.exit_rate(conditions.global_state);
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
    tabulate_clearing(each.by_global[conditions.global_state], each.highest_onset, each.clearing);
  }
  slot_length_ = std::chrono::ceil<std::chrono::hours>(  // whole, so that slots meet exactly
      std::min(slot_length_, traffic::Timeline::horizon));
}

Background::GlobalTracks Background::global_now(Future future) const {
  const GlobalTrack track{Seconds(hazards_[future] / leaving_rate_), Random(future),
                          conditions_->global_state};
  return {track, track};
}

Future Background::global_leavers(Seconds time) const {
  return static_cast<Future>(std::lround(-std::expm1(-leaving_rate_ * time.count()) * futures_));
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

std::span<const Background::Threat> Background::threats(SectionId section, const Window& window) {
  threat_count_ = 0;
  if (first_slot(window.from) == 0 && conditions_->state_of(section) != 0) {
    threats_.resize(std::max<std::size_t>(threats_.size(), futures_));
    for (Future future = 0; future < futures_; ++future) threats_[threat_count_++] = {future, {}};
  } else {
    for (std::size_t slot = first_slot(window.from); start_of(slot) < window.to; ++slot) {
      add_threats(section, window, slot);
    }
  }
  return std::span(threats_).first(threat_count_);
}

/// The ranks have their first chances in turn. Most are over when the vehicle comes, or come after
/// it, and that can be seen with no logarithm and no branch.
void Background::add_threats(SectionId section, const Window& window, std::size_t slot) {
  const Seconds end = min_time(window.to, start_of(slot + 1));
  double total = 0;  // of the hazard
  for_each_rate(section, start_of(slot), end, [&](Seconds time, Seconds until, double rate) {
    total += rate * (until - time).count();
    return true;
  });
  const auto most = static_cast<Rank>(std::min<double>(total * futures_ + 1, futures_));
  threats_.resize(std::max(threats_.size(), threat_count_ + most));

  const auto& clearing = rates(section).clearing;
  const std::uint64_t key = key_of(section, slot);
  const Shuffle shuffle(futures_, key);
  double reached = 0;
  Rank rank = 0;
  Threat* next = threats_.data() + threat_count_;
  for_each_rate(section, start_of(slot), end, [&](Seconds time, Seconds until, double rate) {
    const double before = std::exchange(reached, reached + rate * (until - time).count());
    for (const Seconds spacing(1 / rate); rank < most; ++rank) {
      const double hazard = hazard_at(shuffle.quantile(rank));
      if (hazard >= reached) break;
      const Future future = shuffle.future(rank);
      const Seconds chance = time + (hazard - before) * spacing;
      const double since = (window.clock + window.lags[future] - chance).count();
      const Luck luck{stream(key, future)()};
      const double fading = clearing[static_cast<std::size_t>(luck.kind() * clearing.size())];
      const std::array doubts{future < window.leavers, luck.next() < total - hazard,
                              !has_ended(luck.stay(), fading * std::max(since, 0.0))};
      *next = {future, chance};
      next += std::min<int>(doubts[0] + doubts[1] + doubts[2], -since < window.reach.count());
    }
    return true;
  });
  threat_count_ = static_cast<std::size_t>(next - threats_.data());
}

Background::SectionTrack Background::track(SectionId section, Future future, GlobalTracks& global,
                                           Seconds time) {
  advance(global.past, start_of(first_slot(time)));
  if (const SectionTrack* known = recent_track(section, future, time)) return *known;
  SectionTrack track{Seconds(0), 0,          section, future,    global.past,
                     0,          Seconds(0), {},      Random(0), Random(0)};
  open_slot(track, first_slot(time));
  track.until = track.chance;
  if (track.slot == 0 && conditions_->state_of(section) != 0) {
    const std::uint64_t key = key_of(section, UINT32_MAX);  // a slot that never comes
    const Shuffle shuffle(futures_, key);
    track.state = conditions_->state_of(section);
    track.disruption = stream(key, future);
    stay(track, Seconds(0), hazard_at(shuffle.quantile(shuffle.rank(future))));
  }
  advance(track, time);
  memo_of(section, future) = {round_, time, track};
  return track;
}

/// Null unless it was asked for lately.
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
  const std::uint64_t key = key_of(track.section, slot);
  const Shuffle shuffle(futures_, key);
  track.slot = slot;
  track.chances = stream(key, track.future);
  find_chance(track, start_of(slot), hazard_at(shuffle.quantile(shuffle.rank(track.future))));
}

void Background::find_chance(SectionTrack& track, Seconds from, double hazard) {
  track.luck = {track.chances()};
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
  find_chance(track, track.chance, hazard_at(track.luck.next()));
}

/// Each chance has random numbers of its own, so one that is passed leaves the others as they are.
void Background::take_chance(SectionTrack& track) {
  const Seconds time = track.chance;
  if (time < start_of(track.slot + 1)) {
    const Rates& own = rates(track.section);
    advance(track.global, time);
    track.disruption = Random(track.luck.bits);
    track.state =
        target(own.by_global[track.global.state], 0, track.luck.kind() * own.highest_onset);
  }
  if (track.state != 0) return stay(track, time, hazard_at(track.luck.stay()));
  pass_chance(track);
  track.until = track.chance;
}

/// A stay has no memory, so one that outlasts the global state starts afresh.
void Background::stay(SectionTrack& track, Seconds from, double hazard) const {
  const double rate = rates(track.section).by_global[track.global.state].exit_rate(track.state);
  track.until = min_time(track.global.until, rate > 0 ? from + Seconds(hazard / rate) : forever);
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
