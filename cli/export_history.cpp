#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "edsger/base/atomic_file.hpp"
#include "plugin/journeys/traces.hpp"
#include "plugin/store/history.hpp"

namespace edsger::cli {
namespace {

struct ExportHistoryFlags {
  std::string state;
  std::string output;
  std::string since = "0";
  bool traces = false;
};

void run(const ExportHistoryFlags& arguments) {
  namespace store = plugin::store;
  const Instant since = parse_time("--since", arguments.since);
  const auto state = store::open_store(arguments.state, store::Access::read);
  const auto export_with = [&](const std::function<void(std::string_view)>& write) {
    arguments.traces ? plugin::journeys::export_traces(*state->open_journeys(), since, write)
                     : store::export_history(*state, since, write);
  };
  if (arguments.output.empty()) return export_with([](auto line) { fmt::print("{}", line); });
  check_output(arguments.output, {arguments.state});
  AtomicFile file(arguments.output);
  export_with([&](auto line) { file.write(line); });
  file.commit();
}

}  // namespace

Command export_history_command() {
  const auto arguments = std::make_shared<ExportHistoryFlags>();
  return {"export-history",
          "Write the ended incidents or the finished journeys of a stored state as CSV",
          {{"state", &arguments->state, "The file or URL of `edsger serve --state`", true},
           {"-o,--output", &arguments->output, "The file to write, instead of standard output"},
           {"--traces", &arguments->traces, "The legs of journeys, for `calibrate --traces`"},
           {"--since", &arguments->since, "Leaves out those that started before this time"}},
          [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
