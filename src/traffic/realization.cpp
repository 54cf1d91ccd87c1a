#include "edsger/traffic/realization.hpp"

#include <algorithm>

#include "edsger/base/error.hpp"

namespace edsger::traffic {
namespace {

using graph::SectionId;

constexpr std::size_t most_events = 50'000'000;

void count_event(std::size_t& events) {
  if (++events > most_events) {
    throw Error("a trip saw 50 million events: the rates are too high, or it waits for years");
  }
}

}  // namespace

Realization::Realization(const Outset& outset)
    : outset_(outset), profile_(outset.model().profile()) {
  for (const SectionChain& each : profile_.chains) {
    auto& by_global = chains_.emplace_back();
    for (std::size_t state = 0; state < profile_.global.size(); ++state) {
      by_global.push_back(each.given(state, 1_m));
    }
  }
}

void Realization::redraw(markov::Random random) {
  global_random_ = markov::Random(random());
  root_ = markov::Random(random());
  const std::size_t global = outset_.draw_global(random);
  next_global_jump_ = draw_global_jump(global, outset_.global_held_until(), random);
  epochs_.assign(1, {outset_.begin(), global, nullptr});  // it is over at once
  positions_.reset(outset_.model().roads().sections.size());
  started_ = events_ = disrupted_ = 0;
  pending_ = {};
  if (!profile_.max_disrupted) return;
  const auto states = outset_.draw_sections(global, *profile_.max_disrupted, random);
  for (const SectionId section : states.ids()) {
    pending_.emplace(
        start(section, states[section], root_.branch(section.index())).stays.back().until, section);
    if (states[section] != 0) ++disrupted_;
  }
}

/// The end of a phase counts as a jump.
Instant Realization::draw_global_jump(std::size_t state, Instant time,
                                      markov::Random& random) const {
  const GlobalPhase phase = outset_.phase_at(time);
  if (phase.held) return phase.end;
  const Seconds wait(markov::draw_wait(profile_.global.exit_rate(state), random));
  return std::min(phase.end, time + wait);
}

Realization::Epoch Realization::epoch_at(Instant time) {
  while (epochs_.back().until <= time) {
    count_event(events_);
    const Instant from = epochs_.back().until;
    std::size_t global = epochs_.back().global_state;
    if (from == next_global_jump_) {
      const GlobalPhase phase = outset_.phase_at(from);
      global = phase.start == from ? phase.state
                                   : markov::draw_jump(profile_.global, global, global_random_);
      next_global_jump_ = draw_global_jump(global, from, global_random_);
    }
    const Schedule::Spell spell = outset_.model().schedule().at(from);
    epochs_.push_back({std::min(spell.until, next_global_jump_), global, spell.period});
  }
  return *std::ranges::upper_bound(epochs_, time, {}, &Epoch::until);
}

const markov::Chain* Realization::chain(SectionId section, std::size_t global_state) const {
  const auto index = profile_.chain_of_class[outset_.model().roads().sections[section].road_class];
  return index ? &chains_[*index][global_state] : nullptr;
}

Realization::Process& Realization::start(SectionId section, std::uint8_t state,
                                         markov::Random random) {
  if (started_ == processes_.size()) processes_.emplace_back();
  positions_.set(section, started_);
  Process& started = processes_[started_++];
  started.random = random;
  started.stays.assign(1, {state, never});
  schedule(section, started, outset_.begin());
  return started;
}

Realization::Process& Realization::process(SectionId section) {
  if (const std::size_t* position = positions_.find(section)) return processes_[*position];
  markov::Random random = root_.branch(section.index());
  const std::uint8_t state = outset_.draw_section(section, epochs_.front().global_state, random);
  return start(section, state, random);
}

/// A wait has no memory, so it is simply drawn again when the rates change.
void Realization::schedule(SectionId section, Process& process, Instant time) {
  const Epoch epoch = epoch_at(time);
  const markov::Chain* own = chain(section, epoch.global_state);
  if (own == nullptr) return;
  Stay& stay = process.stays.back();
  double rate = own->exit_rate(stay.state);
  if (stay.state == 0) {
    rate *= outset_.model().sections().exposure(section, *epoch.period).count() /
            epoch.period->admitted;
  }
  const Instant event = time + Seconds(markov::draw_wait(rate, process.random));
  process.jumps = event < epoch.until;
  stay.until = std::min(event, epoch.until);
}

void Realization::fire(SectionId section, Process& process) {
  count_event(events_);
  const auto [state, time] = process.stays.back();
  const bool refused =
      state == 0 && profile_.max_disrupted && disrupted_ >= *profile_.max_disrupted;
  if (process.jumps && !refused) {
    const std::size_t next =
        markov::draw_jump(*chain(section, epoch_at(time).global_state), state, process.random);
    process.stays.push_back({static_cast<std::uint8_t>(next), time});
    if (state == 0) ++disrupted_;
    if (next == 0) --disrupted_;
  }
  schedule(section, process, time);
}

Realization::Stay Realization::stay_at(SectionId section, Instant time) {
  while (!pending_.empty() && pending_.top().first <= time) {
    const SectionId due = pending_.top().second;
    pending_.pop();
    fire(due, process(due));
    pending_.emplace(process(due).stays.back().until, due);
  }
  Process& own = process(section);
  while (own.stays.back().until <= time) fire(section, own);
  return *std::ranges::upper_bound(own.stays, time, {}, &Stay::until);
}

Conditions Realization::conditions_at(Instant time) {
  Conditions conditions{epoch_at(time).global_state};
  if (chains_.empty()) return conditions;
  conditions.section_states.resize(outset_.model().roads().sections.size());
  for (const SectionId section : conditions.section_states.ids()) {
    conditions.section_states[section] = stay_at(section, time).state;
  }
  return conditions;
}

}  // namespace edsger::traffic
