#include "preprocess/backtest/backtest.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"
#include "cli/travel_flags.hpp"
#include "edsger/base/atomic_file.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/backtest/scores.hpp"
#include "preprocess/backtest/speeds/short_trips.hpp"
#include "preprocess/backtest/speeds/whole_trip_scores.hpp"
#include "preprocess/backtest/trace_backtest.hpp"
#include "src/traffic/typical/typical_speeds.hpp"

namespace edsger::cli {
namespace {

using preprocess::BacktestOptions;

struct BacktestFlags {
  TravelFlags travel;
  std::string traffic;
  int trips = 0;
  std::uint64_t seed = BacktestOptions().seed;
  std::string queue_speed;
  double min_minutes = BacktestOptions().replay.shortest_trip.count() / 60;
  double blend_minutes = BacktestOptions().replay.fade.count() / 60;
  bool cut_stops = false;
  bool json = false;
  std::string csv;
  std::string whole_trips_csv;
};

BacktestOptions options_of(const BacktestFlags& flags) {
  return {
      .trips = flags.trips > 0 ? static_cast<std::size_t>(flags.trips) : BacktestOptions().trips,
      .seed = flags.seed,
      .replay = {Seconds(60 * flags.min_minutes), Seconds(60 * flags.blend_minutes)},
      .threads = thread_count(flags.travel.traces.threads),
      .progress = terminal_progress()};
}

traffic::Profile profile_of(const BacktestFlags& flags) {
  if (flags.queue_speed.empty()) return traffic::Profile::load(flags.traffic);
  const Speed speed = queue_speed_of(parse_number(flags.queue_speed).value_or(0));
  return preprocess::with_queue_speed(traffic::Profile::load(flags.traffic), speed);
}

/// What is printed, and the files with every trip.
struct Scored {
  std::string text;
  std::string csv;
  std::string whole_trips_csv;
};

Scored score_on_history(const BacktestFlags& flags, const graph::Dataset& dataset,
                        const traffic::Profile& profile) {
  const BacktestOptions options = options_of(flags);
  const traffic::Model blank(dataset, preprocess::blank_profile(profile));
  const auto history = read_history(blank, flags.travel.history.files,
                                    flags.travel.history.format(), options.progress);
  const preprocess::Calendar calendar(blank, history);
  for (const auto& lines : {history.summary(), calendar.summary()}) {
    for (const std::string& line : lines) fmt::print(stderr, "{}\n", line);
  }
  options.progress("Preparing the model", 0);
  const traffic::Model model(dataset, preprocess::without_typical_speeds(profile));
  const auto trips = preprocess::backtest(blank, model, history, calendar, options);
  return {flags.json ? preprocess::scores_json(trips) : preprocess::scores_table(trips),
          preprocess::trips_csv(trips)};
}

Scored score_on_traces(const BacktestFlags& flags, const graph::Dataset& dataset,
                       const traffic::Profile& profile) {
  const traffic::Model model(dataset, profile);
  preprocess::TraceOptions options = flags.travel.trace_options();
  options.cuts_stops = flags.cut_stops;
  const preprocess::TraceBacktest scores(
      model, flags.travel.traces.files, options,
      flags.trips > 0 ? static_cast<std::size_t>(flags.trips) : SIZE_MAX, terminal_progress());
  for (const std::string& line : scores.counts().summary()) fmt::print(stderr, "{}\n", line);
  return {flags.json ? scores.json() : scores.table(), scores.csv()};
}

Scored score_on_speeds(const BacktestFlags& flags, const graph::Dataset& dataset,
                       const traffic::Profile& profile) {
  const traffic::Model model(dataset, profile);
  const preprocess::SpeedHistory history = flags.travel.speeds.read(
      dataset, flags.travel.history,
      profile.typical ? profile.typical->measured.site_list() : std::vector<traffic::Site>());
  for (const std::string& line : history.summary()) fmt::print(stderr, "{}\n", line);
  const BacktestOptions options = options_of(flags);
  const preprocess::SpeedReplay replay(model, history);
  const preprocess::ShortTripBacktest short_trips(replay, options.progress);
  const auto whole_trips =
      drive_whole_trips(replay, {options.trips, options.seed, options.threads, options.progress});
  std::string text;
  if (flags.json) {
    JsonWriter json(text);
    short_trips.write(json.begin_object());
    write_whole_trips(json, whole_trips);
    json.end_object();
  }
  return {flags.json ? indent_json(text) + '\n'
                     : short_trips.table() + '\n' + whole_trips_table(whole_trips),
          short_trips.csv(), whole_trips_csv(whole_trips)};
}

void backtest(const BacktestFlags& flags) {
  const bool on_history = !flags.travel.history.files.empty();
  const bool on_speeds = !flags.travel.speeds.files.empty();
  if (std::ranges::count(std::array{on_history, on_speeds, !flags.travel.traces.files.empty()},
                         true) != 1)
    throw UsageError("give one of --traces, --speeds and --history");
  if (!flags.whole_trips_csv.empty() && (!on_speeds || flags.whole_trips_csv == flags.csv))
    throw UsageError("--whole-trips-csv goes with --speeds, and is another file than --csv");
  // Wrong flags are refused before any file is read.
  flags.travel.speeds.format(flags.travel.history);
  flags.travel.trace_options();
  const traffic::Profile profile = profile_of(flags);
  std::optional<AtomicFile> csv;
  std::optional<AtomicFile> whole_csv;
  const auto open = [&](std::optional<AtomicFile>& file, const std::string& path) {
    if (path.empty()) return;
    check_output(path, flags.travel.inputs());
    check_output(path, {flags.traffic});
    file.emplace(path);
  };
  open(csv, flags.csv);
  open(whole_csv, flags.whole_trips_csv);
  const graph::Dataset dataset(flags.travel.history.dataset);
  const Scored scored = (on_history  ? score_on_history
                         : on_speeds ? score_on_speeds
                                     : score_on_traces)(flags, dataset, profile);
  const auto save = [](std::optional<AtomicFile>& file, const std::string& text) {
    if (!file) return;
    file->write(text);
    file->commit();
  };
  save(csv, scored.csv);
  save(whole_csv, scored.whole_trips_csv);
  fmt::print("{}", scored.text);
}

}  // namespace

Command backtest_command() {
  const auto flags = std::make_shared<BacktestFlags>();
  return {
      "backtest", "Score a traffic profile on GPS traces, detector speeds or a history of queues",
      flags->travel.with(
          {{"--traffic", &flags->traffic, "The traffic profile, fitted to other days", true},
           within("--trips", flags->trips, 1, 1e6,
                  "How many to score (default: all of the traces, or else 5000 random ones)"),
           {"--seed", &flags->seed, "The same seed gives the same result"},
           {"--queue-speed", &flags->queue_speed, "In km/h (default: the profile's)"},
           within("--min-minutes", flags->min_minutes, 0, 600, "The shortest trip, at free flow"),
           within("--blend-minutes", flags->blend_minutes, 1, 1440,
                  "How fast `blend` fades into typical speeds"),
           {"--cut-stops", &flags->cut_stops, "Cut trips at the stops inside them, as a fit does"},
           {"--json", &flags->json, "Print JSON instead of a table"},
           {"--csv", &flags->csv,
            "Also write every trip to this file; with --speeds, the short ones"},
           {"--whole-trips-csv", &flags->whole_trips_csv,
            "With --speeds, also write every whole trip to this file"}}),
      [flags] { backtest(*flags); }};
}

}  // namespace edsger::cli
