#include "src/routing/distribution/chain_sampler.hpp"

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

/// Fills Rates::clearing: for each range of the variate that picks the state, how fast it clears.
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
void ChainSampler::for_each_rate(graph::SectionId section, Seconds from, Seconds to,
                                 Visit&& visit) {
  const double onset = rates(section).highest_onset;
  for (std::size_t index = timeline_->index_at(from); from < to;) {
    const traffic::Timeline::Spell spell = (*timeline_)[index];
    const double rate = onset * model_->sections().exposure(section, *spell.period).count();
    if (!visit(from, min_time(to, spell.end), rate) || spell.end >= to) return;
    from = spell.end;
    if (++index >= known_spells_) known_spells_ = timeline_->index_at(from) + 1;
  }
}

void ChainSampler::reset(const traffic::Model& model, const traffic::Conditions& conditions,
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

ChainSampler::GlobalTracks ChainSampler::global_now(Sample sample) const {
  const GlobalTrack track{Seconds(hazards_[sample] / leaving_rate_), Random(sample),
                          conditions_->global_state};
  return {track, track};
}

Sample ChainSampler::global_leavers(Seconds time) const {
  return static_cast<Sample>(std::lround(-std::expm1(-leaving_rate_ * time.count()) * samples_));
}

void ChainSampler::advance(GlobalTrack& track, Seconds time) const {
  const markov::Chain& chain = model_->profile().global;
  while (track.until <= time) {
    track.state =
        target(chain, track.state, draw_uniform(track.random) * chain.exit_rate(track.state));
    const double rate = chain.exit_rate(track.state);
    track.until += rate > 0 ? Seconds(hazard_at(draw_uniform(track.random)) / rate) : forever;
  }
}

void ChainSampler::catch_up(GlobalTracks& tracks, Seconds time) const {
  advance(tracks.past, start_of(first_slot(time)));
  if (tracks.past.until > tracks.present.until) tracks.present = tracks.past;
  advance(tracks.present, time);
}

std::span<const ChainSampler::Candidate> ChainSampler::candidates(SectionId section,
                                                                  const Window& window) {
  candidate_count_ = 0;
  if (first_slot(window.from) == 0 && conditions_->state_of(section) != 0) {
    candidates_.resize(std::max<std::size_t>(candidates_.size(), samples_));
    for (Sample sample = 0; sample < samples_; ++sample)
      candidates_[candidate_count_++] = {sample, {}};
  } else {
    for (std::size_t slot = first_slot(window.from); start_of(slot) < window.to; ++slot) {
      add_candidates(section, window, slot);
    }
  }
  return std::span(candidates_).first(candidate_count_);
}

/// Lists the samples whose first candidate in a slot may matter within the window.
///
/// A higher stratum has a later first candidate, so the loop stops at the first that lies past the
/// window. A candidate is dropped if it comes after its sample has passed, or if its queue has
/// surely cleared by then and no second candidate follows. Those tests use a series and no branch,
/// since this is the innermost loop.
void ChainSampler::add_candidates(SectionId section, const Window& window, std::size_t slot) {
  const Seconds end = min_time(window.to, start_of(slot + 1));
  double total = 0;  // of the hazard
  for_each_rate(section, start_of(slot), end, [&](Seconds time, Seconds until, double rate) {
    total += rate * (until - time).count();
    return true;
  });
  const auto most = static_cast<Stratum>(std::min<double>(total * samples_ + 1, samples_));
  candidates_.resize(std::max(candidates_.size(), candidate_count_ + most));

  const auto& clearing = rates(section).clearing;
  const std::uint64_t key = key_of(section, slot);
  const Permutation permutation(samples_, key);
  double reached = 0;
  Stratum stratum = 0;
  Candidate* next = candidates_.data() + candidate_count_;
  for_each_rate(section, start_of(slot), end, [&](Seconds time, Seconds until, double rate) {
    const double before = std::exchange(reached, reached + rate * (until - time).count());
    for (const Seconds spacing(1 / rate); stratum < most; ++stratum) {
      const double hazard = hazard_at(permutation.quantile(stratum));
      if (hazard >= reached) break;
      const Sample sample = permutation.sample(stratum);
      const Seconds candidate = time + (hazard - before) * spacing;
      const double since = (window.clock + window.lags[sample] - candidate).count();
      const Variates variates{stream(key, sample)()};
      const double fading = clearing[static_cast<std::size_t>(variates.kind() * clearing.size())];
      const std::array doubts{sample < window.leavers, variates.next() < total - hazard,
                              !has_ended(variates.stay(), fading * std::max(since, 0.0))};
      *next = {sample, candidate};
      next += std::min<int>(doubts[0] + doubts[1] + doubts[2], -since < window.reach.count());
    }
    return true;
  });
  candidate_count_ = static_cast<std::size_t>(next - candidates_.data());
}

ChainSampler::SectionTrack ChainSampler::track(SectionId section, Sample sample,
                                               GlobalTracks& global, Seconds time) {
  advance(global.past, start_of(first_slot(time)));
  if (const SectionTrack* known = recent_track(section, sample, time)) return *known;
  SectionTrack track{Seconds(0), 0,          section, sample,    global.past,
                     0,          Seconds(0), {},      Random(0), Random(0)};
  open_slot(track, first_slot(time));
  track.until = track.candidate;
  if (track.slot == 0 && conditions_->state_of(section) != 0) {
    const std::uint64_t key = key_of(section, UINT32_MAX);  // a slot that never comes
    const Permutation permutation(samples_, key);
    track.state = conditions_->state_of(section);
    track.disruption = stream(key, sample);
    stay(track, Seconds(0), hazard_at(permutation.quantile(permutation.stratum(sample))));
  }
  advance(track, time);
  memo_of(section, sample) = {round_, time, track};
  return track;
}

/// Null unless it was asked for lately.
const ChainSampler::SectionTrack* ChainSampler::recent_track(SectionId section, Sample sample,
                                                             Seconds time) {
  auto& [round, since, track] = memo_of(section, sample);
  if (round != round_ || !track || track->section != section || track->sample != sample ||
      time < since || first_slot(time) != first_slot(since)) {
    return nullptr;
  }
  advance(*track, time);
  since = time;
  return &*track;
}

void ChainSampler::advance(SectionTrack& track, Seconds time) {
  while (track.until <= time) track.state == 0 ? try_candidate(track) : move_on(track);
}

void ChainSampler::open_slot(SectionTrack& track, std::size_t slot) {
  const std::uint64_t key = key_of(track.section, slot);
  const Permutation permutation(samples_, key);
  track.slot = slot;
  track.candidates = stream(key, track.sample);
  find_candidate(track, start_of(slot),
                 hazard_at(permutation.quantile(permutation.stratum(track.sample))));
}

void ChainSampler::find_candidate(SectionTrack& track, Seconds from, double hazard) {
  track.variates = {track.candidates()};
  track.candidate = start_of(track.slot + 1);
  for_each_rate(track.section, from, track.candidate,
                [&](Seconds time, Seconds until, double rate) {
                  const double in_part = rate * (until - time).count();
                  if (hazard < in_part) track.candidate = time + Seconds(hazard / rate);
                  hazard -= in_part;
                  return hazard >= 0;
                });
}

void ChainSampler::skip_candidate(SectionTrack& track) {
  if (track.candidate >= start_of(track.slot + 1)) return open_slot(track, track.slot + 1);
  find_candidate(track, track.candidate, hazard_at(track.variates.next()));
}

/// Each candidate has random numbers of its own, so one that is passed leaves the others as they
/// are.
void ChainSampler::try_candidate(SectionTrack& track) {
  const Seconds time = track.candidate;
  if (time < start_of(track.slot + 1)) {
    const Rates& own = rates(track.section);
    advance(track.global, time);
    track.disruption = Random(track.variates.bits);
    track.state =
        target(own.by_global[track.global.state], 0, track.variates.kind() * own.highest_onset);
  }
  if (track.state != 0) return stay(track, time, hazard_at(track.variates.stay()));
  skip_candidate(track);
  track.until = track.candidate;
}

/// A stay has no memory, so one that outlasts the global state starts afresh.
void ChainSampler::stay(SectionTrack& track, Seconds from, double hazard) const {
  const double rate = rates(track.section).by_global[track.global.state].exit_rate(track.state);
  track.until = min_time(track.global.until, rate > 0 ? from + Seconds(hazard / rate) : forever);
}

void ChainSampler::move_on(SectionTrack& track) {
  const Seconds time = track.until;
  if (time < track.global.until) {
    const markov::Chain& chain = rates(track.section).by_global[track.global.state];
    track.state =
        target(chain, track.state, draw_uniform(track.disruption) * chain.exit_rate(track.state));
  }
  advance(track.global, time);
  if (track.state != 0) return stay(track, time, hazard_at(draw_uniform(track.disruption)));
  while (track.candidate <= time) skip_candidate(track);
  track.until = track.candidate;
}

}  // namespace edsger::routing
