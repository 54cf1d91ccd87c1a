#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "edsger/graph/records.hpp"
#include "edsger/markov/chain.hpp"
#include "edsger/markov/phase_type.hpp"

// The parameters of the model. Rates are per second. docs/traffic-profiles.md describes the file.

namespace edsger::traffic {

/// The most states that a section's chain and the global chain may have together.
inline constexpr std::size_t max_joint_states = 64;

/// A speed, given the free-flow speed of the road. It is never higher than that.
struct SpeedRule {
  double factor = 1;
  Speed cap{infinity};
  /// If not 0, a section costs as much time as a queue of this length, whatever its own length.
  Metres queue;

  /// The speed in a section, over its free-flow speed.
  double factor_on(const graph::Section& section) const {
    const double share = std::min(factor, cap / section.mean_speed());
    return queue == 0_m ? share : 1 / (1 + (1 / share - 1) * (queue / section.length()));
  }
};

/// The chain that each section of some classes has a copy of. State 0 is clear.
struct SectionChain {
  /// What holds in one global state.
  struct Regime {
    /// Those that leave state 0 are per metre of section.
    std::vector<markov::Transition> transitions;
    /// By state: when no neighbour is disrupted, and when one is.
    std::vector<std::array<SpeedRule, 2>> speeds;
  };

  /// A state whose duration is not exponential has one entry for each of its phases.
  std::vector<std::string> state_names;
  std::vector<Regime> regimes;

  std::size_t size() const { return state_names.size(); }
  /// The chain in one global state. SectionTables gives a section's `exposure`.
  markov::Chain given(std::size_t global_state, Metres exposure) const;
};

/// A part of the week, by the local clock.
struct Period {
  static constexpr int minutes_per_week = 7 * 24 * 60;
  /// Minutes since Monday 00:00. `end` may lie past the end of the week.
  struct Interval {
    int start;
    int end;
  };

  std::string name;
  std::vector<Interval> intervals;
  /// Multiplies the rates at which sections leave the clear state. So does the factor of each place
  /// in this pattern: SectionTables::exposure has both.
  double onset_factor = 1;
  std::size_t pattern = 0;
  /// Multiplies the remaining time of congestion that is reported in the period.
  double remaining_factor = 1;
  /// Multiplies every speed on a class of road, except those of reported incidents. At most 1.
  graph::ByRoadClass<double> speed_factors = graph::ByRoadClass<double>::all(1);
  /// The share of onsets that the profile's cap lets through. A Model has multiplied
  /// `onset_factor` by it.
  double admitted = 1;

  /// Without the cap, which a simulation applies itself.
  double offered_onset_factor() const { return onset_factor / admitted; }
};

enum class IncidentKind : std::uint8_t {
  accident,
  incident,
  congestion,
  roadworks,
  closure,
  other
};

inline constexpr auto incident_kind_names = std::to_array<std::string_view>(
    {"accident", "incident", "congestion", "roadworks", "closure", "other"});

/// A length that is shorter on the roads that have no sections.
struct RoadLength {
  Metres major;
  Metres minor;

  Metres on(const graph::Edge& edge) const { return edge.section.valid() ? major : minor; }
};

struct IncidentDefaults {
  Speed speed;
  std::optional<markov::PhaseType> duration;  // in seconds; empty if it never clears by itself
  RoadLength length;
  bool spills_back = true;
  /// Rising. Each holds from its length on, in place of `duration`.
  std::vector<std::pair<Metres, markov::PhaseType>> durations_by_length;
};

struct Busyness;
struct FeedRules;
struct Places;
struct TypicalSpeeds;

struct Profile {
  /// Takes the name of a built-in profile or the path of a file. Throws Error if it is wrong.
  static Profile load(const std::string& name_or_path);

  const IncidentDefaults& defaults(IncidentKind kind) const {
    return incident_defaults.at(static_cast<std::size_t>(kind));
  }

  std::string name;
  /// The r of local-r correlation: a section's neighbours are those up to this many ahead.
  int radius = 0;
  /// The most sections that are not clear at one time, in the whole network. At least 1.
  std::optional<std::size_t> max_disrupted;

  markov::Chain global;
  std::vector<std::string> global_states{"normal"};

  /// Where periods overlap, the later one holds. The first covers the whole week.
  std::vector<Period> periods{{"any time", {{0, Period::minutes_per_week}}}};

  std::vector<SectionChain> chains;
  graph::ByRoadClass<std::optional<std::size_t>> chain_of_class;
  /// Both are null if the profile has none.
  std::shared_ptr<const Places> places;
  std::shared_ptr<const Busyness> busyness;

  std::array<IncidentDefaults, incident_kind_names.size()> incident_defaults;
  RoadLength spillback_length;
  double spillback_speed_factor = 1;

  std::shared_ptr<const FeedRules> feed_rules;
  /// Null if roads have their free-flow speeds, and no everyday variation.
  std::shared_ptr<const TypicalSpeeds> typical;
};

}  // namespace edsger::traffic
