#include <fmt/core.h>

#include "cli/commands.hpp"
#include "edsger/base/atomic_file.hpp"
#include "edsger/base/time.hpp"
#include "plugin/store/history.hpp"

namespace edsger::cli {
namespace {

struct Arguments {
  std::string state;
  std::string output;
  std::string since = "0";
};

void run(const Arguments& arguments) {
  namespace store = plugin::store;
  const std::optional<Instant> since = parse_instant(arguments.since);
  if (!since) throw UsageError(fmt::format("--since takes {}", instant_forms));
  const auto state = store::open_store(arguments.state, store::Access::read);
  if (arguments.output.empty()) {
    return store::export_history(*state, *since, [](auto line) { fmt::print("{}", line); });
  }
  if (std::error_code none; std::filesystem::equivalent(arguments.state, arguments.output, none)) {
    throw UsageError("--output would overwrite the state file");
  }
  AtomicFile file(arguments.output);
  store::export_history(*state, *since, [&](auto line) { file.write(line); });
  file.commit();
}

}  // namespace

Command export_history_command() {
  const auto arguments = std::make_shared<Arguments>();
  return {"export-history",
          "Write the ended incidents of a stored state as CSV",
          {{"state", &arguments->state, "The file or URL of `edsger serve --state`", true},
           {"-o,--output", &arguments->output, "The file to write, instead of standard output"},
           {"--since", &arguments->since, "Leaves out those that started before this time"}},
          [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
