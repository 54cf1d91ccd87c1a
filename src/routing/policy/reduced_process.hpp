#pragma once

#include <memory>

#include "src/routing/policy/relevance.hpp"

namespace edsger::routing {

using ProcessId = scenario::ArcId;

/// The reduced state space of the Markov decision process: the few processes that value iteration
/// follows, and their joint chain. It is held as a
/// scenario with an arc for each of them, in seconds.
class ReducedProcess {
 public:
  /// Takes as many of the relevant processes as fit the budget.
  ReducedProcess(const Trip& trip, const Relevance& relevance, const PolicyOptions& options,
                 Seconds horizon);
  ReducedProcess(const ReducedProcess&) = delete;
  ReducedProcess& operator=(const ReducedProcess&) = delete;

  const IdVector<ProcessId, Process>& processes() const { return processes_; }
  /// Invalid if it is not followed.
  ProcessId find(const traffic::Incident* incident) const;
  ProcessId find(graph::SectionId section) const;

  /// Whether there were processes to follow, and the budget had room for none.
  bool found_no_room() const { return found_no_room_; }

  std::size_t size() const { return background_->space().size(); }
  scenario::Level level(std::size_t state, ProcessId process) const {
    return background_->space().level(scenario::StateId(state), process);
  }
  /// The state in which all are clear.
  std::size_t all_clear() const { return background_->start().index(); }
  const markov::Generator& generator() const { return background_->generator(); }
  /// At the departure.
  const std::vector<double>& law() const { return law_; }

  /// Fills in the figures that concern the followed processes.
  void describe(StateReduction& reduction) const;

 private:
  /// The states of the first `count` processes, if they fit.
  std::optional<std::vector<scenario::State>> states_of(std::size_t count, std::size_t most);
  bool was_seen(const scenario::State& state) const;

  const Trip& trip_;
  double epsilon_;
  bool by_history_;
  Seconds horizon_;
  IdVector<ProcessId, Process> processes_;
  scenario::Scenario scenario_;
  std::unique_ptr<scenario::Background> background_;
  std::vector<double> law_;
  bool found_no_room_ = false;
  double dropped_at_once_ = 0;
};

}  // namespace edsger::routing
