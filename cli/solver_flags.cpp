#include "cli/solver_flags.hpp"

#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"

namespace edsger::cli {

void SolverFlags::declare(Command& command) {
  command.options.insert(
      command.options.end(),
      {{"--algorithms", &algorithms,
        "Some of optimal,edsger,edsger-star,live,static (default: all that apply)"},
       {"--memory-limit", &memory_limit, "Refuse a scenario that needs more gigabytes than this"},
       threads_option(threads)});
}

scenario::SolverOptions SolverFlags::options() const {
  if (!(memory_limit > 0 && memory_limit < infinity)) {
    throw UsageError("--memory-limit must be a number of gigabytes above 0");
  }
  scenario::SolverOptions result{.memory_limit = memory_limit * 1e9,
                                 .effort = {thread_count(threads), terminal_progress()}};
  if (!algorithms.empty()) {
    result.algorithms =
        parse_choices<scenario::Algorithm>("--algorithms", algorithms, scenario::algorithm_names);
  }
  return result;
}

}  // namespace edsger::cli
