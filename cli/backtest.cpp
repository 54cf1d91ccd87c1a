#include "preprocess/backtest/backtest.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/history_flags.hpp"
#include "cli/terminal_progress.hpp"
#include "edsger/base/atomic_file.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/backtest/scores.hpp"

namespace edsger::cli {
namespace {

using preprocess::BacktestOptions;

struct BacktestFlags {
  HistoryFlags history;
  std::string traffic;
  int trips = static_cast<int>(BacktestOptions().trips);
  std::uint64_t seed = BacktestOptions().seed;
  std::string queue_speed;
  double min_minutes = BacktestOptions().replay.shortest_trip.count() / 60;
  double blend_minutes = BacktestOptions().replay.fade.count() / 60;
  int threads = 0;
  bool json = false;
  std::string csv;
};

BacktestOptions options_of(const BacktestFlags& flags) {
  return {.trips = static_cast<std::size_t>(flags.trips),
          .seed = flags.seed,
          .replay = {Seconds(60 * flags.min_minutes), Seconds(60 * flags.blend_minutes)},
          .threads = thread_count(flags.threads),
          .progress = terminal_progress()};
}

traffic::Profile profile_of(const BacktestFlags& flags) {
  if (flags.queue_speed.empty()) return traffic::Profile::load(flags.traffic);
  const Speed speed = queue_speed_of(parse_number(flags.queue_speed).value_or(0));
  return preprocess::with_queue_speed(traffic::Profile::load(flags.traffic), speed);
}

void backtest(const BacktestFlags& flags) {
  const BacktestOptions options = options_of(flags);
  const preprocess::HistoryFormat format = flags.history.format();
  const traffic::Profile profile = profile_of(flags);
  std::optional<AtomicFile> csv;
  if (!flags.csv.empty()) {
    check_output(flags.csv, flags.history.inputs());
    check_output(flags.csv, {flags.traffic});
    csv.emplace(flags.csv);
  }

  const graph::Dataset dataset(flags.history.dataset);
  const traffic::Model blank(dataset, preprocess::blank_profile(profile));
  const auto history = read_history(blank, flags.history.files, format, options.progress);
  const preprocess::Calendar calendar(blank, history);
  for (const auto& lines : {history.summary(), calendar.summary()}) {
    for (const std::string& line : lines) fmt::print(stderr, "{}\n", line);
  }
  options.progress("Preparing the model", 0);
  const traffic::Model model(dataset, profile);
  const auto trips = preprocess::backtest(blank, model, history, calendar, options);
  if (csv) {
    csv->write(preprocess::trips_csv(trips));
    csv->commit();
  }
  fmt::print("{}", flags.json ? preprocess::scores_json(trips) : preprocess::scores_table(trips));
}

}  // namespace

Command backtest_command() {
  const auto flags = std::make_shared<BacktestFlags>();
  return {
      "backtest", "Replay a history of queues and compare the methods on it",
      flags->history.with(
          {{"--traffic", &flags->traffic, "The traffic profile, fitted to other days", true},
           within("--trips", flags->trips, 1, 1e6, "Random trips, on weekdays from 06:00 to 19:00"),
           {"--seed", &flags->seed, "The same seed gives the same result"},
           {"--queue-speed", &flags->queue_speed, "In km/h (default: the profile's)"},
           within("--min-minutes", flags->min_minutes, 0, 600, "The shortest trip, at free flow"),
           within("--blend-minutes", flags->blend_minutes, 1, 1440,
                  "How fast `blend` fades into typical speeds"),
           threads_option(flags->threads),
           {"--json", &flags->json, "Print JSON instead of a table"},
           {"--csv", &flags->csv, "Also write every trip to this file"}}),
      [flags] { backtest(*flags); }};
}

}  // namespace edsger::cli
