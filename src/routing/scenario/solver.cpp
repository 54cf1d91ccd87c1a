#include "edsger/routing/scenario/solver.hpp"

#include <algorithm>
#include <chrono>

#include <fmt/core.h>

#include "edsger/base/error.hpp"

namespace edsger::scenario {
namespace {

bool includes(const SolverOptions& options, Algorithm algorithm) {
  return std::ranges::count(options.algorithms, algorithm) > 0;
}

bool needs_joint_space(const SolverOptions& options) {
  return !options.plan_only || includes(options, Algorithm::optimal) ||
         includes(options, Algorithm::edsger);
}

/// States, chain and generator, with `extra` bytes for each state.
double bytes_of_process(const Scenario& scenario, StateSpace::Size size, double extra) {
  const auto [states, transitions] = size;
  if (!(transitions < 2e9 && states < 2e9)) return infinity;  // the generator's indices are ints
  return states * (40 + 2 * static_cast<double>(scenario.arcs.size()) + extra) + transitions * 100;
}

double joint_bytes(const Scenario& scenario, StateSpace::Size size, const SolverOptions& options) {
  // Values by arc and by node, policies, and the working vectors of each thread.
  const std::size_t per_state = 8 * scenario.arcs.size() +
                                (8 + 8 * options.algorithms.size()) * scenario.nodes.size() +
                                200 * std::min<std::size_t>(options.effort.threads, 4);
  return bytes_of_process(scenario, size, static_cast<double>(per_state));
}

/// For each state of a reduced space.
double bytes_per_state(const Scenario& scenario, const SolverOptions& options) {
  const auto [states, transitions] = StateSpace::measure(scenario);
  const auto arcs = static_cast<double>(scenario.arcs.size());
  return joint_bytes(scenario, {1, states < infinity ? transitions / states : arcs}, options);
}

/// Without a reduced space, whose size is not known beforehand.
double bytes_needed(const Scenario& scenario, const SolverOptions& options) {
  double bytes = 0;
  if (needs_joint_space(options) && !options.reduction) {
    bytes += joint_bytes(scenario, StateSpace::measure(scenario), options);
  }
  if (includes(options, Algorithm::edsger_star)) {
    for (const ArcId arc : scenario.arcs.ids()) {
      const Scenario local = scenario.local(arc);
      bytes += bytes_of_process(local, StateSpace::measure(local), 800);
    }
  }
  return bytes;
}

std::string count_text(double count) {
  if (count < 1e15) return fmt::format("{:.0f}", count);
  return count < infinity ? fmt::format("{:.3g}", count) : "over 1e+308";
}

std::string memory_text(double bytes) {
  if (bytes == infinity) return "more memory than can be addressed";
  return bytes < 1e9 ? fmt::format("{:.3g} MB", bytes / 1e6)
                     : fmt::format("{:.3g} GB", bytes / 1e9);
}

/// The largest cap that would fit, as advice.
std::string advise_cap(Scenario scenario, const SolverOptions& options) {
  const std::size_t given = std::min(scenario.max_disrupted, scenario.arcs.size());
  std::string advice;
  for (scenario.max_disrupted = 1; scenario.max_disrupted < given; ++scenario.max_disrupted) {
    if (bytes_needed(scenario, options) > options.memory_limit) break;
    advice = fmt::format("set max_disrupted to {} ({:.0f} states), ", scenario.max_disrupted,
                         StateSpace::measure(scenario).states);
  }
  return advice;
}

}  // namespace

Solver::Solver(const Scenario& scenario, SolverOptions options)
    : options_(std::move(options)), network_(scenario) {
  const double bytes = bytes_needed(scenario, options_);
  if (bytes > options_.memory_limit) {
    throw Error(
        fmt::format("the state space has {} states and needs {}, over the memory limit of {}; "
                    "{}give fewer arcs a chain, use chains with fewer states, or raise the limit",
                    count_text(StateSpace::measure(scenario).states), memory_text(bytes),
                    memory_text(options_.memory_limit), advise_cap(scenario, options_)));
  }
  spare_bytes_ = options_.memory_limit - bytes;
  if (options_.reduction) {
    const std::vector<State> states = reduced_states(*options_.reduction);
    spare_bytes_ -= static_cast<double>(states.size()) * bytes_per_state(scenario, options_);
    background_ = std::make_unique<Background>(scenario, StateSpace(states));
  } else if (needs_joint_space(options_)) {
    background_ = std::make_unique<Background>(scenario);
  }
}

std::vector<State> Solver::reduced_states(Reduction& reduction) const {
  const Scenario& scenario = network_.scenario();
  if (!reduction.horizon) {
    const std::unique_ptr<Planner> rule = planner(Algorithm::edsger_star);
    rule->observe(scenario.start);
    const double hours = rule->plan(scenario.origin).estimate_hours;
    if (hours == infinity) throw Error("the trip may never end, so a reduction needs a horizon");
    reduction.horizon = 2 * hours;
  }
  const auto most =
      static_cast<std::size_t>(std::min(1e9, spare_bytes_ / bytes_per_state(scenario, options_)));
  if (auto states = reduce(scenario, reduction, most)) return std::move(*states);
  throw Error(fmt::format(
      "the reduction leaves more than the {} states that fit in the memory limit of {}; raise "
      "epsilon or the limit",
      most, memory_text(options_.memory_limit)));
}

std::unique_ptr<Planner> Solver::planner(Algorithm algorithm) const {
  switch (algorithm) {
    case Algorithm::edsger:
      return edsger_planner(network_, *background_, spare_bytes_);
    case Algorithm::edsger_star:
      return edsger_star_planner(network_);
    case Algorithm::live:
      return live_planner(network_);
    default:
      return static_planner(network_);
  }
}

Solution Solver::solve(Algorithm algorithm) const {
  const Scenario& scenario = network_.scenario();
  const auto began = std::chrono::steady_clock::now();
  Solution solution{};
  if (algorithm == Algorithm::optimal) {
    Optimum optimum = value_iteration(network_, *background_, options_.effort);
    solution.decision_time = std::chrono::steady_clock::now() - began;
    solution.policy = std::move(optimum.policy);
    solution.hours = std::move(optimum.values[scenario.origin]);
    return solution;
  }
  const std::unique_ptr<Planner> rule = planner(algorithm);
  rule->observe(scenario.start);
  solution.plan = rule->plan(scenario.origin);
  solution.decision_time = std::chrono::steady_clock::now() - began;
  if (options_.plan_only) return solution;
  const std::string stage = fmt::format("Planning with {} in every state", name_of(algorithm));
  solution.policy = tabulate(*rule, network_, background_->space(),
                             [&](auto, double done) { options_.effort.progress(stage, done); });
  return solution;
}

std::vector<double> Solver::expected_hours(const Solution& solution) const {
  if (!solution.hours.empty()) return solution.hours;
  return evaluate(solution.policy, network_, *background_,
                  options_.effort)[network_.scenario().origin];
}

}  // namespace edsger::scenario
