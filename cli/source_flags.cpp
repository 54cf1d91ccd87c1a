#include "cli/source_flags.hpp"

#include <fmt/format.h>

#include "edsger/base/text.hpp"
#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/read.hpp"

namespace edsger::cli {
namespace {

namespace feeds = plugin::feeds;

template <class Choice>
Choice chosen_setting(std::string_view flag, const std::string& word,
                      std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, lower_case(word));
  if (found == names.end())
    throw UsageError(fmt::format("{}: takes one of {}", flag, fmt::join(names, ", ")));
  return static_cast<Choice>(found - names.begin());
}

}  // namespace

std::vector<Option> SourceFlags::after(std::vector<Option> own) {
  own.insert(own.end(),
             {{"--config", &config, "The config file of `edsger serve`, for its [sources]"},
              {"--source", &source, "The source in that file whose settings hold"},
              {"--format", &format, "The format that a feed must have; otherwise it is detected"},
              {"--timezone", &zone, "Of times without an offset; otherwise the dataset's"},
              {"--trust", &trust, "How far a feed's statuses are believed: none, partial or full"},
              {"--mapping", &mapping, "A TOML file that says how to read a feed's JSON"},
              {"--location-table", &location_tables,
               "An ALERT-C table, as a zip file or a folder; may be repeated"}});
  return own;
}

feeds::SourceSettings SourceFlags::settings() const {
  if (config.empty() != source.empty()) throw UsageError("--config and --source go together");
  feeds::SourceSettings settings;
  if (!config.empty()) {
    const auto sources = feeds::SettingsBySource::from_config(config);
    if (!sources.has(source)) {
      throw Error(fmt::format("{}: it has no table [sources.{}]", config, source));
    }
    settings = sources.of(source);
  }
  if (!format.empty())
    settings.format = chosen_setting<feeds::Format>("--format", format, feeds::format_names);
  if (!trust.empty())
    settings.trust = chosen_setting<feeds::Trust>("--trust", trust, feeds::trust_names);
  if (!zone.empty()) settings.zone.emplace(zone);
  if (!mapping.empty()) {
    settings.mapping = std::make_shared<const feeds::Mapping>(feeds::Mapping::load(mapping));
  }
  for (const std::string& path : location_tables) {
    settings.location_tables.push_back(std::make_shared<const feeds::LocationTable>(path));
  }
  return settings;
}

feeds::Publication read_publication_file(const std::string& path,
                                         const feeds::SourceSettings& settings,
                                         const TimeZone& zone) {
  constexpr std::size_t largest = 2000 << 20;  // the most that `serve --feed-limit` allows
  const std::string bytes = read_file(path, largest);
  try {
    return feeds::read_publication(bytes, largest, settings, zone);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace edsger::cli
