#include <deque>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/fit_flags.hpp"
#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"
#include "cli/travel_flags.hpp"
#include "edsger/base/atomic_file.hpp"
#include "preprocess/calibrate/calibration.hpp"
#include "preprocess/calibrate/detectors/detector_calibration.hpp"
#include "preprocess/calibrate/profile_head.hpp"
#include "preprocess/calibrate/report_page.hpp"
#include "preprocess/calibrate/speeds/trace_calibration.hpp"
#include "src/base/same_file.hpp"
#include "src/traffic/profile_chain.hpp"

namespace edsger::cli {
namespace {

struct CalibrateFlags {
  TravelFlags travel;
  FitFlags fit;
  std::string output;
  std::string report;
  double queue_speed = 20;
  bool by_length = false;
};

std::string profile_head(std::string_view base) {
  return "# Fitted by `edsger calibrate`.\n" + preprocess::profile_head(base);
}

/// What each kind of data adds to.
struct Fitted {
  template <class Fit>
  void add(const Fit& fit) {
    std::ranges::move(fit.summary(), std::back_inserter(summary));
    report += report_section(fit);
  }

  std::string profile = profile_head("default");
  std::vector<std::string> summary;
  std::string report;
};

void calibrate(const CalibrateFlags& flags) {
  const HistoryFlags& queues = flags.travel.history;
  const std::vector<std::string>& traces = flags.travel.traces.files;
  const SpeedFlags& speeds = flags.travel.speeds;
  const bool has_roads = !traces.empty() || !speeds.files.empty();
  if (queues.files.empty() && !has_roads)
    throw UsageError("give --traces, --speeds, --history or several of them");
  if (traces.empty() && (flags.fit.half_life_days > 0 || flags.fit.force))
    throw UsageError("--half-life-days and --force go with --traces");
  speeds.format(queues);
  const preprocess::CalibrationOptions options{queue_speed_of(flags.queue_speed), flags.by_length};
  const preprocess::HistoryFormat format = queues.format();
  const preprocess::TraceOptions trace_options = flags.travel.trace_options();

  const auto beside = [&](const char* extension) {
    return std::filesystem::path(flags.output).replace_extension(extension);
  };
  std::vector<std::filesystem::path> paths{
      flags.output, flags.report.empty() ? beside(".html") : std::filesystem::path(flags.report)};
  if (has_roads) paths.push_back(beside(".roads.gz"));
  std::deque<AtomicFile> files;
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    if (std::any_of(paths.begin(), path,
                    [&](const auto& other) { return same_file(*path, other); })) {
      throw UsageError("the profile and the report need a file each");
    }
    check_output(*path, flags.travel.inputs());
    files.emplace_back(*path);
  }

  const Progress progress = terminal_progress();
  const graph::Dataset dataset(queues.dataset);
  Fitted fitted;
  // Detectors see the queues of major roads themselves, so none are assumed beside them.
  if (!speeds.files.empty()) fitted.profile = profile_head("everyday");
  traffic::MeasuredRoads roads{.vehicle = dataset.provenance().vehicle};
  if (!queues.files.empty()) {
    const traffic::Model blank(dataset, traffic::Profile::load("none"));
    const auto history = preprocess::read_history(blank, queues.files, format, progress);
    const preprocess::Calibration fit(blank, history, options, progress);
    fitted.profile = profile_text(fit);
    fitted.add(fit);
  }
  const traffic::Profile base = traffic::parse_profile(fitted.profile);
  if (!traces.empty()) {
    const preprocess::TraceCalibration fit(dataset, base, traces, trace_options, progress,
                                           flags.fit.options());
    fitted.profile += fit.profile_tables(paths.back().filename().string());
    fitted.add(fit);
    roads = fit.roads;
  }
  if (!speeds.files.empty()) {
    const preprocess::SpeedHistory history = speeds.read(dataset, queues);
    const preprocess::DetectorCalibration fit(dataset, base, history, progress);
    if (traces.empty()) fitted.profile += preprocess::roads_table(paths.back().filename().string());
    fitted.profile += fit.profile_table();
    fitted.add(fit);
    fit.add_to(roads);
  }
  if (has_roads) files.back().write(roads.write());
  files[0].write(fitted.profile);
  files[1].write(preprocess::report_page(fitted.summary, fitted.report));
  // The profile comes last, so that it never names a file that is not there.
  std::for_each(files.rbegin(), files.rend(), [](auto& file) { file.commit(); });

  for (const std::string& line : fitted.summary) fmt::print("{}\n", line);
  fmt::print("Wrote {}{} and {}\n", flags.output, has_roads ? ", " + paths.back().string() : "",
             paths[1].string());
}

}  // namespace

Command calibrate_command() {
  const auto flags = std::make_shared<CalibrateFlags>();
  return {"calibrate",
          "Fit a traffic profile to GPS traces, detector speeds or a history of queues",
          flags->travel.with(flags->fit.after(
              {{"-o,--output", &flags->output, "The traffic profile to write (TOML)", true},
               {"--report", &flags->report, "The page with plots (default: the output as *.html)"},
               {"--queue-speed", &flags->queue_speed, "The speed in a queue, in km/h"},
               {"--durations-by-length", &flags->by_length,
                "If the lengths are those that were known while each queue lasted"}})),
          [flags] { calibrate(*flags); }};
}

}  // namespace edsger::cli
