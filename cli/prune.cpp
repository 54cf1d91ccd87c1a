#include "preprocess/prune/prune.hpp"

#include <memory>

#include <fmt/core.h>

#include "cli/column_flag.hpp"
#include "cli/commands.hpp"
#include "cli/corridor_flags.hpp"
#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"
#include "edsger/base/json_writer.hpp"
#include "preprocess/history/history.hpp"

namespace edsger::cli {
namespace {

struct PruneFlags {
  std::string dataset;
  std::string trips;
  std::string depots;
  std::vector<std::string> columns;
  std::string output;
  std::string geojson;
  CorridorFlags corridor;
  double radius = 5000;
  std::string traffic = "default";
  double epsilon = routing::PolicyOptions::default_epsilon;
  std::vector<std::string> history;
  std::string now = default_departure;
  int threads = 0;
};

ColumnNames columns_of(const PruneFlags& flags, const TableKind& kind) {
  std::vector<const TableKind*> in_use;
  if (!flags.trips.empty()) in_use.push_back(&preprocess::trip_table());
  if (!flags.depots.empty()) in_use.push_back(&preprocess::depot_table());
  if (!flags.history.empty()) in_use.push_back(&preprocess::history_table());
  return column_names(flags.columns, kind, in_use);
}

preprocess::PruneOptions options_of(const PruneFlags& flags) {
  if (!(flags.radius > 0)) throw UsageError("--radius must be a number of metres above 0");
  return {.corridor = flags.corridor.applied_to(preprocess::PruneOptions().corridor),
          .radius = Metres(flags.radius),
          .traffic = traffic::Profile::load(flags.traffic),
          .epsilon = flags.epsilon,
          .history = {flags.history.begin(), flags.history.end()},
          .history_columns = columns_of(flags, preprocess::history_table()),
          .geojson = flags.geojson,
          .departure = parse_time("--now", flags.now),
          .threads = thread_count(flags.threads),
          .progress = terminal_progress()};
}

void run(const PruneFlags& flags) {
  if (flags.trips.empty() && flags.depots.empty()) throw UsageError("give --trips or --depots");
  check_output(flags.output, {flags.traffic});
  check_output(flags.geojson, {flags.traffic});
  const preprocess::PruneOptions options = options_of(flags);
  preprocess::Fleet fleet;
  if (!flags.trips.empty())
    fleet.read_trips(flags.trips, columns_of(flags, preprocess::trip_table()));
  if (!flags.depots.empty())
    fleet.read_depots(flags.depots, columns_of(flags, preprocess::depot_table()));
  const preprocess::PruneReport report = prune(flags.dataset, fleet, flags.output, options);
  for (const std::string& line : report.history_summary) fmt::print(stderr, "{}\n", line);
  for (const auto& row : report.skipped) fmt::print(stderr, "Skipped {}\n", row.message);
  fmt::print(
      stderr, "Wrote {}: {} of {} edges ({:.1f}%) for {} trip{}\n", flags.output,
      report.after.edges, report.before.edges,
      100 * static_cast<double>(report.after.edges) / static_cast<double>(report.before.edges),
      report.trips, report.trips == 1 ? "" : "s");
  fmt::print("{}\n", indent_json(report.json()));
}

}  // namespace

Command prune_command() {
  const auto flags = std::make_shared<PruneFlags>();
  Command command{
      "prune",
      "Make a compact dataset for the trips that a fleet runs",
      {{"dataset", &flags->dataset, "A file written by `edsger import`", true},
       {"--trips", &flags->trips, "A table (CSV) with from_lon, from_lat, to_lon and to_lat"},
       {"--depots", &flags->depots, "A table (CSV) with lon and lat: a trip between each two"},
       column_option(flags->columns),
       {"-o,--output", &flags->output, "The dataset to write", true},
       {"--geojson", &flags->geojson, "Also write the corridors to this file"},
       {"--radius", &flags->radius, "How many metres a point may lie from a road"},
       {"--traffic", &flags->traffic, "The traffic profile that it will be served with"},
       within("--epsilon", flags->epsilon, 0, 1,
              "/policy drops states that a trip meets with a lower chance"),
       {"--history", &flags->history, "Past queues (CSV): /policy drops the states never seen"},
       {"--now", &flags->now, "The departure for which the states are reported"},
       threads_option(flags->threads)},
      [flags] { run(*flags); }};
  flags->corridor.declare(command);
  return command;
}

}  // namespace edsger::cli
