#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/engine_options.hpp"
#include "cli/flag_values.hpp"
#include "edsger/base/atomic_file.hpp"
#include "edsger/routing/segment_speeds.hpp"

namespace edsger::cli {
namespace {

struct ExportSpeedsFlags {
  EngineOptions engine;
  std::string output;
  std::string at;
  std::string incidents;
  double least_change = 0;
};

/// OSRM takes 0 as closed, so no other speed may be rounded to that.
void append_line(std::string& text, const routing::SegmentSpeed& speed) {
  const double kmh = speed.expected == 0_kmh ? 0 : std::max(in_kmh(speed.expected), 0.1);
  fmt::format_to(std::back_inserter(text), "{},{},{:.1f}\n",
                 static_cast<std::int64_t>(speed.segment.from),
                 static_cast<std::int64_t>(speed.segment.to), kmh);
}

void run(const ExportSpeedsFlags& arguments) {
  check_output(arguments.output,
               {arguments.engine.dataset, arguments.engine.traffic, arguments.incidents});
  const auto engine = arguments.engine.open();
  const Instant now = engine->clock.now();
  const Instant at = arguments.at.empty() ? now : parse_time("--at", arguments.at);
  if (at < now) {
    throw UsageError(
        fmt::format("--at is before now, which is {}; --now sets the clock", format_instant(now)));
  }
  if (!arguments.incidents.empty()) report_incidents(*engine, arguments.incidents);

  std::optional<AtomicFile> file;
  if (!arguments.output.empty()) file.emplace(arguments.output);
  std::string text;
  const auto flush = [&] {
    file ? file->write(text) : fmt::print("{}", text);
    text.clear();
  };
  std::size_t written = 0;
  std::size_t closed = 0;
  const auto add = [&](const routing::SegmentSpeed& speed) {
    // OSRM has no negative ids, which editors give to nodes that are not yet uploaded.
    if (std::min(speed.segment.from, speed.segment.to) < graph::OsmNodeId{0}) return;
    if (100 * std::abs(1 - speed.expected / speed.free_flow) < arguments.least_change) return;
    append_line(text, speed);
    ++written;
    closed += speed.expected == 0_kmh ? 1 : 0;
    if (text.size() > 1 << 20) flush();
  };
  routing::for_each_segment_speed(engine->model, *engine->state.snapshot(), now, at - now, add);
  flush();
  if (file) file->commit();
  fmt::print(stderr, "Wrote {} segments, {} of them closed, for {}\n", written, closed,
             format_instant(at));
}

}  // namespace

Command export_speeds_command() {
  const auto arguments = std::make_shared<ExportSpeedsFlags>();
  return {
      "export-speeds", "Write expected speeds for osrm-customize --segment-speed-file",
      arguments->engine.with({
          {"-o,--output", &arguments->output, "The CSV file to write; standard output if left out"},
          {"--at", &arguments->at, "The time that the speeds are for; now if left out"},
          {"--incidents", &arguments->incidents, "A JSON file, as /incidents takes or lists them"},
          within("--least-change", arguments->least_change, 0, 100,
                 "Only speeds that differ from free flow by this percentage"),
      }),
      [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
