#include "edsger/traffic/scenario/state_space.hpp"

#include <algorithm>
#include <bit>

#include "src/traffic/scenario/state_hash.hpp"

namespace edsger::scenario {

StateSpace::Size StateSpace::measure(const Scenario& scenario) {
  // For the states with each number of disrupted arcs: how many there are, and how many
  // transitions leave their clear arcs and their other arcs.
  struct Layer {
    double states;
    double from_clear;
    double from_disrupted;
  };
  std::vector<Layer> layers(std::min(scenario.max_disrupted, scenario.arcs.size()) + 1);
  layers[0].states = 1;
  for (const Arc& arc : scenario.arcs) {
    if (arc.levels() == 1) continue;
    const auto others = static_cast<double>(arc.levels() - 1);
    double onsets = 0;
    double changes = 0;
    for (const markov::Chain& chain : arc.chains) {
      const auto from_clear = static_cast<double>(chain.leaving(0).size());
      onsets = std::max(onsets, from_clear);
      changes = std::max(changes, static_cast<double>(chain.transitions().size()) - from_clear);
    }
    for (std::size_t k = layers.size(); k-- > 0;) {
      const Layer fewer = k > 0 ? layers[k - 1] : Layer{};
      layers[k].from_clear += onsets * layers[k].states + others * fewer.from_clear;
      layers[k].from_disrupted += changes * fewer.states + others * fewer.from_disrupted;
      layers[k].states += others * fewer.states;
    }
  }
  layers.back().from_clear = 0;
  const auto globals = static_cast<double>(scenario.global.size());
  const auto global_jumps = static_cast<double>(scenario.global.transitions().size());
  Size size{0, 0};
  for (const auto& [states, from_clear, from_disrupted] : layers) {
    size.states += globals * states;
    size.transitions += globals * (from_clear + from_disrupted) + global_jumps * states;
  }
  return size;
}

StateSpace::StateSpace(std::size_t arcs, std::size_t capacity)
    : width_(arcs + 1), slots_(std::bit_ceil(2 * capacity)) {
  levels_.reserve(capacity * width_);
}

StateSpace::StateSpace(const Scenario& scenario)
    : StateSpace(scenario.arcs.size(), static_cast<std::size_t>(measure(scenario).states)) {
  State state;
  state.arcs.resize(scenario.arcs.size());
  for (; state.global < scenario.global.size(); ++state.global) {
    add_all(scenario, state, ArcId(0), scenario.max_disrupted);
  }
}

StateSpace::StateSpace(std::span<const State> states)
    : StateSpace(states.front().arcs.size(), states.size()) {
  for (const State& state : states) add(state);
}

/// Adds the state, and all that have up to `spare` more disrupted arcs from `first` on.
void StateSpace::add_all(const Scenario& scenario, State& state, ArcId first, std::size_t spare) {
  add(state);
  if (spare == 0) return;
  for (const ArcId arc : IdRange<ArcId>{first, ArcId(scenario.arcs.size())}) {
    while (++state.arcs[arc] < scenario.arcs[arc].levels()) {
      add_all(scenario, state, arc.next(), spare - 1);
    }
    state.arcs[arc] = 0;
  }
}

std::size_t StateSpace::slot_of(const State& state) const {
  for (std::size_t slot = StateHash()(state);; ++slot) {
    slot &= slots_.size() - 1;
    const StateId id = slots_[slot];
    if (!id.valid()) return slot;
    if (global(id) == state.global &&
        std::equal(state.arcs.begin(), state.arcs.end(), row(id) + 1)) {
      return slot;
    }
  }
}

void StateSpace::add(const State& state) {
  StateId& slot = slots_[slot_of(state)];
  if (slot.valid()) return;
  slot = StateId(size());
  levels_.push_back(state.global);
  levels_.insert(levels_.end(), state.arcs.begin(), state.arcs.end());
}

State StateSpace::state(StateId id) const {
  return {global(id), IdVector<ArcId, Level>(row(id) + 1, row(id) + width_)};
}

markov::Chain StateSpace::chain(const Scenario& scenario) const {
  std::vector<markov::Transition> transitions;
  for (const StateId id : ids()) {
    State next = state(id);
    const auto first = static_cast<std::ptrdiff_t>(transitions.size());
    const auto add_jumps = [&](const markov::Chain& own, Level& level) {
      const Level before = level;
      for (const markov::Transition& jump : own.leaving(before)) {
        level = static_cast<Level>(jump.to);
        const StateId target = find(next);
        if (target.valid()) transitions.push_back({id.index(), target.index(), jump.rate});
      }
      level = before;
    };
    add_jumps(scenario.global, next.global);
    const bool full = next.disrupted() >= scenario.max_disrupted;
    for (const ArcId arc : scenario.arcs.ids()) {
      if (full && next.arcs[arc] == 0) continue;
      add_jumps(scenario.arcs[arc].chain(next.global), next.arcs[arc]);
    }
    std::ranges::sort(transitions.begin() + first, transitions.end(), {}, &markov::Transition::to);
  }
  return {size(), std::move(transitions)};
}

}  // namespace edsger::scenario
