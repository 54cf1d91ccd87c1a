#pragma once

#include <array>
#include <memory>
#include <vector>

#include "edsger/graph/dataset.hpp"
#include "edsger/markov/transient_table.hpp"
#include "edsger/traffic/profile.hpp"

namespace edsger::traffic {

/// The expected delay in seconds after 0+, 1/4, ..., 4/4 of a section's length.
struct DelayCurve {
  static constexpr std::size_t steps = 4;

  std::array<float, steps + 1> knots{};

  /// `share` is the distance since entering, over the section's length.
  Seconds after(double share) const {
    const double position = std::clamp(share, 0.0, 1.0) * steps;
    const std::size_t i = std::min(static_cast<std::size_t>(position), steps - 1);
    return Seconds(knots[i] + (position - static_cast<double>(i)) * (knots[i + 1] - knots[i]));
  }
};

/// The transient laws of one SectionChain together with the global chain, for any exposure.
/// A joint state is `global_state * chain.size() + own_state`.
class ChainLaws {
 public:
  ChainLaws(const markov::Chain& global, const SectionChain& chain, Metres highest_exposure);

  /// Adds `weight` times the law at `moment`, given a start in `state`, to `law`.
  void add_law(Metres exposure, std::size_t state, markov::TransientTable::Moment moment,
               float weight, float* law) const;
  /// Adds the law at `moment`, given the law `before` at the start, to `after`.
  void advance(Metres exposure, const float* before, markov::TransientTable::Moment moment,
               float* after) const;
  /// After this time, the state that a section was in no longer matters.
  Seconds memory() const { return memory_; }

 private:
  /// The table below an exposure, and the weight of the one above.
  std::pair<std::size_t, float> level_of(Metres exposure) const;

  std::size_t size_;
  Seconds memory_;
  std::vector<float> exposures_;  // in metres, rising from 0; laws between are interpolated
  std::vector<markov::TransientTable> tables_;
};

/// What can be worked out about the sections before any request: each one's neighbours, and the
/// local form of Theorem 1 for each state that a vehicle may find on entering it.
class SectionTables {
 public:
  /// The profile must outlive the tables.
  SectionTables(const graph::Dataset& dataset, const Profile& profile);

  /// Null for a section whose class has no chain.
  const SectionChain* chain(graph::SectionId section) const { return entries_[section].chain; }
  const ChainLaws& laws(graph::SectionId section) const { return *entries_[section].laws; }
  /// The same while the global state is held. They are worked out when they are first needed.
  const ChainLaws& held_laws(graph::SectionId section) const;
  /// What multiplies the chain's onset rates per metre: the section's length, the period's factor
  /// and the factor of the place.
  Metres exposure(graph::SectionId section, const Period& period) const {
    return Metres(exposures_[section.index() * patterns_ + period.pattern] * period.onset_factor);
  }
  /// The share of the onsets at the profile's places that lies on this map.
  double share_on_map() const { return share_on_map_; }
  /// The other sections with a chain that lie within the profile's radius ahead.
  std::span<const graph::SectionId> neighbours(graph::SectionId section) const {
    return neighbours_[section];
  }

  /// By `2 * joint_state + (a neighbour is disrupted)`, at the section's lowest exposure and at
  /// its highest. Between the two, delays are interpolated.
  using Delays = std::array<DelayCurve, 2>;
  std::span<const Delays> delays(graph::SectionId section) const { return delays_[section]; }
  /// 0 at the section's lowest exposure and 1 at its highest.
  float exposure_share(graph::SectionId section, Metres given) const;
  /// The expected time through the section from its worst state.
  Seconds slowest_crossing(graph::SectionId section) const { return entries_[section].slowest; }

 private:
  struct Entry {
    const SectionChain* chain = nullptr;
    const ChainLaws* laws = nullptr;
    Seconds slowest{0};
    std::array<const Period*, 2> extremes{};  // those of its lowest and its highest exposure
  };

  struct HeldLaws;

  /// Returns the highest exposure of all.
  Metres find_extremes(const Profile& profile);
  void find_neighbours(const graph::RoadGraph& roads, int radius);
  void tabulate_delays(const graph::RoadGraph& roads, const Profile& profile);

  std::size_t patterns_ = 1;
  std::vector<float> exposures_;  // by section and pattern, before the period's factor
  double share_on_map_ = 1;
  std::vector<ChainLaws> laws_;
  std::shared_ptr<HeldLaws> held_;
  IdVector<graph::SectionId, Entry> entries_;
  graph::Lists<graph::SectionId, graph::SectionId> neighbours_;
  graph::Lists<graph::SectionId, Delays> delays_;
};

}  // namespace edsger::traffic
