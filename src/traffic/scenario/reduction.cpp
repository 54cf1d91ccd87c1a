#include "edsger/traffic/scenario/reduction.hpp"

#include <algorithm>
#include <unordered_set>

#include "edsger/markov/hitting.hpp"
#include "src/traffic/scenario/state_hash.hpp"

namespace edsger::scenario {
namespace {

using markov::Chain;

std::vector<double> surely(std::size_t level, std::size_t levels) {
  std::vector<double> law(levels);
  law[level] = 1;
  return law;
}

/// An arc's chains, and if a cap can hold back its onsets, each without them as well.
std::vector<Chain> regimes_of(const Scenario& scenario, const Arc& arc) {
  std::vector<Chain> regimes = arc.chains;
  if (scenario.max_disrupted >= scenario.arcs.size()) return regimes;
  for (const Chain& chain : arc.chains) {
    const auto others = chain.transitions().subspan(chain.leaving(0).size());
    regimes.emplace_back(chain.size(), std::vector(others.begin(), others.end()));
  }
  return regimes;
}

/// For each level, the next on a way to `home` with the fewest jumps; where there is no way, all
/// that can come next.
using Steps = std::vector<std::vector<Level>>;

Steps steps_towards(const Chain& chain, Level home) {
  Steps steps(chain.size());
  std::vector<bool> reached(chain.size());
  reached[home] = true;
  for (std::vector<bool> before; before != reached;) {
    before = reached;
    for (const markov::Transition& jump : chain.transitions()) {
      if (reached[jump.from] || !before[jump.to]) continue;
      reached[jump.from] = true;
      steps[jump.from] = {static_cast<Level>(jump.to)};
    }
  }
  for (const markov::Transition& jump : chain.transitions()) {
    if (!reached[jump.from]) steps[jump.from].push_back(static_cast<Level>(jump.to));
  }
  return steps;
}

/// Lists states by their disruptions, so that the work follows the number that is kept.
struct Enumeration {
  const StartLaws& bounds;
  std::size_t cap;
  double epsilon;
  std::size_t most;
  const std::function<bool(const State&)>& admits;
  std::vector<State> found;

  /// The arcs from `next` on are clear in `state`. `share` is its bound over the highest, so far.
  void extend(State& state, ArcId next, double share, std::size_t disrupted) {
    for (const ArcId arc : IdRange<ArcId>{next, ArcId(bounds.size())}) {
      const std::vector<double>& own = bounds[arc];
      const double highest = std::ranges::max(own);
      for (Level& level = state.arcs[arc]; disrupted < cap && ++level < own.size();) {
        const double with_it = share * own[level] / highest;
        if (with_it < epsilon || found.size() > most || (admits && !admits(state))) continue;
        extend(state, arc.next(), with_it, disrupted + 1);
      }
      state.arcs[arc] = 0;
      share *= own[0] / highest;
      if (share < epsilon) return;
    }
    found.push_back(state);
  }
};

}  // namespace

HittingBounds::HittingBounds(const Scenario& scenario, double horizon, const StartLaws& laws)
    : scenario_(scenario),
      global_(markov::hitting_bounds(std::span(&scenario.global, 1),
                                     surely(scenario.start.global, scenario.global.size()),
                                     horizon)) {
  for (const ArcId id : scenario.arcs.ids()) {
    const Arc& arc = scenario.arcs[id];
    arcs_.push_back(markov::hitting_bounds(
        regimes_of(scenario, arc),
        laws.empty() ? surely(scenario.start.arcs[id], arc.levels()) : laws[id], horizon));
  }
}

double HittingBounds::of(const State& state) const {
  double bound = global_[state.global];
  for (const ArcId arc : arcs_.ids()) bound *= arcs_[arc][state.arcs[arc]];
  return bound;
}

std::optional<std::vector<State>> HittingBounds::states_from(
    double epsilon, std::size_t most, const std::function<bool(const State&)>& admits) const {
  Enumeration enumeration{arcs_, scenario_.max_disrupted, epsilon, most, admits};
  State state;
  state.arcs.resize(arcs_.size());
  for (; state.global < global_.size(); ++state.global) {
    if (global_[state.global] >= epsilon) {
      enumeration.extend(state, ArcId(0), global_[state.global], 0);
    }
  }
  if (enumeration.found.size() > most) return std::nullopt;
  return std::move(enumeration.found);
}

std::optional<std::vector<State>> with_recoveries(const Scenario& scenario,
                                                  std::vector<State> states, std::size_t most) {
  const Steps global_steps = steps_towards(scenario.global, scenario.start.global);
  IdVector<ArcId, std::vector<Steps>> steps(scenario.arcs.size());
  for (const ArcId arc : scenario.arcs.ids()) {
    for (const Chain& chain : scenario.arcs[arc].chains) {
      steps[arc].push_back(steps_towards(chain, 0));
    }
  }
  std::unordered_set<State, StateHash> known;
  std::erase_if(states, [&](const State& state) { return !known.insert(state).second; });
  for (std::size_t i = 0; i < states.size() && states.size() <= most; ++i) {
    State state = states[i];
    const auto add_steps = [&](const Steps& own, Level& level) {
      const Level before = level;
      for (const Level next : own[before]) {
        level = next;
        if (known.insert(state).second) states.push_back(state);
      }
      level = before;
    };
    add_steps(global_steps, state.global);
    for (const ArcId arc : scenario.arcs.ids()) {
      add_steps(steps[arc][steps[arc].size() > 1 ? state.global : 0], state.arcs[arc]);
    }
  }
  if (states.size() > most) return std::nullopt;
  return states;
}

double dropped_probability(const Background& background, std::span<const double> law,
                           double horizon) {
  const Scenario& scenario = background.scenario();
  std::vector<double> leaks;
  for (const StateId id : background.space().ids()) {
    const State state = background.space().state(id);
    const bool full = state.disrupted() >= scenario.max_disrupted;
    double all = scenario.global.exit_rate(state.global);
    for (const ArcId arc : scenario.arcs.ids()) {
      if (full && state.arcs[arc] == 0) continue;
      all += scenario.arcs[arc].chain(state.global).exit_rate(state.arcs[arc]);
    }
    const double leak = all - background.chain().exit_rate(id.index());
    leaks.push_back(leak > 1e-13 * all ? leak : 0);
  }
  return markov::escape_probability(background.chain(), leaks, law, horizon);
}

std::optional<std::vector<State>> reduce(const Scenario& scenario, const Reduction& reduction,
                                         std::size_t most) {
  const HittingBounds bounds(scenario, reduction.horizon.value_or(0));
  auto states = reduction.seen ? reduction.seen : bounds.states_from(reduction.epsilon, most);
  if (!states) return std::nullopt;
  if (std::ranges::count(*states, scenario.start) == 0) {
    for (State state : std::vector(*states)) {
      for (const ArcId arc : scenario.arcs.ids()) {
        if (scenario.start.arcs[arc] != 0) state.arcs[arc] = scenario.start.arcs[arc];
      }
      states->push_back(std::move(state));
    }
  }
  std::erase_if(*states, [&](const State& state) {
    return state.disrupted() > scenario.max_disrupted || bounds.of(state) < reduction.epsilon;
  });
  states->push_back(scenario.start);
  return with_recoveries(scenario, std::move(*states), most);
}

}  // namespace edsger::scenario
