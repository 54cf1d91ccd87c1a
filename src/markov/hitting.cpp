#include "edsger/markov/hitting.hpp"

#include <algorithm>
#include <numeric>

#include "edsger/markov/crossing.hpp"
#include "src/markov/poisson.hpp"

namespace edsger::markov {
namespace {

constexpr double most_jumps = 1e5;
constexpr double rounding = 1e-9;

/// The chances of a hit with one more jump of the uniformized chain, under the best regime for it.
void allow_one_more_jump(std::span<const Chain> regimes, double pace,
                         const std::vector<double>& before, std::vector<double>& after) {
  after = before;
  for (const Chain& regime : regimes) {
    for (std::size_t state = 0; state < before.size(); ++state) {
      double chance = before[state];
      for (const Transition& jump : regime.leaving(state)) {
        chance += jump.rate / pace * (before[jump.to] - before[state]);
      }
      after[state] = std::max(after[state], chance);
    }
  }
}

}  // namespace

std::vector<double> hitting_bounds(std::span<const Chain> regimes, std::span<const double> law,
                                   double horizon) {
  double pace = 0;
  for (const Chain& regime : regimes) {
    for (std::size_t s = 0; s < law.size(); ++s) pace = std::max(pace, regime.exit_rate(s));
  }
  if (pace * horizon == 0) return {law.begin(), law.end()};
  std::vector<double> bounds(law.size(), 1);
  if (pace * horizon > most_jumps) return bounds;

  const std::vector<double> jumps = poisson_weights(pace * horizon, 1e-30);
  std::vector<double> hit;
  std::vector<double> next;
  for (std::size_t target = 0; target < law.size(); ++target) {
    hit.assign(law.size(), 0);
    hit[target] = 1;
    double chance = 0;
    for (const double weight : jumps) {
      chance += weight * std::inner_product(law.begin(), law.end(), hit.begin(), 0.0);
      allow_one_more_jump(regimes, pace, hit, next);
      hit.swap(next);
    }
    bounds[target] = std::min(1.0, chance * (1 + rounding) + jumps.back());
  }
  return bounds;
}

double escape_probability(const Chain& chain, std::span<const double> leaks,
                          std::span<const double> law, double horizon) {
  if (horizon == 0 || std::ranges::max(leaks) == 0) return 0;
  const std::size_t outside = chain.size();
  std::vector<Transition> transitions;
  for (std::size_t state = 0; state < outside; ++state) {
    std::ranges::copy(chain.leaving(state), std::back_inserter(transitions));
    transitions.push_back({state, outside, leaks[state]});
  }
  std::vector<double> start(law.begin(), law.end());
  start.push_back(0);
  const Crossing wait(Generator(Chain(outside + 1, std::move(transitions))),
                      std::vector<double>(outside + 1, 1), horizon);
  return std::min(1.0, wait.law_at_end(start).back() * (1 + rounding));
}

}  // namespace edsger::markov
