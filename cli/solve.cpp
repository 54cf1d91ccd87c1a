#include <memory>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/solver_flags.hpp"
#include "edsger/base/json_writer.hpp"
#include "edsger/routing/scenario/report.hpp"

namespace edsger::cli {
namespace {

struct SolveFlags {
  std::string file;
  SolverFlags solver;
  scenario::ReportOptions report;
  bool plan_only = false;
  double epsilon = 0;
  double horizon = 0;
  std::string history;

  bool reduces() const { return epsilon != 0 || horizon != 0 || !history.empty(); }
};

scenario::Reduction reduction_of(const SolveFlags& flags, const scenario::Scenario& model) {
  if (flags.report.breakdown) throw UsageError("--breakdown cannot go with --epsilon or --history");
  scenario::Reduction reduction{flags.epsilon};
  if (flags.horizon > 0) reduction.horizon = flags.horizon;
  if (!flags.history.empty()) reduction.seen = scenario::read_seen_states(flags.history, model);
  return reduction;
}

void solve(const SolveFlags& flags) {
  if (flags.plan_only && (flags.report.policy || flags.report.breakdown)) {
    throw UsageError("--plan-only cannot go with --policy or --breakdown");
  }
  scenario::SolverOptions options = flags.solver.options();
  options.plan_only = flags.plan_only;
  const scenario::Scenario model = scenario::read_scenario(flags.file);
  if (flags.reduces()) options.reduction = reduction_of(flags, model);
  fmt::print("{}\n", indent_json(scenario::report({model, options}, flags.report)));
}

}  // namespace

Command solve_command() {
  const auto flags = std::make_shared<SolveFlags>();
  Command command{
      "solve",
      "Solve a scenario exactly with the paper's five algorithms",
      {{"scenario", &flags->file, "A scenario file (JSON)", true},
       {"--policy", &flags->report.policy, "Add the arc to take at each node in each state"},
       {"--breakdown", &flags->report.breakdown, "Add averages by incident count and global state"},
       {"--timings", &flags->report.timings, "Add the seconds that a first decision takes"},
       within("--epsilon", flags->epsilon, 0, 1,
              "Drop the states that the trip meets with a lower chance"),
       within("--horizon", flags->horizon, 0, 1e6,
              "Hours for that chance (default: twice the expected time)"),
       {"--history", &flags->history, "Drop the states that this table (CSV) does not hold"},
       {"--plan-only", &flags->plan_only, "Search from the origin, and evaluate nothing"}},
      [flags] { solve(*flags); }};
  flags->solver.declare(command);
  return command;
}

}  // namespace edsger::cli
