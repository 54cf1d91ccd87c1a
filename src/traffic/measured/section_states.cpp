#include "src/traffic/measured/section_states.hpp"

namespace edsger::traffic {

using graph::SectionId;

void SectionObserver::add(SectionId section, Metres length, Seconds measured, Seconds typical) {
  if (!section.valid() || model_.sections().chain(section) == nullptr) return;
  Sums& sums = sums_[section];
  sums = {sums.length + length, sums.measured + measured, sums.typical + typical};
}

void SectionObserver::observe(Conditions& conditions) const {
  constexpr double nearly_all = 0.9;
  // A state's speed depends on the neighbours' states, which the first round does not know yet.
  constexpr int rounds = 3;
  auto& states = conditions.section_states;
  states.assign(model_.roads().sections.size(), 0);
  for (int round = 0; round < rounds; ++round) {
    const auto before = states;
    const auto is_disrupted = [&](SectionId id) { return before[id] != 0; };
    for (const auto& [section, sums] : sums_) {
      if (sums.length < model_.roads().sections[section].length() * nearly_all) continue;
      std::optional<bool> near;
      if (round > 0)
        near = std::ranges::any_of(model_.sections().neighbours(section), is_disrupted);
      states[section] =
          state_at(section, sums.typical / sums.measured, conditions.global_state, near);
    }
  }
  if (std::ranges::all_of(states, std::logical_not())) states.clear();
}

std::uint8_t SectionObserver::state_at(SectionId section, double speed_factor,
                                       std::size_t global_state, std::optional<bool> near) const {
  constexpr double tolerance = 0.1;  // of the logarithm of the speed
  const SectionChain::Regime& regime = model_.sections().chain(section)->regimes[global_state];
  // Of states with one speed, clear is the likeliest, and then the one that arises most often.
  const auto onset = [&](std::size_t state) {
    double rate = state == 0 ? infinity : 0;
    for (const markov::Transition& transition : regime.transitions)
      rate += transition.from == 0 && transition.to == state ? transition.rate : 0;
    return rate;
  };
  std::size_t best = 0;
  double least = tolerance;
  for (std::size_t state = 0; state < regime.speeds.size(); ++state) {
    for (const bool is_near : {false, true}) {
      const double factor = regime.speeds[state][near.value_or(is_near) ? 1 : 0].factor_on(
          model_.roads().sections[section]);
      const double misfit = std::abs(std::log(factor / speed_factor));
      if (misfit > least || (misfit == least && onset(state) <= onset(best))) continue;
      least = misfit;
      best = state;
    }
  }
  return static_cast<std::uint8_t>(best);
}

}  // namespace edsger::traffic
