#include "cli/serve_options.hpp"

#include <array>

#include <fmt/format.h>
#include <unistd.h>

#include "cli/flag_values.hpp"
#include "edsger/base/text.hpp"

namespace edsger::cli {
namespace {

using Choices = std::array<std::string_view, 3>;
constexpr Choices log_formats{"text", "json", "auto"};
constexpr Choices log_levels{"info", "warning", "error"};

std::size_t choose(const Choices& choices, const std::string& word) {
  const auto found = std::ranges::find(choices, lower_case(word));
  if (found == choices.end()) throw Error(fmt::format("takes one of {}", fmt::join(choices, ", ")));
  return static_cast<std::size_t>(found - choices.begin());
}

Option one_of(const char* names, std::string& target, const Choices& choices, const char* help) {
  return {.names = names,
          .target = &target,
          .help = help,
          .check = [&choices](const std::string& word) { choose(choices, word); }};
}

Option seconds(const char* names, double& target, const char* help) {
  return within(names, target, 0.05, 3600, help);
}

std::string locate_feed(const std::string& feed, const std::filesystem::path& folder) {
  const std::size_t equals = feed.find('=');
  const bool named =
      equals != std::string::npos && plugin::feeds::is_source_name(feed.substr(0, equals));
  const std::size_t start = named ? equals + 1 : 0;
  return feed.substr(0, start) + locate_file(feed.substr(start), folder);
}

std::string locate_own_profile(const std::string& choice, const std::filesystem::path& folder) {
  const auto [dataset, profile] = plugin::split_traffic_choice(choice);
  return dataset + "=" + locate_profile(profile, folder);
}

}  // namespace

std::vector<Option> ServeOptions::table() {
  return engine.with({
      {.names = "more-datasets",
       .target = &more_datasets,
       .help = "For other vehicles; a URL's profile word chooses among them",
       .locate = locate_file},
      {.names = "--traffic-for",
       .target = &traffic_for,
       .help = "DATASET=PROFILE: one dataset's own traffic profile; may be repeated",
       .check = plugin::split_traffic_choice,
       .locate = locate_own_profile},
      {"--config", &config,
       "A TOML file of these options, and of named routes; flags and EDSGER_* variables go first"},
      {.names = "--ip",
       .target = &ip,
       .help = "The address to listen on",
       .check = plugin::is_loopback},
      within("--port", port, 0, 65535, "The port; 0 takes any free one"),
      within("--threads", threads, 1, 1024, "Threads that serve connections and plain routes"),
      {.names = "--state",
       .target = &state,
       .help = "Keeps incidents and journeys: an SQLite file, or redis://HOST to share them with "
               "replicas",
       .locate = locate_file},
      within("--history-days", history_days, 0, 36'500, "How long the state keeps ended incidents"),
      within("--fix-days", fix_days, 0, 366, "How long it keeps the fixes of journeys"),
      within("--silent-after", silent_after, 1, 86'400,
             "Seconds with no fix until a vehicle is silent"),
      within("--max-journeys", max_journeys, 0, 1e6, "Journeys that are followed at once"),
      within("--max-listeners", max_listeners, 0, 10'000, "Open streams of events"),
      {.names = "--feed",
       .target = &feeds,
       .help = "[SOURCE=]URL or file of traffic to follow; may be repeated",
       .locate = locate_feed},
      {.names = "--sites",
       .target = &sites,
       .help = "Where detectors lie: a CSV file of id,lon,lat,bearing, or a DATEX II site table",
       .locate = locate_file},
      {"--column", &site_columns, "The name or number of a column of --sites: id=Code, or lon=3"},
      {.names = "--archive",
       .target = &archive,
       .help = "A folder that keeps the readings of sites, for `calibrate --speeds`",
       .locate = locate_file},
      within("--archive-mb", archive_mb, 1, 1e7,
             "MiB of that archive; the oldest readings go first"),
      within("--feed-interval", feed_interval, 0.05, 86'400, "Seconds between polls of a URL"),
      seconds("--feed-timeout", feed_timeout, "Seconds that a download may take"),
      within("--feed-limit", feed_limit, 0.001, 2000, "MiB of a publication, unpacked"),
      within("--max-table-size", max_table_size, 1, 10'000,
             "A table may have the square of this many cells"),
      within("--heavy-threads", heavy_threads, 0, 1024,
             "Most threads for tables, policies and the like; 0 is as many as --threads"),
      within("--max-queue", max_queue, 0, 1e6, "Heavy requests that may wait; more get a 503"),
      within("--max-connections", max_connections, 1, 1e6,
             "Beyond this, the connection that has been idle or slow longest is closed"),
      within("--max-buffered", max_buffered, 1, 1e6,
             "MiB of large bodies that may be on their way in or out"),
      seconds("--idle-timeout", idle_timeout, "Seconds that a connection may be silent"),
      seconds("--header-timeout", header_timeout, "Seconds for a request's headers to arrive"),
      seconds("--body-timeout", body_timeout, "Seconds for its body to arrive"),
      seconds("--queue-timeout", queue_timeout, "Seconds that it may wait for a thread"),
      seconds("--request-timeout", request_timeout, "Seconds that the work on it may take"),
      seconds("--write-timeout", write_timeout, "Seconds for the client to take the answer"),
      within("--drain-delay", drain_delay, 0, 3600,
             "Seconds to serve on after SIGTERM, while /health says not ready"),
      within("--drain-timeout", drain_timeout, 0, 3600,
             "Seconds that the requests under way then have before they are stopped"),
      one_of("--log-format", log_format, log_formats, "text, json, or auto: text on a terminal"),
      one_of("--log-level", log_level, log_levels, "info, warning or error"),
      {"--log-requests", &log_requests, "Logs a line for each request"},
      {"--log-coordinates", &log_coordinates, "Lets the log show coordinates and requests' URLs"},
  });
}

plugin::ServerOptions ServeOptions::server() const {
  return {.ip = ip,
          .port = static_cast<std::uint16_t>(port),
          .threads = threads,
          .heavy_threads = heavy_threads > 0 ? heavy_threads : threads,
          .max_queue = max_queue,
          .max_connections = max_connections,
          .max_buffered_bytes = max_buffered << 20,
          .timeouts = {.idle = Seconds(idle_timeout),
                       .header = Seconds(header_timeout),
                       .body = Seconds(body_timeout),
                       .queue = Seconds(queue_timeout),
                       .write = Seconds(write_timeout),
                       .request = Seconds(request_timeout)}};
}

plugin::feeds::Polling ServeOptions::polling() const {
  return {Seconds(feed_interval), Seconds(feed_timeout),
          static_cast<std::size_t>(feed_limit * (1 << 20))};
}

plugin::journeys::Limits ServeOptions::journey_limits() const {
  return {max_journeys, max_listeners, std::chrono::days(1) * fix_days, Seconds(silent_after)};
}

plugin::LogOptions ServeOptions::log() const {
  const std::string_view format = log_formats.at(choose(log_formats, log_format));
  return {.json = format == "auto" ? isatty(STDERR_FILENO) == 0 : format == "json",
          .level = static_cast<plugin::LogOptions::Level>(choose(log_levels, log_level)),
          .requests = log_requests,
          .coordinates = log_coordinates};
}

}  // namespace edsger::cli
