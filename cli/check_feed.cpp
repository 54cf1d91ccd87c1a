#include <fmt/format.h>

#include "cli/column_flag.hpp"
#include "cli/commands.hpp"
#include "cli/engine_options.hpp"
#include "edsger/base/text.hpp"
#include "plugin/feeds/check/check.hpp"
#include "plugin/feeds/datex/location_table.hpp"
#include "plugin/feeds/formats/mapping.hpp"
#include "plugin/feeds/read.hpp"
#include "plugin/speeds/readers.hpp"

namespace edsger::cli {
namespace {

namespace feeds = plugin::feeds;

struct CheckFeedFlags {
  EngineOptions engine;
  std::string publication;
  bool geojson = false;
  std::string config;
  std::string source;
  std::string format;
  std::string zone;
  std::string trust;
  std::string mapping;
  std::string sites;
  std::vector<std::string> columns;
  std::vector<std::string> location_tables;
};

template <class Choice>
Choice chosen_setting(std::string_view flag, const std::string& word,
                      std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, lower_case(word));
  if (found == names.end())
    throw UsageError(fmt::format("{}: takes one of {}", flag, fmt::join(names, ", ")));
  return static_cast<Choice>(found - names.begin());
}

ColumnNames columns_of(const CheckFeedFlags& flags, const TableKind& kind) {
  std::vector in_use{&plugin::speeds::live_speed_table()};
  if (!flags.sites.empty()) in_use.push_back(&traffic::site_table());
  return column_names(flags.columns, kind, in_use);
}

/// Those of the config file, and over them those of the flags.
feeds::SourceSettings source_settings_of(const CheckFeedFlags& flags) {
  if (flags.config.empty() != flags.source.empty())
    throw UsageError("--config and --source go together");
  feeds::SourceSettings settings;
  if (!flags.config.empty()) {
    const auto sources = feeds::SettingsBySource::from_config(flags.config);
    if (!sources.has(flags.source)) {
      throw Error(fmt::format("{}: it has no table [sources.{}]", flags.config, flags.source));
    }
    settings = sources.of(flags.source);
  }
  if (!flags.format.empty())
    settings.format = chosen_setting<feeds::Format>("--format", flags.format, feeds::format_names);
  if (!flags.trust.empty())
    settings.trust = chosen_setting<feeds::Trust>("--trust", flags.trust, feeds::trust_names);
  if (!flags.zone.empty()) settings.zone.emplace(flags.zone);
  const TableKind& speeds = plugin::speeds::live_speed_table();
  for (const auto& [ours, theirs] : columns_of(flags, speeds))
    speeds.add_name(settings.columns, fmt::format("{}={}", ours, theirs));
  if (!flags.mapping.empty()) {
    settings.mapping = std::make_shared<const feeds::Mapping>(feeds::Mapping::load(flags.mapping));
  }
  for (const std::string& path : flags.location_tables) {
    settings.location_tables.push_back(std::make_shared<const feeds::LocationTable>(path));
  }
  return settings;
}

void run(const CheckFeedFlags& flags) {
  constexpr std::size_t largest = 2000 << 20;  // the most that `serve --feed-limit` allows
  const feeds::SourceSettings settings = source_settings_of(flags);
  const auto engine = flags.engine.open();
  const std::string bytes = read_file(flags.publication, largest);
  feeds::Publication publication;
  try {
    publication = feeds::read_publication(bytes, largest, settings, engine->dataset.time_zone());
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", flags.publication, error.what()));
  }
  // A saved file is judged as of when it was published.
  const Instant clock = engine->clock.now();
  const Instant now = flags.engine.now.empty() ? publication.published.value_or(clock) : clock;
  plugin::speeds::Sites sites;
  if (!flags.sites.empty())
    sites = std::make_shared<const std::vector<traffic::Site>>(
        plugin::speeds::read_site_file(flags.sites, columns_of(flags, traffic::site_table()))
            .sites);
  const feeds::FeedCheck check(publication, engine->model,
                               flags.source.empty() ? "feed" : flags.source, now, sites);
  fmt::print("{}", flags.geojson ? as_geojson(check) : as_table(check));
}

}  // namespace

Command check_feed_command() {
  const auto flags = std::make_shared<CheckFeedFlags>();
  return {
      "check-feed", "Show what each record of a feed's publication would do, and why",
      flags->engine.with({
          {"publication", &flags->publication, "A file in any format of feed, maybe gzipped", true},
          {"--geojson", &flags->geojson, "Writes GeoJSON instead of a table"},
          {"--config", &flags->config, "The config file of `edsger serve`, for its [sources]"},
          {"--source", &flags->source, "The source in that file whose settings hold"},
          {"--format", &flags->format, "The format that it must have; otherwise it is detected"},
          {"--timezone", &flags->zone, "Of its times without an offset; otherwise the dataset's"},
          {"--trust", &flags->trust, "How far its statuses are believed: none, partial or full"},
          {"--mapping", &flags->mapping, "A TOML file that says how to read its JSON"},
          {"--sites", &flags->sites, "Where its detectors lie, as for `edsger serve`"},
          column_option(flags->columns),
          {"--location-table", &flags->location_tables,
           "An ALERT-C table, as a zip file or a folder; may be repeated"},
      }),
      [flags] { run(*flags); }};
}

}  // namespace edsger::cli
