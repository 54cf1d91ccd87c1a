#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/history_flags.hpp"
#include "cli/terminal_progress.hpp"
#include "edsger/base/atomic_file.hpp"
#include "preprocess/calibrate/calibration.hpp"
#include "src/base/same_file.hpp"

namespace edsger::cli {
namespace {

struct CalibrateFlags {
  HistoryFlags history;
  std::string output;
  std::string report;
  double queue_speed = 20;
  bool by_length = false;
};

void calibrate(const CalibrateFlags& flags) {
  const preprocess::CalibrationOptions options{queue_speed_of(flags.queue_speed), flags.by_length};
  const preprocess::HistoryFormat format = flags.history.format();
  const std::filesystem::path report_path =
      flags.report.empty() ? std::filesystem::path(flags.output).replace_extension(".html")
                           : std::filesystem::path(flags.report);
  if (same_file(report_path, flags.output)) {
    throw UsageError("the profile and the report need a file each");
  }
  check_output(flags.output, flags.history.inputs());
  check_output(report_path, flags.history.inputs());
  AtomicFile profile(flags.output);
  AtomicFile report(report_path);

  const Progress progress = terminal_progress();
  const graph::Dataset dataset(flags.history.dataset);
  const traffic::Model blank(dataset, traffic::Profile::load("none"));
  const auto history = preprocess::read_history(blank, flags.history.files, format, progress);
  const preprocess::Calibration fit(blank, history, options, progress);
  profile.write(profile_text(fit));
  report.write(report_page(fit));
  report.commit();
  profile.commit();
  for (const std::string& line : fit.summary()) fmt::print("{}\n", line);
  fmt::print("Wrote {} and {}\n", flags.output, report_path.string());
}

}  // namespace

Command calibrate_command() {
  const auto flags = std::make_shared<CalibrateFlags>();
  return {"calibrate", "Fit a traffic profile to a history of queues and incidents",
          flags->history.with(
              {{"-o,--output", &flags->output, "The traffic profile to write (TOML)", true},
               {"--report", &flags->report, "The page with plots (default: the output as *.html)"},
               {"--queue-speed", &flags->queue_speed, "The speed in a queue, in km/h"},
               {"--durations-by-length", &flags->by_length,
                "If the lengths are those that were known while each queue lasted"}}),
          [flags] { calibrate(*flags); }};
}

}  // namespace edsger::cli
