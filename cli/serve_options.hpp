#pragma once

#include "cli/engine_options.hpp"
#include "edsger/base/parallel.hpp"
#include "plugin/feeds/subscription.hpp"
#include "plugin/http/server.hpp"
#include "plugin/journeys/limits.hpp"
#include "plugin/log/log.hpp"
#include "plugin/runtime/engine.hpp"

namespace edsger::cli {

/// The settings of `edsger serve`, with their defaults. Times are in seconds.
struct ServeOptions {
  EngineOptions engine;
  std::vector<std::string> more_datasets;
  std::vector<std::string> traffic_for;
  std::string config;
  std::string ip = plugin::ServerOptions().ip;
  int port = plugin::ServerOptions().port;
  int threads = static_cast<int>(core_count());
  std::string state;
  double history_days = 730;
  double fix_days = plugin::journeys::Limits().fix_retention / std::chrono::days(1);
  double silent_after = plugin::journeys::Limits().silent_after.count();
  std::uint64_t max_journeys = plugin::journeys::Limits().journeys;
  std::uint64_t max_listeners = plugin::journeys::Limits().listeners;
  std::vector<std::string> feeds;
  std::string sites;
  std::vector<std::string> site_columns;
  std::string archive;
  double archive_mb = 1024;
  double feed_interval = plugin::feeds::Polling().interval.count();
  double feed_timeout = plugin::feeds::Polling().timeout.count();
  double feed_limit = plugin::feeds::default_size_limit >> 20;
  std::uint64_t max_table_size = plugin::default_table_size;
  int heavy_threads = 0;
  std::uint64_t max_queue = plugin::ServerOptions().max_queue;
  std::uint64_t max_connections = plugin::ServerOptions().max_connections;
  std::uint64_t max_buffered = plugin::ServerOptions().max_buffered_bytes >> 20;
  double idle_timeout = plugin::Timeouts().idle.count();
  double header_timeout = plugin::Timeouts().header.count();
  double body_timeout = plugin::Timeouts().body.count();
  double queue_timeout = plugin::Timeouts().queue.count();
  double write_timeout = plugin::Timeouts().write.count();
  double request_timeout = plugin::Timeouts().request.count();
  double drain_delay = 0;
  double drain_timeout = 5;
  std::string log_format = "text";
  std::string log_level = "info";
  bool log_requests = false;
  bool log_coordinates = false;

  /// The one table from which flags, variables and the keys of the file come.
  std::vector<Option> table();

  plugin::TrafficChoice traffic() const { return {engine.traffic, traffic_for}; }
  plugin::ServerOptions server() const;
  plugin::feeds::Polling polling() const;
  plugin::journeys::Limits journey_limits() const;
  plugin::LogOptions log() const;
};

}  // namespace edsger::cli
