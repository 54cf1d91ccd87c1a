#include "edsger/traffic/forecast.hpp"

namespace edsger::traffic {

using graph::SectionId;
using Moment = markov::TransientTable::Moment;

void Forecast::reset(const Model& model, const Conditions& conditions, Instant now) {
  model_ = &model;
  conditions_ = &conditions;
  now_ = now;
  const Instant first_change = conditions.phase_at(now).end;
  timeline_.reset(model.schedule(), now, {first_change, conditions.phase_at(first_change).end});
  memo_positions_.reset(model.roads().sections.size());
  memos_.clear();
  entered_.reset(model.roads().sections.size());
}

DelayCurve Forecast::delay_on_entering(SectionId section, Seconds time) {
  const Entered* last = entered_.find(section);
  if (last != nullptr && last->time == time) return last->curve;
  const DelayCurve curve = work_out_delay(section, time);
  entered_.set(section, {time, curve});
  return curve;
}

void Forecast::enter(SectionId section, Seconds time, SectionId next, Entering& found) {
  const SectionTables& tables = model_->sections();
  const std::size_t global_size = model_->profile().global.size();
  const std::size_t spell = timeline_.index_at(time);
  const Moment moment((time - timeline_[spell].start).count());

  // Given the global state the chains are independent, so no joint law is ever built.
  Law& law = found.law;
  std::fill_n(found.next_clear.begin(), global_size, 1.0F);
  std::fill_n(found.others_clear.begin(), global_size, 1.0F);
  for (const SectionId neighbour : tables.neighbours(section)) {
    law_at(neighbour, spell, moment, law);
    const std::size_t size = tables.chain(neighbour)->size();
    Law& clear = neighbour == next ? found.next_clear : found.others_clear;
    for (std::size_t global = 0; global < global_size; ++global) {
      const float* states = &law[global * size];
      const float total = std::accumulate(states, states + size, 0.0F);
      if (total > 0) clear[global] *= states[0] / total;
    }
  }
  law_at(section, spell, moment, law);
  // An announced change during the crossing holds for the rest of it.
  const Seconds crossing(model_->roads().sections[section].free_flow_s);
  if (const Seconds change = phase_at(time).end - now_; change < time + crossing) {
    const auto rest = static_cast<float>(1 - (change - time) / crossing);
    set_global(section, phase_at(change).state, rest, law);
  }

  // Averaging the onset over the crossing keeps the delay continuous when the period changes.
  found.exposure = Metres(timeline_.mean(
      time, time + tables.slowest_crossing(section),
      [&](const Period& period) { return tables.exposure(section, period).count(); }));
  found.high = tables.exposure_share(section, found.exposure);
}

DelayCurve Forecast::work_out_delay(SectionId section, Seconds time) {
  const SectionTables& tables = model_->sections();
  const auto delays = tables.delays(section);
  for (const auto& delay : delays) __builtin_prefetch(&delay);  // they are read last
  Entering found;
  enter(section, time, SectionId(), found);
  const Law& law = found.law;
  const Law& all_clear = found.others_clear;
  const float high = found.high;
  const std::size_t global_size = model_->profile().global.size();
  const std::size_t size = tables.chain(section)->size();
  DelayCurve curve;
  const auto add = [&](const SectionTables::Delays& delay, float weight) {
    for (std::size_t i = 0; i < curve.knots.size(); ++i) {
      curve.knots[i] +=
          weight * (delay[0].knots[i] + high * (delay[1].knots[i] - delay[0].knots[i]));
    }
  };
  for (std::size_t global = 0, state = 0; global < global_size; ++global) {
    for (std::size_t own = 0; own < size; ++own, ++state) {
      add(delays[2 * state], law[state] * all_clear[global]);
      if (all_clear[global] < 1) add(delays[2 * state + 1], law[state] * (1 - all_clear[global]));
    }
  }
  return curve;
}

double Forecast::current_speed_factor(SectionId section) const {
  const SectionChain* chain = model_->sections().chain(section);
  if (chain == nullptr) return 1;
  const bool near = std::ranges::any_of(model_->sections().neighbours(section), [&](SectionId id) {
    return conditions_->state_of(id) != 0;
  });
  const auto& rules =
      chain->regimes[phase_at(Seconds(0)).state].speeds[conditions_->state_of(section)];
  return rules[near ? 1 : 0].factor_on(model_->roads().sections[section]);
}

void Forecast::law_at(SectionId section, std::size_t spell, Moment moment, Law& law) {
  if (spell > 0) return advance(section, law_at_start_of(section, spell), spell, moment, law);
  std::fill_n(law.begin(), joint_size(section), 0.0F);
  laws_in(section, 0)
      .add_law(exposure(section, 0), joint_state_now(section), moment, 1, law.data());
}

const Forecast::Law& Forecast::law_at_start_of(SectionId section, std::size_t spell) {
  if (memo_positions_.find(section) == nullptr) {
    memo_positions_.set(section, static_cast<std::uint32_t>(memos_.size()));
    memos_.push_back({.spell = SIZE_MAX});
  }
  Memo& memo = memos_[*memo_positions_.find(section)];
  if (memo.spell > spell) {
    memo = {};
    memo.at_its_start[joint_state_now(section)] = 1;
  }
  // Of the distant past only the global state matters, and that does not depend on the period.
  constexpr std::size_t worth_skipping = 8;
  if (memo.spell + worth_skipping < spell) {
    const Seconds recent = timeline_[spell].start - model_->sections().laws(section).memory();
    const std::size_t first = timeline_.index_at(std::max(recent, Seconds(0)));
    if (memo.spell + worth_skipping < first) {
      Seconds from = timeline_[memo.spell].start;
      if (const GlobalPhase phase = phase_at(timeline_[first].start); phase.start - now_ > from) {
        from = phase.start - now_;
        set_global(section, phase.state, 1, memo.at_its_start);
      }
      const Seconds skipped = timeline_[first].start - from;
      advance(section, Law(memo.at_its_start), first, Moment(skipped.count()), memo.at_its_start);
      memo.spell = first;
    }
  }
  for (; memo.spell < spell; ++memo.spell) {
    const Timeline::Spell whole = timeline_[memo.spell];
    advance(section, Law(memo.at_its_start), memo.spell, Moment((whole.end - whole.start).count()),
            memo.at_its_start);
    if (const GlobalPhase next = phase_at(whole.end); next.start - now_ == whole.end)
      set_global(section, next.state, 1, memo.at_its_start);
  }
  return memo.at_its_start;
}

void Forecast::advance(SectionId section, const Law& before, std::size_t spell, Moment moment,
                       Law& after) const {
  std::fill_n(after.begin(), joint_size(section), 0.0F);
  laws_in(section, spell).advance(exposure(section, spell), before.data(), moment, after.data());
}

void Forecast::set_global(SectionId section, std::size_t state, float share, Law& law) const {
  const std::size_t size = model_->sections().chain(section)->size();
  for (std::size_t joint = 0; joint < joint_size(section); ++joint) {
    if (joint / size == state) continue;
    const float moved = share * law[joint];
    law[joint] -= moved;
    law[state * size + joint % size] += moved;
  }
}

const ChainLaws& Forecast::laws_in(SectionId section, std::size_t spell) const {
  const SectionTables& tables = model_->sections();
  return phase_at(timeline_[spell].start).held ? tables.held_laws(section) : tables.laws(section);
}

std::size_t Forecast::joint_size(SectionId section) const {
  return model_->profile().global.size() * model_->sections().chain(section)->size();
}

std::size_t Forecast::joint_state_now(SectionId section) const {
  return phase_at(Seconds(0)).state * model_->sections().chain(section)->size() +
         conditions_->state_of(section);
}

Metres Forecast::exposure(SectionId section, std::size_t spell) const {
  return model_->sections().exposure(section, *timeline_[spell].period);
}

}  // namespace edsger::traffic
