#include "preprocess/import/import.hpp"

#include <memory>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/flag_values.hpp"
#include "cli/terminal_progress.hpp"
#include "edsger/graph/dataset.hpp"
#include "src/base/calendar/holiday_files.hpp"

namespace edsger::cli {
namespace {

struct ImportFlags {
  std::string input;
  std::string output;
  std::string profile = "car";
  std::string time_zone;
  std::string driving_side;
  std::string country;
  std::string speed_limits = "default";
  std::vector<std::string> holidays;
};

void list_countries(std::span<const graph::CountryFinding> countries) {
  const std::map<std::string, std::string_view> sources{
      {"option", "--country"},
      {"own_tags", "their own tags"},
      {"boundary", "the boundary round them"},
      {"map_tags", "the tags of the map as a whole"},
      {"cut_boundary", "a part of its boundary"},
      {"time_zone", "the time zone"}};
  for (const auto& [code, source, ways, note] : countries) {
    const std::string counted = fmt::format("{} way{}", ways, ways == 1 ? "" : "s");
    if (code.empty()) {
      fmt::print(stderr, "For {} {}\n", counted, note);
    } else {
      fmt::print(stderr, "Country {} for {}, from {}{}{}\n", code, counted, sources.at(source),
                 note.empty() ? "" : "; ", note);
    }
  }
}

void summarize(const std::string& path) {
  const graph::Dataset dataset(path);
  const graph::RoadGraph& roads = dataset.roads();
  fmt::print(stderr,
             "Wrote {} ({:.1f} MB): {} nodes, {} edges, {} sections, {} turn restrictions\n", path,
             static_cast<double>(dataset.file().size()) / 1e6, roads.leaving.size(),
             roads.edges.size(), roads.sections.size(), dataset.provenance().turn_restrictions);
  list_countries(dataset.provenance().countries);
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
  check_output(arguments.output, {arguments.profile, arguments.speed_limits});
  auto vehicle = preprocess::VehicleProfile::load(arguments.profile);
  if (!arguments.driving_side.empty()) {
    vehicle.driving_side = static_cast<preprocess::DrivingSide>(
        parse_choice("--driving-side", arguments.driving_side, preprocess::driving_side_names));
  }
  auto laws = preprocess::SpeedLaws::load(arguments.speed_limits);
  std::optional<preprocess::Territory> country;
  if (!arguments.country.empty()) country = laws.chosen_territory(arguments.country, "--country");
  const std::string time_zone = arguments.time_zone.empty() ? "UTC" : arguments.time_zone;
  Holidays holidays = read_holidays(arguments.holidays, TimeZone(time_zone));
  preprocess::import_extract(arguments.input, arguments.output,
                             {std::move(vehicle), time_zone, terminal_progress(),
                              std::move(holidays), std::move(laws), std::move(country)});
  summarize(arguments.output);
  if (arguments.time_zone.empty())
    fmt::print(stderr, "With no --timezone, rush hours and timed restrictions follow UTC\n");
}

}  // namespace

Command import_command() {
  const auto arguments = std::make_shared<ImportFlags>();
  return {"import",
          "Make a dataset from an OpenStreetMap extract",
          {{"extract", &arguments->input, "OSM PBF or XML (also .gz and .bz2)", true},
           {"-o,--output", &arguments->output, "The dataset to write", true},
           {"--profile", &arguments->profile,
            "Vehicle profile: car, highway, van, truck or a TOML file"},
           {"--driving-side", &arguments->driving_side,
            "auto (as the roundabouts turn), right or left"},
           {"--country", &arguments->country,
            "Whose speed limits hold, such as DE or GB-SCT; found from the map if left out"},
           {"--speed-limits", &arguments->speed_limits,
            "The table of legal speed limits: default, or a TOML file"},
           {"--timezone", &arguments->time_zone,
            "The map's time zone, such as Europe/Lisbon; UTC if left out"},
           {"--holidays", &arguments->holidays,
            "Public holidays: dates, or a list or iCalendar file of them; school:FILE for school "
            "holidays"}},
          [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
