#pragma once

#include "plugin/dry_run/dry_run.hpp"

namespace edsger::plugin::dry_run {

/// A road that diverted trips take.
struct Gain {
  std::string road;
  Volume volume;
  /// Over all those vehicles.
  Metres driven;
};

/// What all reports of a dry run begin with. The run must outlive it.
struct Summary {
  explicit Summary(const DryRun& run);

  const Volume& of(Fate fate) const { return by_fate.at(static_cast<std::size_t>(fate)); }

  const DryRun& run;
  Volume all;
  Volume affected;
  std::array<Volume, fate_names.size()> by_fate{};
  /// The affected trips that each notice has a part in.
  std::vector<Volume> by_notice;
  /// These three are over all vehicles, but for those that are cut off.
  Seconds time_lost{0};
  Seconds time_waited{0};
  Metres distance_added;
  Instant first_departure = never;
  Instant last_departure;
  /// Every trip: those that are cut off, then the others by their delay, and the unaffected last.
  std::vector<const Outcome*> worst_first;
  /// Positions of the notices that apply, the worst first.
  std::vector<std::size_t> applied;
  /// By vehicles.
  std::vector<Gain> gains;
  std::vector<std::string> warnings;
};

/// The run's own, and why its figures may not be what the user takes them for.
std::vector<std::string> warnings_of(const Summary& summary);

}  // namespace edsger::plugin::dry_run
