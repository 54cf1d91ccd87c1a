#include "edsger/routing/simulate.hpp"

#include <filesystem>
#include <memory>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/corridor_flags.hpp"
#include "cli/engine_options.hpp"
#include "cli/flag_values.hpp"
#include "cli/solver_flags.hpp"
#include "cli/terminal_progress.hpp"
#include "edsger/base/json_writer.hpp"
#include "edsger/routing/scenario/simulate.hpp"

namespace edsger::cli {
namespace {

using routing::Comparison;
using routing::SimulationOptions;

struct SimulateFlags {
  std::string input;
  SolverFlags solver;
  std::string initial = "uniform,limiting";
  int runs = 1000;
  std::uint64_t seed = 1;
  bool json = false;

  // For a dataset only.
  std::string traffic;
  std::string now;
  std::string from;
  std::string to;
  std::string incidents;
  std::string global_state;
  bool timings = false;
  bool in_corridor = false;
  bool by_policy = false;
  CorridorFlags corridor;
};

std::vector<Comparison> on_scenario(const SimulateFlags& flags, const SimulationOptions& options) {
  const std::string given =
      flags.traffic + flags.now + flags.from + flags.to + flags.incidents + flags.global_state;
  if (!given.empty() || flags.timings || flags.in_corridor || flags.by_policy) {
    throw UsageError(
        "--traffic, --now, --from, --to, --incidents, --global-state, --timings, --corridor and "
        "--policy are for a dataset, not a scenario");
  }
  const scenario::Scenario model = scenario::read_scenario(flags.input);
  return scenario::simulate({model, flags.solver.options()}, options);
}

std::vector<routing::Location> read_trip(const SimulateFlags& flags) {
  if (flags.from.empty() != flags.to.empty()) throw UsageError("--from and --to go together");
  if (flags.from.empty()) return {};
  return {{parse_point(flags.from)}, {parse_point(flags.to)}};
}

std::vector<Comparison> on_dataset(const SimulateFlags& flags, const SimulationOptions& options) {
  routing::Experiment experiment{.trip = read_trip(flags),
                                 .timings = flags.timings,
                                 .in_corridor = flags.in_corridor,
                                 .by_policy = flags.by_policy,
                                 .corridor = flags.corridor.applied_to({})};
  if (!flags.solver.algorithms.empty()) {
    experiment.algorithms = parse_choices<routing::Algorithm>(
        "--algorithms", flags.solver.algorithms, routing::algorithm_names);
  }
  if (!flags.now.empty()) parse_time("--now", flags.now);
  const auto engine = EngineOptions{flags.input, flags.traffic.empty() ? "default" : flags.traffic,
                                    flags.now.empty() ? default_departure : flags.now}
                          .open();
  if (!flags.incidents.empty()) report_incidents(*engine, flags.incidents);
  experiment.departure = engine->clock.now();
  experiment.incidents = engine->state.snapshot()->incidents;
  if (!flags.global_state.empty()) {
    const auto& states = engine->model.profile().global_states;
    const std::vector<std::string_view> names(states.begin(), states.end());
    experiment.global_state = parse_choice("--global-state", flags.global_state, names);
  }
  return routing::simulate(engine->model, experiment, options);
}

void simulate(const SimulateFlags& flags) {
  const SimulationOptions options{
      parse_choices<routing::Initial>("--initial", flags.initial, routing::initial_names),
      static_cast<std::size_t>(flags.runs), flags.seed, thread_count(flags.solver.threads),
      terminal_progress()};
  const bool scenario =
      lower_case(std::filesystem::path(flags.input).extension().string()) == ".json";
  const auto results = scenario ? on_scenario(flags, options) : on_dataset(flags, options);
  fmt::print("{}", flags.json ? indent_json(routing::comparison_json(results, options)) + "\n"
                              : routing::comparison_table(results, options));
}

}  // namespace

Command simulate_command() {
  const auto flags = std::make_shared<SimulateFlags>();
  Command command{
      "simulate",
      "Drive trips through sampled traffic and compare the algorithms",
      {{"input", &flags->input, "A scenario (*.json) or a dataset", true},
       {"--initial", &flags->initial, "Laws of the first state: some of uniform,limiting,start"},
       within("--runs", flags->runs, 2, 1e7, "Samples for each of those"),
       {"--seed", &flags->seed, "The same seed gives the same result"},
       {"--json", &flags->json, "Print JSON instead of a table"},
       {"--from", &flags->from, "Dataset: LON,LAT (default: a random trip for each run)"},
       {"--to", &flags->to, "Dataset: LON,LAT"},
       {"--traffic", &flags->traffic,
        "Dataset: the traffic profile: default, everyday, none or a TOML file"},
       {"--now", &flags->now, "Dataset: the departure (default: a Tuesday at 16:00 UTC)"},
       {"--incidents", &flags->incidents, "Dataset: a JSON file, as POST /incidents takes it"},
       {"--global-state", &flags->global_state, "Dataset: the global state at the departure"},
       {"--corridor", &flags->in_corridor, "Dataset: also drive within the trip's corridor"},
       {"--policy", &flags->by_policy, "Dataset: also drive by the rules of /policy"},
       {"--timings", &flags->timings, "Dataset: add the mean time of a search"}},
      [flags] { simulate(*flags); }};
  flags->corridor.declare(command);
  flags->solver.declare(command);
  return command;
}

}  // namespace edsger::cli
