#pragma once

#include <vector>

#include "cli/command.hpp"

namespace edsger::cli {

Command export_history_command();
Command export_speeds_command();
Command backtest_command();
Command calibrate_command();
Command check_feed_command();
Command completion_command();
Command dry_run_command();
Command import_command();
Command inspect_command();
Command manual_command();
Command match_command();
Command odds_command();
Command prune_command();
Command refit_command();
Command route_command();
Command serve_command();
Command simulate_command();
Command solve_command();

/// In the order of the help.
inline std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(import_command());
  commands.push_back(inspect_command());
  commands.push_back(prune_command());
  commands.push_back(serve_command());
  commands.push_back(check_feed_command());
  commands.push_back(route_command());
  commands.push_back(dry_run_command());
  commands.push_back(odds_command());
  commands.push_back(export_speeds_command());
  commands.push_back(solve_command());
  commands.push_back(simulate_command());
  commands.push_back(export_history_command());
  commands.push_back(match_command());
  commands.push_back(calibrate_command());
  commands.push_back(refit_command());
  commands.push_back(backtest_command());
  commands.push_back(manual_command());
  commands.push_back(completion_command());
  return commands;
}

}  // namespace edsger::cli
