#include "src/routing/policy/process.hpp"

#include "edsger/markov/dense.hpp"

namespace edsger::routing {
namespace {

using graph::SectionId;
using markov::Chain;
using markov::Transition;

std::vector<double> law_after(const Chain& chain, std::size_t start, Seconds time) {
  const std::vector<double> matrix = markov::transition_matrix(chain, time.count());
  const auto row = std::span(matrix).subspan(start * chain.size(), chain.size());
  return {row.begin(), row.end()};
}

/// A section's chain with its mean rates between two times.
Chain mean_chain(const Trip& trip, SectionId section, Seconds from, Seconds to) {
  traffic::Timeline timeline;
  timeline.reset(trip.model.schedule(), trip.query.now);
  const Metres exposure(
      timeline.mean(from, std::max(to, from + Seconds(1)), [&](const traffic::Period& period) {
        return trip.model.sections().exposure(section, period).count();
      }));
  const traffic::SectionChain& chain = *trip.model.sections().chain(section);
  const std::vector<double> weights = global_law(trip, (from + to) / 2);
  std::vector<Transition> transitions;
  for (std::size_t global = 0; global < weights.size(); ++global) {
    const Chain given = chain.given(global, exposure);
    for (const Transition& jump : given.transitions()) {
      transitions.push_back({jump.from, jump.to, weights[global] * jump.rate});
    }
  }
  return {chain.size(), std::move(transitions)};
}

}  // namespace

bool clears_at_random(const Trip& trip, const traffic::Incident& incident) {
  constexpr double rarely = 0.002;
  const traffic::Lifetime& life = incident.lifetime;
  const Instant departure = trip.query.now + trip.query.departs_in;
  if (!life.clearance || life.confirmed > departure || life.probability(departure) < 1e-9) {
    return false;
  }
  return life.end == never ||
         life.clearance->survival((life.end - life.confirmed).count()) < rarely;
}

Process process_of(const Trip& trip, const traffic::Incident& incident) {
  const traffic::Lifetime& life = incident.lifetime;
  const Instant departure = trip.query.now + trip.query.departs_in;
  const double there = life.probability(departure);
  Process process{.incident = &incident, .law = {1 - there}};
  std::vector<Transition> transitions;
  for (const auto& phase : life.clearance->after((departure - life.confirmed).count()).phases()) {
    const std::size_t level = process.law.size();
    transitions.push_back({level, phase.last ? 0 : level + 1, phase.rate});
    process.law.push_back(there * phase.entry);
  }
  process.chain = {process.law.size(), std::move(transitions)};
  return process;
}

Process process_of(const Trip& trip, SectionId section, Seconds arrival) {
  constexpr std::chrono::hours remembered(2);  // older rates hardly bear on the law
  const Seconds departs_in = trip.query.departs_in;
  const std::size_t state = trip.snapshot.conditions.state_of(section);
  Process process{.section = section, .chain = mean_chain(trip, section, departs_in, arrival)};
  if (departs_in > Seconds(0)) {
    const Seconds from = std::max<Seconds>(Seconds(0), departs_in - remembered);
    process.law = law_after(mean_chain(trip, section, from, departs_in), state, departs_in);
  } else {
    process.law.resize(process.chain.size());
    process.law[state] = 1;
  }
  return process;
}

std::vector<double> global_law(const Trip& trip, Seconds time) {
  const Instant now = trip.query.now;
  const traffic::GlobalPhase phase = trip.snapshot.conditions.phase_at(now + time);
  const Seconds running = phase.held ? Seconds(0) : now + time - std::max(phase.start, now);
  return law_after(trip.model.profile().global, phase.state, running);
}

RoughChain::RoughChain(const Trip& trip, SectionId section)
    : now_(trip.snapshot.conditions.state_of(section) != 0 ? 1 : 0) {
  const traffic::SectionChain& chain = *trip.model.sections().chain(section);
  const Instant departure = trip.query.now + trip.query.departs_in;
  const auto& transitions =
      chain.regimes[trip.snapshot.conditions.phase_at(departure).state].transitions;
  const auto spell = trip.model.schedule().at(departure);
  const double exposure = trip.model.sections().exposure(section, *spell.period).count();
  double onset = 0;
  double odds = 0;
  for (const Transition& jump : transitions) {
    if (jump.from != 0) continue;
    double exit = 1e-9;  // keeps the odds of a state that never ends finite
    for (const Transition& next : transitions) exit += next.from == jump.to ? next.rate : 0;
    onset += exposure * jump.rate;
    odds += exposure * jump.rate / exit;
  }
  in_the_end_ = odds / (1 + odds);
  pace_ = odds > 0 ? onset / in_the_end_ : 0;
}

}  // namespace edsger::routing
