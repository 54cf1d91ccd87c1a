#include "preprocess/refit/refit.hpp"

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/fit_flags.hpp"
#include "cli/terminal_progress.hpp"
#include "cli/trace_flags.hpp"

namespace edsger::cli {
namespace {

struct RefitFlags {
  std::string dataset;
  TraceFlags traces;
  FitFlags fit{.half_life_days = 28};
  std::string profile;
  std::string store;
  int status_if_kept = 0;
};

/// Whether a path is that folder, or lies below it.
bool lies_within(const std::filesystem::path& path, const std::filesystem::path& folder) {
  const std::filesystem::path way =
      weakly_canonical(absolute(path)).lexically_relative(weakly_canonical(absolute(folder)));
  return !way.empty() && *way.begin() != "..";
}

preprocess::RefitOptions refit_options(const RefitFlags& flags) {
  preprocess::RefitOptions options{.records = flags.traces.files,
                                   .profile = flags.profile,
                                   .store = flags.store,
                                   .traces = flags.traces.options(),
                                   .fit = flags.fit.options(),
                                   .now = Clock().now()};
  if (options.profile.extension() != ".toml") {
    throw UsageError(
        fmt::format("--traffic takes the file to keep fresh, such as fitted.toml, and not '{}'",
                    flags.profile));
  }
  if (flags.store.empty())
    options.store = std::filesystem::path(flags.profile).replace_extension(".store");
  for (const std::string& records : options.records) {
    for (const std::filesystem::path& output : {options.profile, options.store}) {
      if (!lies_within(output, records) && !lies_within(records, output)) continue;
      throw UsageError(
          fmt::format("{} must lie apart from the records in {}", output.string(), records));
    }
  }
  return options;
}

int run_refit(const RefitFlags& flags) {
  const preprocess::RefitOptions options = refit_options(flags);
  const auto say = [](const std::string& line) {
    fmt::print("{}\n", line);
    std::fflush(stdout);  // so that a log has it before any error
  };
  const preprocess::RefitResult result =
      refit(graph::Dataset(flags.dataset), options, say, terminal_progress());
  return result == preprocess::RefitResult::kept ? flags.status_if_kept : 0;
}

}  // namespace

Command refit_command() {
  const auto flags = std::make_shared<RefitFlags>();
  const auto status = std::make_shared<int>(0);
  std::vector<Option> options = flags->fit.after(
      {{"dataset", &flags->dataset, "A file written by `edsger import`", true},
       {"--traffic", &flags->profile, "The fitted profile in use, which the first run writes",
        true},
       {"--store", &flags->store,
        "The folder that keeps the matched trips (default: the profile as *.store)"},
       within("--status-if-kept", flags->status_if_kept, 0, 125,
              "The exit status if the profile stays as it is (default: 0)")});
  for (const auto& more : {flags->traces.own_options(true), flags->traces.common_options()}) {
    options.insert(options.end(), more.begin(), more.end());
  }
  return {.name = "refit",
          .summary = "Fit a traffic profile again with new records, if that makes it better",
          .options = options,
          .run = [flags, status] { *status = run_refit(*flags); },
          .status = [status] { return *status; }};
}

}  // namespace edsger::cli
