#pragma once

#include <optional>

#include "edsger/base/units.hpp"
#include "edsger/markov/phase_type.hpp"

namespace edsger::traffic {

/// When an incident is on the road: from its start until it clears at random or reaches its end.
/// Once gone it does not come back. One that is only announced may also not happen at all.
struct Lifetime {
  /// Below this chance of being there, an incident is forgotten.
  static constexpr double negligible = 1e-3;

  Instant start;
  /// The last time at which it is known to be there; not before the start.
  Instant confirmed;
  /// What remains after that, in seconds. Empty if it does not clear at random.
  std::optional<markov::PhaseType> clearance;
  Instant end = never;
  /// That it happens at all, above 0. The members above hold given that it does.
  double chance = 1;

  /// Whether it is sure to stay until it is removed.
  bool is_permanent() const { return !is_random() && end == never; }
  /// Whether chance has a say in when it is there.
  bool is_random() const { return clearance || chance < 1; }
  /// Whether someone who knows only the present takes it to be there.
  bool in_force(Instant now) const { return start <= now && chance > 0.5 && !over(now); }
  /// That it is there at `time`.
  double probability(Instant time) const;
  /// For how long it is expected to be there between two times. `to` may be `never`.
  Seconds expected_presence(Instant from, Instant to) const;
  /// Whether it has ended, or is so unlikely to be there that it may be forgotten.
  bool over(Instant now) const;
};

}  // namespace edsger::traffic
