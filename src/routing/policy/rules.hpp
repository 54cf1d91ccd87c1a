#pragma once

#include "src/routing/policy/reduced_process.hpp"

namespace edsger::routing {

/// The expected seconds to the destination, by exit and state.
using ExitValues = std::vector<std::vector<double>>;

/// The choice at one fork.
struct Choice {
  struct Case {
    std::vector<Condition> when;
    std::size_t exit;
  };

  /// The first that applies decides. The last has no conditions.
  std::vector<Case> cases;
  /// By state: the case that decides.
  std::vector<std::size_t> case_of;

  std::size_t exit_in(std::size_t state) const { return cases[case_of[state]].exit; }
};

/// A few short rules that come close to the best exit in each state, weighted by `law`. They read
/// only what a driver can learn, which the phase of a duration is not.
Choice choose(const traffic::Model& model, const ReducedProcess& followed, const ExitValues& values,
              std::span<const double> law);

}  // namespace edsger::routing
