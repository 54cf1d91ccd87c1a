#include "edsger/traffic/outset.hpp"

#include <algorithm>
#include <numeric>

#include "edsger/markov/dense.hpp"
#include "edsger/traffic/cap.hpp"

namespace edsger::traffic {

using graph::SectionId;

Outset::Outset(const Model& model, Instant now, std::optional<std::size_t> global)
    : model_(&model),
      now_(now),
      begin_(now),
      holds_global_(global.has_value()),
      global_weights_(model.profile().global.size(), global ? 0 : 1),
      odds_(global_weights_.size()) {
  if (global) global_weights_.at(*global) = 1;
}

Outset Outset::given(const Model& model, Instant now, Conditions conditions) {
  Outset outset(model, now, conditions.phase_at(now).state);
  outset.announced_ = conditions.announced;
  outset.given_ = std::move(conditions);
  return outset;
}

Outset Outset::uniform(const Model& model, Instant now, std::optional<std::size_t> global) {
  Outset outset(model, now, global);
  for (auto& by_chain : outset.odds_) {
    for (const SectionChain& chain : model.profile().chains) {
      by_chain.emplace_back(chain.size(), 1).front() = 0;
    }
  }
  return outset;
}

Outset Outset::limiting(const Model& model, Instant now, std::optional<std::size_t> global) {
  const Profile& profile = model.profile();
  Outset outset(model, now, global);
  if (!global) outset.global_weights_ = markov::limiting_law(profile.global, 0);
  Seconds longest(0);  // mean disruption
  for (std::size_t state = 0; state < profile.global.size(); ++state) {
    for (const SectionChain& chain : profile.chains) {
      const auto& odds = outset.odds_[state].emplace_back(odds_per_metre(chain, state));
      const double onset = chain.given(state, 1_m).exit_rate(0);
      if (onset > 0)
        longest = std::max(longest, Seconds(std::reduce(odds.begin(), odds.end()) / onset));
    }
  }
  // The odds are exact for constant rates. Otherwise the process runs until it has forgotten them.
  if (profile.periods.size() > 1 || (!global && profile.global.size() > 1)) {
    outset.begin_ -= std::min<Seconds>(8 * longest, std::chrono::days(7));
  }
  outset.period_ = model.schedule().at(outset.begin_).period;
  return outset;
}

Outset Outset::long_after(const Model& model, Instant now, const Conditions& conditions) {
  Outset outset = limiting(model, now);
  outset.announced_ = conditions.announced;
  if (const GlobalPhase phase = outset.phase_at(outset.begin_); phase.held) {
    std::ranges::fill(outset.global_weights_, 0);
    outset.global_weights_.at(phase.state) = 1;
  }
  return outset;
}

std::size_t Outset::draw_global(markov::Random& random) const {
  return markov::draw_index(global_weights_, std::identity(), random);
}

double Outset::odds_of(SectionId section, std::size_t global) const {
  const graph::Section& road = model_->roads().sections[section];
  const auto chain = model_->profile().chain_of_class[road.road_class];
  if (!chain) return 0;
  const std::vector<double>& odds = odds_[global][*chain];
  const double sum = std::reduce(odds.begin(), odds.end());
  if (period_ == nullptr) return sum;
  return sum * model_->sections().exposure(section, *period_).count() / period_->admitted;
}

std::uint8_t Outset::draw_disruption(SectionId section, std::size_t global,
                                     markov::Random& random) const {
  const auto chain = model_->profile().chain_of_class[model_->roads().sections[section].road_class];
  return chain ? markov::draw_index(odds_[global][*chain], std::identity(), random) : 0;
}

std::uint8_t Outset::draw_section(SectionId section, std::size_t global,
                                  markov::Random& random) const {
  if (given_) return given_->state_of(section);
  const double odds = odds_of(section, global);
  if (markov::draw_uniform(random) * (1 + odds) >= odds) return 0;
  return draw_disruption(section, global, random);
}

IdVector<SectionId, std::uint8_t> Outset::draw_sections(std::size_t global, std::size_t cap,
                                                        markov::Random& random) const {
  IdVector<SectionId, std::uint8_t> states(model_->roads().sections.size());
  if (given_) return given_->section_states.empty() ? states : given_->section_states;
  IdVector<SectionId, double> odds;
  for (const SectionId section : states.ids()) odds.add(odds_of(section, global));

  // Draws with the odds tilted down to meet the cap, then undoes the tilt by rejection.
  double tilt = 1;
  for (int round = 0; round < 200; ++round) {
    double expected = 0;
    for (const double each : odds) expected += tilt * each / (1 + tilt * each);
    if (expected <= static_cast<double>(cap) + 0.5) break;
    tilt *= std::min(0.99, static_cast<double>(cap) / expected);
  }
  while (true) {
    auto room = static_cast<double>(cap);
    for (const SectionId section : states.ids()) {
      const double tilted = tilt * odds[section];
      const bool disrupted = markov::draw_uniform(random) * (1 + tilted) < tilted;
      states[section] = disrupted ? draw_disruption(section, global, random) : 0;
      if (disrupted) --room;
    }
    if (room >= 0 && markov::draw_uniform(random) < std::pow(tilt, room)) return states;
  }
}

}  // namespace edsger::traffic
