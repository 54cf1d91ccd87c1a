#include <list>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/engine_options.hpp"
#include "cli/source_flags.hpp"
#include "cli/terminal_progress.hpp"
#include "cli/trip_flags.hpp"
#include "edsger/base/atomic_file.hpp"
#include "plugin/dry_run/reports.hpp"
#include "src/base/output/text_table.hpp"
#include "src/base/same_file.hpp"

namespace edsger::cli {
namespace {

namespace dry_run = plugin::dry_run;

struct DryRunFlags {
  EngineOptions engine;
  std::vector<std::string> incidents;
  TripFlags trips;
  SourceFlags source;
  bool json = false;
  std::string csv;
  std::string geojson;
  std::string map;
  int threads = 0;
};

std::vector<std::string> inputs_of(const DryRunFlags& flags) {
  std::vector<std::string> paths{flags.engine.dataset, flags.engine.traffic, flags.trips.file,
                                 flags.source.config, flags.source.mapping};
  for (const auto* list : {&flags.incidents, &flags.engine.holidays, &flags.source.location_tables})
    paths.insert(paths.end(), list->begin(), list->end());
  return paths;
}

/// They are opened before the work, so that a wrong path costs no time.
class ReportFiles {
 public:
  using Form = std::string (*)(const dry_run::Summary&);

  explicit ReportFiles(const DryRunFlags& flags) : inputs_(inputs_of(flags)) {
    add(flags.csv, dry_run::as_csv);
    add(flags.geojson, dry_run::as_geojson);
    add(flags.map, dry_run::as_page);
  }

  void write(const dry_run::Summary& summary) {
    for (Report& report : reports_) report.file.write(report.form(summary));
    for (Report& report : reports_) {
      report.file.commit();
      fmt::print(stderr, "Wrote {}\n", report.path);
    }
  }

 private:
  struct Report {
    Report(const std::string& to, Form as) : path(to), form(as), file(to) {}

    std::string path;
    Form form;
    AtomicFile file;
  };

  void add(const std::string& path, Form form) {
    if (path.empty()) return;
    check_output(path, inputs_);
    if (std::ranges::any_of(reports_, [&](const Report& one) { return same_file(one.path, path); }))
      throw UsageError(fmt::format("{} is given for two outputs", path));
    reports_.emplace_back(path, form);
  }

  std::vector<std::string> inputs_;
  std::list<Report> reports_;
};

void run_dry(const DryRunFlags& flags) {
  ReportFiles reports(flags);
  const plugin::feeds::SourceSettings settings = flags.source.settings();
  const auto engine = flags.engine.open();
  const TimeZone& zone = engine->dataset.time_zone();
  std::vector<dry_run::IncidentFile> files;
  files.reserve(flags.incidents.size());
  for (const std::string& path : flags.incidents)
    files.push_back({path, read_publication_file(path, settings, zone)});
  dry_run::Timeline timeline(files, engine->model);

  const Clock& clock = engine->clock;
  dry_run::Study study =
      flags.trips.read(flags.source.zone.empty() ? zone : TimeZone(flags.source.zone), [&] {
        const auto start = clock.is_fixed() ? std::nullopt : timeline.first_start();
        return start ? TripFlags::Default{*start, "when the first incident begins"}
                     : TripFlags::Default{floor<std::chrono::seconds>(clock.now()), "now"};
      });
  if (clock.is_fixed()) study.now = clock.now();
  for (const auto& [path, publication] : files) {
    if (publication.speeds)
      study.warnings.push_back(fmt::format("The measured speeds in {} are not used.", path));
  }

  const dry_run::DryRun run(std::move(study), timeline, engine->model, thread_count(flags.threads),
                            terminal_progress());
  if (run.outcomes.empty()) {
    throw Error(run.skipped.empty()
                    ? flags.trips.file + ": it has no trips"
                    : "no trip could be routed; the first is " + run.skipped.front().reason);
  }
  const dry_run::Summary summary(run);
  reports.write(summary);
  if (!flags.json) return fmt::print("{}", as_text(summary));
  for (const std::string& warning : summary.warnings)
    fmt::print(stderr, "Warning: {}\n", printable(warning));
  fmt::print("{}", as_json(summary));
}

}  // namespace

Command dry_run_command() {
  const auto flags = std::make_shared<DryRunFlags>();
  std::vector<Option> options = flags->trips.options();
  options.insert(options.begin(), {"--incidents", &flags->incidents,
                                   "Files in any format of feed, for any date", true});
  options.insert(
      options.end(),
      {{"--json", &flags->json, "Print JSON in place of the text"},
       {"--csv", &flags->csv, "Also write a row for each trip to this file"},
       {"--geojson", &flags->geojson, "Also write the incidents and routes to this file"},
       {"--map", &flags->map, "Also write a page with a map to this file (HTML)"},
       threads_option(flags->threads)});
  options = flags->engine.with(flags->source.after(std::move(options)));
  std::erase_if(options, [](const Option& option) { return option.names == "--wording"; });
  std::ranges::find(options, "--now", &Option::names)->help =
      "When the incidents are reported (default: when each trip leaves)";
  return {"dry-run", "Show which trips a planned closure would delay or divert, with a map",
          std::move(options), [flags] { run_dry(*flags); }};
}

}  // namespace edsger::cli
