#include "preprocess/import/import.hpp"

#include <memory>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"
#include "edsger/graph/dataset.hpp"

namespace edsger::cli {
namespace {

struct ImportFlags {
  std::string input;
  std::string output;
  std::string profile = "car";
  std::string time_zone;
  std::string driving_side;
  std::vector<std::string> holidays;
};

void summarize(const std::string& path) {
  const graph::Dataset dataset(path);
  const graph::RoadGraph& roads = dataset.roads();
  fmt::print(stderr,
             "Wrote {} ({:.1f} MB): {} nodes, {} edges, {} sections, {} turn restrictions\n", path,
             static_cast<double>(dataset.file().size()) / 1e6, roads.leaving.size(),
             roads.edges.size(), roads.sections.size(), dataset.provenance().turn_restrictions);
  for (const auto& [kind, reasons] : dataset.provenance().dropped) {
    std::int64_t total = 0;
    for (const auto& [reason, count] : reasons) total += count;
    const auto& [commonest, count] =
        *std::ranges::max_element(reasons, {}, [](const auto& entry) { return entry.second; });
    fmt::print(stderr, "Dropped {}: {} ({}: {}{})\n", kind, total, commonest, count,
               reasons.size() > 1 ? "; `edsger inspect` lists the rest" : "");
  }
}

void run(const ImportFlags& arguments) {
  check_output(arguments.output, {arguments.profile});
  auto vehicle = preprocess::VehicleProfile::load(arguments.profile);
  if (!arguments.driving_side.empty()) {
    vehicle.driving_side = static_cast<preprocess::DrivingSide>(
        parse_choice("--driving-side", arguments.driving_side, preprocess::driving_side_names));
  }
  preprocess::import_extract(
      arguments.input, arguments.output,
      {std::move(vehicle), arguments.time_zone.empty() ? "UTC" : arguments.time_zone,
       terminal_progress(), Holidays::read(arguments.holidays)});
  summarize(arguments.output);
  if (arguments.time_zone.empty())
    fmt::print(stderr, "With no --timezone, rush hours and timed restrictions follow UTC\n");
}

}  // namespace

Command import_command() {
  const auto arguments = std::make_shared<ImportFlags>();
  return {
      "import",
      "Make a dataset from an OpenStreetMap extract",
      {{"extract", &arguments->input, "OSM PBF or XML (also .gz and .bz2)", true},
       {"-o,--output", &arguments->output, "The dataset to write", true},
       {"--profile", &arguments->profile, "Vehicle profile: car, highway, truck or a TOML file"},
       {"--driving-side", &arguments->driving_side,
        "auto (as the roundabouts turn), right or left"},
       {"--timezone", &arguments->time_zone,
        "The map's time zone, such as Europe/Lisbon; UTC if left out"},
       {"--holidays", &arguments->holidays,
        "Public holidays: dates, or a list or iCalendar file of them; school:FILE for school "
        "holidays"}},
      [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
