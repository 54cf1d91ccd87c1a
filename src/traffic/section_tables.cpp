#include "edsger/traffic/section_tables.hpp"

#include <cmath>
#include <mutex>
#include <numbers>

#include "edsger/markov/dense.hpp"
#include "edsger/traffic/places.hpp"

namespace edsger::traffic {
namespace {

using graph::SectionId;

/// How often a chain leaves the clear state, per metre and second, and for how long on average.
struct Disruptions {
  double onset = 0;
  double mean_duration = 1;
};

Disruptions summarize(const SectionChain& chain, std::size_t global_state) {
  const markov::Chain unit = chain.given(global_state, 1_m);
  const double onset = unit.exit_rate(0);
  if (chain.size() == 1) return {};
  if (onset == 0) return {0, 1 / unit.exit_rate(1)};
  const std::vector<double> law = markov::limiting_law(unit, 0);
  return {onset, std::accumulate(law.begin() + 1, law.end(), 0.0) / law[0] / onset};
}

/// A section's neighbours as one chain of two states: none is disrupted, or some is. It has their
/// joint onset and their joint share of clear time. It serves only for changes during one crossing.
class Neighbourhood {
 public:
  void add(Disruptions disruptions, Metres exposure) {
    const double onset = disruptions.onset * exposure.count();
    onset_ += onset;
    log_of_clear_share_ -= std::log1p(onset * disruptions.mean_duration);
    mean_duration_ = disruptions.mean_duration;
  }

  markov::Chain chain() const {
    const double clearing =
        onset_ > 0 ? onset_ / std::expm1(-log_of_clear_share_) : 1 / mean_duration_;
    return {2, {{0, 1, onset_}, {1, 0, clearing}}};
  }

