#include <fmt/format.h>

#include "cli/column_flag.hpp"
#include "cli/commands.hpp"
#include "cli/engine_options.hpp"
#include "cli/source_flags.hpp"
#include "plugin/feeds/check/check.hpp"
#include "plugin/speeds/readers.hpp"

namespace edsger::cli {
namespace {

namespace feeds = plugin::feeds;

struct CheckFeedFlags {
  EngineOptions engine;
  std::string publication;
  bool geojson = false;
  SourceFlags source;
  std::string sites;
  std::vector<std::string> columns;
};

ColumnNames columns_of(const CheckFeedFlags& flags, const TableKind& kind) {
  std::vector in_use{&plugin::speeds::live_speed_table()};
  if (!flags.sites.empty()) in_use.push_back(&traffic::site_table());
  return column_names(flags.columns, kind, in_use);
}

feeds::SourceSettings source_settings_of(const CheckFeedFlags& flags) {
  feeds::SourceSettings settings = flags.source.settings();
  const TableKind& speeds = plugin::speeds::live_speed_table();
  for (const auto& [ours, theirs] : columns_of(flags, speeds))
    speeds.add_name(settings.columns, fmt::format("{}={}", ours, theirs));
  return settings;
}

void run(const CheckFeedFlags& flags) {
  const feeds::SourceSettings settings = source_settings_of(flags);
  const auto engine = flags.engine.open();
  const feeds::Publication publication =
      read_publication_file(flags.publication, settings, engine->dataset.time_zone());
  // A saved file is judged as of when it was published.
  const Instant clock = engine->clock.now();
  const Instant now = flags.engine.now.empty() ? publication.published.value_or(clock) : clock;
  plugin::speeds::Sites sites;
  if (!flags.sites.empty())
    sites = std::make_shared<const std::vector<traffic::Site>>(
        plugin::speeds::read_site_file(flags.sites, columns_of(flags, traffic::site_table()))
            .sites);
  const feeds::FeedCheck check(publication, engine->model,
                               flags.source.source.empty() ? "feed" : flags.source.source, now,
                               sites);
  // GeoJSON has no place for it.
  if (flags.geojson && !publication.partial.empty())
    fmt::print(stderr, "Warning: {}.\n", publication.partial);
  fmt::print("{}", flags.geojson ? as_geojson(check) : as_table(check));
}

}  // namespace

Command check_feed_command() {
  const auto flags = std::make_shared<CheckFeedFlags>();
  return {
      "check-feed", "Show what each record of a feed's publication would do, and why",
      flags->engine.with(flags->source.after({
          {"publication", &flags->publication, "A file in any format of feed, maybe gzipped", true},
          {"--geojson", &flags->geojson, "Writes GeoJSON instead of a table"},
          {"--sites", &flags->sites, "Where its detectors lie, as for `edsger serve`"},
          column_option(flags->columns),
      })),
      [flags] { run(*flags); }};
}

}  // namespace edsger::cli
