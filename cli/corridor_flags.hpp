#pragma once

#include "cli/flag_values.hpp"
#include "edsger/routing/corridor/corridor.hpp"

namespace edsger::cli {

/// The flags that `prune` and `simulate` share.
struct CorridorFlags {
  int paths = static_cast<int>(routing::CorridorOptions().paths);
  int detours = static_cast<int>(routing::CorridorOptions().detours);

  void declare(Command& command) {
    constexpr int most = routing::CorridorOptions::most_paths;
    command.options.push_back(
        within("--paths", paths, 1, most, "Shortest paths in a corridor (Yen's m)"));
    command.options.push_back(
        within("--detours", detours, 0, most, "Ways round each road that those share"));
  }

  routing::CorridorOptions applied_to(routing::CorridorOptions options) const {
    options.paths = paths;
    options.detours = detours;
    return options;
  }
};

}  // namespace edsger::cli