 private:
  double onset_ = 0;
  double log_of_clear_share_ = 0;
  double mean_duration_ = 1;
};

/// When every disruption has all but certainly cleared, if no new ones arise.
Seconds time_to_clear(const SectionChain& chain) {
  double time = 600;
  for (std::size_t global = 0; global < chain.regimes.size(); ++global) {
    const markov::Chain clearing = chain.given(global, 0_m);
    for (std::size_t state = 1; state < chain.size(); ++state) {
      while (time < 1e9 && markov::transition_matrix(clearing, time)[state * chain.size()] < 0.9999)
        time *= 1.25;
    }
  }
  return Seconds(time);
}

/// Calls `add(size, sum)` to add to a law. The size of the default profile is passed as a constant,
/// so that its loops are unrolled and the sum stays in registers.
template <class Add>
void add_in_registers(std::size_t size, float* law, Add add) {
  constexpr std::integral_constant<std::size_t, 6> usual_size;
  if (size != usual_size) return add(size, law);
  std::array<float, usual_size> sum{};
  add(usual_size, sum.data());
  for (std::size_t i = 0; i < usual_size; ++i) law[i] += sum[i];
}

}  // namespace

ChainLaws::ChainLaws(const markov::Chain& global, const SectionChain& chain,
                     Metres highest_exposure)
    : size_(global.size() * chain.size()), memory_(time_to_clear(chain)) {
  // While disruptions are rare the laws are linear in the exposure, so few levels are needed.
  constexpr int levels = 16;
  exposures_.push_back(0);
  for (int level = levels - 1; level >= 0; --level) {
    exposures_.push_back(static_cast<float>(std::max(highest_exposure, 1_m).count() /
                                            std::pow(std::numbers::sqrt2, level)));
  }
  for (const float exposure : exposures_) {
    std::vector<markov::Chain> given_global;
    for (std::size_t state = 0; state < global.size(); ++state) {
      given_global.push_back(chain.given(state, Metres(exposure)));
    }
    tables_.emplace_back(markov::modulated(global, given_global));
  }
}

std::pair<std::size_t, float> ChainLaws::level_of(Metres exposure) const {
  const auto metres = static_cast<float>(exposure.count());
  std::size_t lower = 0;
  for (std::size_t i = 1; i + 1 < exposures_.size(); ++i) lower += exposures_[i] <= metres ? 1 : 0;
  return {lower, (metres - exposures_[lower]) / (exposures_[lower + 1] - exposures_[lower])};
}

void ChainLaws::add_law(Metres exposure, std::size_t state, markov::TransientTable::Moment moment,
                        float weight, float* law) const {
  const auto [lower, share] = level_of(exposure);
  add_in_registers(size_, law, [&, level = lower, high = share](auto size, float* sum) {
    tables_[level].add_law(size, state, moment, weight * (1 - high), sum);
    tables_[level + 1].add_law(size, state, moment, weight * high, sum);
  });
}

void ChainLaws::advance(Metres exposure, const float* before, markov::TransientTable::Moment moment,
                        float* after) const {
  const auto [lower, share] = level_of(exposure);
  add_in_registers(size_, after, [&, level = lower, high = share](auto size, float* sum) {
    for (std::size_t state = 0; state < size; ++state) {
      if (before[state] == 0) continue;
      tables_[level].add_law(size, state, moment, before[state] * (1 - high), sum);
      tables_[level + 1].add_law(size, state, moment, before[state] * high, sum);
    }
  });
}

struct SectionTables::HeldLaws {
  const Profile* profile = nullptr;
  Metres highest_exposure;
  std::once_flag made;
  std::vector<ChainLaws> by_chain;
};

const ChainLaws& SectionTables::held_laws(SectionId section) const {
  const Profile& profile = *held_->profile;
  std::call_once(held_->made, [&] {
    const markov::Chain still(profile.global.size(), {});
    std::vector<ChainLaws> by_chain;
    by_chain.reserve(profile.chains.size());
    for (const SectionChain& each : profile.chains)
      by_chain.emplace_back(still, each, held_->highest_exposure);
    held_->by_chain = std::move(by_chain);
  });
  return held_->by_chain[static_cast<std::size_t>(chain(section) - profile.chains.data())];
}

SectionTables::SectionTables(const graph::Dataset& dataset, const Profile& profile) {
  const graph::RoadGraph& roads = dataset.roads();
  const Places none;
  const Places& places = profile.places ? *profile.places : none;
  Exposures exposures(dataset, places);
  patterns_ = places.patterns.size();
  exposures_ = std::move(exposures.metres);
  share_on_map_ = exposures.share_on_map;

  entries_.resize(roads.sections.size());
  const Metres highest = find_extremes(profile);
  held_ = std::make_shared<HeldLaws>();
  held_->profile = &profile;
  held_->highest_exposure = highest;
  laws_.reserve(profile.chains.size());
  for (const SectionChain& chain : profile.chains) {
    laws_.emplace_back(profile.global, chain, highest);
  }
  for (const SectionId section : entries_.ids()) {
    const auto index = profile.chain_of_class[roads.sections[section].road_class];
    if (!index) continue;
    entries_[section].chain = &profile.chains[*index];
    entries_[section].laws = &laws_[*index];
  }
  find_neighbours(roads, profile.radius);
  tabulate_delays(roads, profile);
}

Metres SectionTables::find_extremes(const Profile& profile) {
  Metres highest;
  for (const SectionId section : entries_.ids()) {
    const auto of = [&](const Period& period) { return exposure(section, period); };
    const auto [low, high] = std::ranges::minmax_element(profile.periods, {}, of);
    entries_[section].extremes = {&*low, &*high};
    highest = std::max(highest, of(*high));
  }
  return highest;
}

float SectionTables::exposure_share(SectionId section, Metres given) const {
  const Metres lowest = exposure(section, *entries_[section].extremes[0]);
  const Metres highest = exposure(section, *entries_[section].extremes[1]);
  return highest > lowest ? static_cast<float>((given - lowest) / (highest - lowest)) : 0;
}

void SectionTables::find_neighbours(const graph::RoadGraph& roads, int radius) {
  IdVector<SectionId, SectionId> seen_from(entries_.size());
  for (const SectionId section : entries_.ids()) {
    std::vector<SectionId> ring{section};
    seen_from[section] = section;
    for (int distance = 0; distance < radius; ++distance) {
      std::vector<SectionId> next_ring;
      for (const SectionId inner : ring) {
        for (const SectionId next : roads.next_sections[inner]) {
          if (std::exchange(seen_from[next], section) == section) continue;
          next_ring.push_back(next);
          if (chain(next) != nullptr) neighbours_.values.push_back(next);
        }
      }
      ring = std::move(next_ring);
    }
    neighbours_.end_list();
  }
}

void SectionTables::tabulate_delays(const graph::RoadGraph& roads, const Profile& profile) {
  std::vector<std::vector<Disruptions>> summaries(profile.global.size());  // [global state][chain]
  for (std::size_t state = 0; state < summaries.size(); ++state) {
    for (const SectionChain& each : profile.chains)
      summaries[state].push_back(summarize(each, state));
  }
  const auto local_chain = [&](SectionId section, const Period& period) {
    std::vector<markov::Chain> given_global;
    for (std::size_t state = 0; state < summaries.size(); ++state) {
      Neighbourhood ahead;
      for (const SectionId neighbour : neighbours(section)) {
        ahead.add(summaries[state][static_cast<std::size_t>(chain(neighbour) - &profile.chains[0])],
                  exposure(neighbour, period));
      }
      const markov::Chain own = chain(section)->given(state, exposure(section, period));
      given_global.push_back(
          neighbours(section).empty() ? own : markov::kronecker_sum(own, ahead.chain()));
    }
    return markov::modulated(profile.global, given_global);
  };

  for (const SectionId id : entries_.ids()) {
    if (chain(id) != nullptr) {
      const graph::Section& section = roads.sections[id];
      // With no neighbours, none is ever disrupted, and the chain is half the size.
      const std::size_t stride = neighbours(id).empty() ? 2 : 1;
      std::vector<double> speeds;
      for (const SectionChain::Regime& regime : chain(id)->regimes) {
        for (const auto& rules : regime.speeds) {
          for (std::size_t near = 0; near < 2; near += stride)
            speeds.push_back(section.mean_speed().count() * rules[near].factor_on(section));
        }
      }
      std::vector<Delays> delays(speeds.size() * stride);
      for (std::size_t end = 0; end < 2; ++end) {
        const std::vector<double> times =
            markov::crossing_times(local_chain(id, *entries_[id].extremes[end]), speeds,
                                   section.length_m, DelayCurve::steps);
        for (std::size_t i = 0; i < times.size(); ++i) {
          const std::size_t step = i / speeds.size();
          const double free_flow =
              section.free_flow_s * static_cast<double>(step) / DelayCurve::steps;
          delays[i % speeds.size() * stride][end].knots[step] =
              static_cast<float>(times[i] - free_flow);
        }
        entries_[id].slowest = std::max(entries_[id].slowest, Seconds(std::ranges::max(times)));
      }
      delays_.values.insert(delays_.values.end(), delays.begin(), delays.end());
    }
    delays_.end_list();
  }
}

}  // namespace edsger::traffic
