#include "src/routing/policy/reduced_process.hpp"

#include "edsger/graph/compact.hpp"
#include "edsger/traffic/scenario/reduction.hpp"

namespace edsger::routing {

using graph::SectionId;
using scenario::State;

namespace {

double epsilon_of(const graph::Dataset& dataset, const PolicyOptions& options) {
  const auto compact = graph::read_compact(dataset);
  return options.epsilon.value_or(compact ? compact->epsilon : PolicyOptions::default_epsilon);
}

}  // namespace

ReducedProcess::ReducedProcess(const Trip& trip, const Relevance& relevance,
                               const PolicyOptions& options, Seconds horizon)
    : trip_(trip),
      epsilon_(epsilon_of(trip.model.dataset(), options)),
      by_history_(options.use_history && graph::read_queue_history(trip.model.dataset())),
      horizon_(horizon) {
  constexpr std::size_t most_processes = 64;
  for (const traffic::Incident* incident : relevance.incidents) {
    if (processes_.size() < most_processes) processes_.push_back(process_of(trip, *incident));
  }
  const auto history = graph::read_queue_history(trip.model.dataset());
  for (const auto& [section, arrival] : relevance.sections) {
    const bool never_seen = by_history_ && (*history)[section].empty() &&
                            trip.snapshot.conditions.state_of(section) == 0;
    if (processes_.size() < most_processes && !never_seen) {
      processes_.push_back(process_of(trip, section, arrival));
    }
  }

  std::size_t fitting = 0;
  for (std::size_t too_many = processes_.size() + 1; fitting + 1 < too_many;) {
    const std::size_t count =
        too_many > processes_.size() ? too_many - 1 : (fitting + too_many) / 2;
    (states_of(count, options.max_states) ? fitting : too_many) = count;
  }
  const std::vector<State> states =
      states_of(fitting, options.max_states).value_or(std::vector<State>(1));
  found_no_room_ = fitting == 0 && !processes_.empty();
  processes_.resize(fitting);
  background_ = std::make_unique<scenario::Background>(scenario_, scenario::StateSpace(states));

  law_.assign(size(), 1);
  for (std::size_t state = 0; state < size(); ++state) {
    for (const ProcessId id : processes_.ids()) law_[state] *= processes_[id].law[level(state, id)];
  }
  const double total = std::accumulate(law_.begin(), law_.end(), 0.0);
  for (double& chance : law_) chance /= total;
  dropped_at_once_ = std::max(0.0, 1 - total);
}

std::optional<std::vector<State>> ReducedProcess::states_of(std::size_t count, std::size_t most) {
  scenario_.arcs.resize(count);
  scenario_.start.arcs.assign(count, 0);
  scenario::StartLaws laws;
  for (const ProcessId id : scenario_.arcs.ids()) {
    scenario_.arcs[id].chains = {processes_[id].chain};
    laws.push_back(processes_[id].law);
  }
  std::function<bool(const State&)> admits;
  if (by_history_) admits = [this](const State& state) { return was_seen(state); };
  auto states = scenario::HittingBounds(scenario_, horizon_.count(), laws)
                    .states_from(epsilon_, most, admits);
  if (!states) return std::nullopt;
  states->push_back(scenario_.start);
  return scenario::with_recoveries(scenario_, std::move(*states), most);
}

/// What is disrupted now counts as seen, whatever the history says.
bool ReducedProcess::was_seen(const State& state) const {
  std::vector<SectionId> sections;
  for (const ProcessId id : state.arcs.ids()) {
    const SectionId section = processes_[id].section;
    if (state.arcs[id] != 0 && section.valid() &&
        trip_.snapshot.conditions.state_of(section) == 0) {
      sections.push_back(section);
    }
  }
  return sections.size() < 2 ||
         graph::queued_together(*graph::read_queue_history(trip_.model.dataset()), sections);
}

ProcessId ReducedProcess::find(const traffic::Incident* incident) const {
  const auto found = std::ranges::find(processes_, incident, &Process::incident);
  return found == processes_.end() ? ProcessId() : ProcessId(found - processes_.begin());
}

ProcessId ReducedProcess::find(SectionId section) const {
  const auto found = std::ranges::find(processes_, section, &Process::section);
  return found == processes_.end() || !section.valid() ? ProcessId()
                                                       : ProcessId(found - processes_.begin());
}

void ReducedProcess::describe(StateReduction& reduction) const {
  reduction.followed = processes_.size();
  for (const Process& process : processes_) {
    reduction.log10_followed_states += std::log10(static_cast<double>(process.chain.size()));
  }
  reduction.states = size();
  reduction.epsilon = epsilon_;
  reduction.by_history = by_history_;
  reduction.horizon = horizon_;
  reduction.dropped_probability =
      dropped_at_once_ +
      (1 - dropped_at_once_) * scenario::dropped_probability(*background_, law_, horizon_.count());
}

}  // namespace edsger::routing
