#pragma once

#include <string>

#include "cli/command.hpp"
#include "edsger/routing/scenario/solver.hpp"

namespace edsger::cli {

/// The flags that `solve` and `simulate` share.
struct SolverFlags {
  std::string algorithms;
  double memory_limit = 4;
  int threads = 0;

  void declare(Command& command);
  scenario::SolverOptions options() const;
};

}  // namespace edsger::cli
