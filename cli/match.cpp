#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"
#include "cli/trace_flags.hpp"
#include "preprocess/traces/matched_file.hpp"
#include "preprocess/traces/trace_file.hpp"

namespace edsger::cli {
namespace {

struct MatchFlags {
  std::string dataset;
  TraceFlags traces;
  std::string output;
};

void match_traces(const MatchFlags& flags) {
  const preprocess::TraceOptions options = flags.traces.options();
  check_output(flags.output, {flags.dataset});
  check_output(flags.output, preprocess::list_trace_files(flags.traces.files));
  const graph::Dataset dataset(flags.dataset);
  preprocess::MatchedFileWriter writer(dataset, flags.output);
  const preprocess::TraceCounts counts =
      match_into(writer, dataset, flags.traces.files, options, terminal_progress());
  counts.require_trips(flags.traces.files);
  writer.commit();
  for (const std::string& line : counts.summary()) fmt::print("{}\n", line);
  fmt::print("Wrote {}\n", flags.output);
}

}  // namespace

Command match_command() {
  const auto flags = std::make_shared<MatchFlags>();
  std::vector<Option> options{
      {"dataset", &flags->dataset, "A file written by `edsger import`", true},
      {"-o,--output", &flags->output, "The matched trips, which `calibrate --traces` takes", true}};
  for (const auto& more : {flags->traces.own_options(true), flags->traces.common_options()}) {
    options.insert(options.end(), more.begin(), more.end());
  }
  return {"match", "Match GPS traces to the roads, in bulk", options,
          [flags] { match_traces(*flags); }};
}

}  // namespace edsger::cli
