#include "cli/engine_options.hpp"

#include <fmt/core.h>

#include "edsger/base/text.hpp"
#include "plugin/directions/wording.hpp"
#include "src/graph/provenance.hpp"
#include "src/traffic/profile_chain.hpp"

namespace edsger::cli {
namespace {

std::string locate_holidays(const std::string& source, const std::filesystem::path& folder) {
  const std::size_t start = source.starts_with("school:") ? source.find(':') + 1 : 0;
  const bool in_place = source.find_first_not_of("0123456789-/,; ", start) == std::string::npos;
  return in_place ? source : source.substr(0, start) + locate_file(source.substr(start), folder);
}

std::string locate_wording(const std::string& name, const std::filesystem::path& folder) {
  return plugin::directions::Wording::is_built_in(name) ? name : locate_file(name, folder);
}

void check_instant(const std::string& text) {
  if (!text.empty() && !parse_instant(text)) throw Error(fmt::format("takes {}", instant_forms));
}

}  // namespace

std::string locate_file(const std::string& location, const std::filesystem::path& folder) {
  return location.find("://") != std::string::npos ? location : (folder / location).string();
}

std::string locate_profile(const std::string& name, const std::filesystem::path& folder) {
  return traffic::is_built_in_profile(name) ? name : locate_file(name, folder);
}

std::vector<Option> EngineOptions::with(std::vector<Option> own) {
  own.insert(own.begin(),
             {{.names = "dataset",
               .target = &dataset,
               .help = "A file written by `edsger import`",
               .required = true,
               .locate = locate_file},
              {.names = "--traffic",
               .target = &traffic,
               .help = "Traffic profile: default, everyday, none or a TOML file",
               .locate = locate_profile},
              {.names = "--now",
               .target = &now,
               .help = "Fixes the clock at this time (ISO 8601 or Unix seconds)",
               .check = check_instant},
              {.names = "--holidays",
               .target = &holidays,
               .help = "More holidays, as for `edsger import`",
               .locate = locate_holidays},
              {.names = "--wording",
               .target = &wordings,
               .help = "A TOML file of directions in another language; may be repeated",
               .locate = locate_wording}});
  return own;
}

std::unique_ptr<plugin::Engine> EngineOptions::open(const plugin::TrafficChoice& choice) const {
  const std::optional<Instant> fixed = parse_instant(now);
  for (const std::string& file : wordings)
    plugin::directions::offer_wording(plugin::directions::Wording::load(file));
  return std::make_unique<plugin::Engine>(dataset, choice, fixed ? Clock(*fixed) : Clock(),
                                          graph::read_holidays_for(dataset, holidays));
}

void report_incidents(plugin::Engine& engine, const std::string& path) {
  auto [reports, skipped] = traffic::read_incidents(Value::parse_json(read_text_file(path), path));
  if (!skipped.empty()) throw Error(skipped.front().reason);
  std::erase_if(reports,
                [&](const auto& report) { return !exemption_from(engine.model, report).empty(); });
  skipped = engine.state.report(std::move(reports), engine.clock.now());
  if (skipped.empty()) return;
  throw Error(fmt::format("{}: incident '{}': {}", path, skipped[0].id, skipped[0].reason));
}

}  // namespace edsger::cli
