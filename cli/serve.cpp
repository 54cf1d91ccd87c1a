#include <csignal>
#include <cstdlib>

#include <fmt/format.h>

#include "cli/column_flag.hpp"
#include "cli/commands.hpp"
#include "cli/environment.hpp"
#include "cli/serve_options.hpp"
#include "cli/settings.hpp"
#include "plugin/api/api.hpp"
#include "plugin/archive/archive.hpp"
#include "plugin/feeds/poller.hpp"
#include "plugin/journeys/journeys.hpp"
#include "plugin/monitor/route_board.hpp"
#include "plugin/runtime/overwrite_guard.hpp"
#include "plugin/runtime/upkeep.hpp"
#include "plugin/speeds/readers.hpp"
#include "plugin/store/replica.hpp"
#include "plugin/system/process.hpp"
#include "src/graph/provenance.hpp"

namespace edsger::cli {
namespace {

using plugin::Host;
using plugin::Server;

/// Keeps signals until they are waited for. Threads inherit that, so it comes before any starts.
sigset_t hold_signals(std::initializer_list<int> numbers) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : numbers) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

/// Returns false if the time runs out first, or another signal to stop comes.
bool wait_until(const std::function<bool()>& done, Seconds timeout) {
  const sigset_t stop = hold_signals({SIGINT, SIGTERM});
  const timespec step{.tv_nsec = 10'000'000};
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!done()) {
    if (std::chrono::steady_clock::now() >= deadline) return false;
    if (sigtimedwait(&stop, nullptr, &step) > 0) return false;
  }
  return true;
}

void drain(Host& host, Server& server, const ServeOptions& options) {
  host.draining = true;
  plugin::log_info("Stopping", {{"connections", host.server.connections.load()}});
  wait_until([] { return false; }, Seconds(options.drain_delay));
  server.drain();
  if (wait_until([&] { return server.drained(); }, Seconds(options.drain_timeout))) return;
  plugin::log_warning("Stopped before every request had finished",
                      {{"connections", host.server.connections.load()}});
  server.stop_work();
  // What is left after that is a slow client. A write that is cut off leaves nothing in the store.
  if (!wait_until([&] { return server.drained(); }, Seconds(1))) std::_Exit(0);
}

/// Comes before any file is opened and any thread starts.
void prepare_process() {
  hold_signals({SIGHUP});  // those to stop may still cut a long start short
  // A file at its size limit fails one write, as a full disk does. A socket or the reader of the
  // log may have gone. Scripts that rotate logs send the last two.
  for (const int number : {SIGXFSZ, SIGPIPE, SIGUSR1, SIGUSR2}) std::signal(number, SIG_IGN);
  plugin::fill_standard_streams();
  plugin::keep_heap_tight();
  plugin::guard_datasets();
}

plugin::WriteGuard guard_writes(const ServeOptions& options) {
  plugin::WriteGuard guard{plugin::is_loopback(options.ip), read_token()};
  if (!guard.token.empty()) return guard;
  if (!guard.loopback_only) {
    plugin::log_info(
        "Writes and journeys are off: beyond loopback they need a token in EDSGER_TOKEN");
  } else if (std::getenv("EDSGER_TOKEN") != nullptr) {
    plugin::log_warning("EDSGER_TOKEN is empty, so any program on this machine may write");
  }
  return guard;
}

/// Reloads at each SIGHUP, until a signal to stop comes. Relative paths start from the folder of
/// this name, also if a deployment has made that anew.
void wait_for_stop(const std::filesystem::path& folder, const std::function<void()>& reload) {
  const sigset_t signals = hold_signals({SIGINT, SIGTERM, SIGHUP});
  const sigset_t stop = hold_signals({SIGINT, SIGTERM});
  const timespec at_once{};
  const timespec second{.tv_sec = 1};
  // SIGHUP would always be taken first, so a stream of them could put the stop off for good.
  while (sigtimedwait(&stop, nullptr, &at_once) < 0) {
    const int signal = sigtimedwait(&signals, nullptr, &second);
    if (signal == SIGINT || signal == SIGTERM) return;
    std::error_code gone;
    std::filesystem::current_path(folder, gone);
    if (signal == SIGHUP) reload();
  }
}

std::shared_ptr<plugin::Engine> open_engine(const ServeOptions& options) {
  std::shared_ptr<plugin::Engine> engine = options.engine.open(options.traffic());
  engine->max_table_size = options.max_table_size;
  engine->max_publication_bytes = options.polling().max_bytes;
  if (!options.config.empty()) {
    using plugin::feeds::SettingsBySource;
    engine->source_settings =
        std::make_shared<const SettingsBySource>(SettingsBySource::from_config(options.config));
  }
  if (options.sites.empty() && !options.site_columns.empty())
    throw UsageError(
        "--column goes with --sites; a feed's columns are among the settings of its source");
  if (!options.sites.empty()) {
    traffic::SiteList list = plugin::speeds::read_site_file(
        options.sites, column_names(options.site_columns, traffic::site_table()));
    if (!list.faults.empty()) {
      plugin::log_warning("Some sites are left out",
                          {{"sites", std::ssize(list.faults)}, {"first", list.faults.front()}});
    }
    engine->repository->list_sites(
        std::make_shared<const std::vector<traffic::Site>>(std::move(list.sites)));
  }
  hold_signals({SIGINT, SIGTERM});
  return engine;
}

/// After all datasets are open, since a journey may be on any of them.
void restore_state(Host& host, const ServeOptions& options) {
  if (options.state.empty()) return;
  auto store = open_store(options.state, plugin::store::Access::write);
  auto journeys = store->open_journeys();
  host.engine()->repository->attach(std::move(store), std::chrono::days(1) * options.history_days,
                                    host.engine()->clock.now());
  host.journeys->registry.attach(std::move(journeys));
}

std::string describe(const plugin::Fleet& fleet) {
  std::vector<std::string> parts;
  for (const auto& engine : fleet) {
    parts.push_back(fmt::format("{} with the traffic profile '{}'", engine->dataset.file().path(),
                                engine->model.profile().name));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

void run(const ServeOptions& options) {
  prepare_process();
  plugin::configure_log(options.log());
  const plugin::WriteGuard guard = guard_writes(options);
  tidy_environment();
  const auto subscriptions = plugin::feeds::read_subscriptions(options.feeds);
  std::error_code gone;
  const std::filesystem::path folder = std::filesystem::current_path(gone);

  std::vector<plugin::Alias> aliases;
  if (!options.config.empty()) aliases = plugin::read_aliases(parse_config(options.config));

  Host host(open_engine(options));
  std::vector<std::string> datasets{options.engine.dataset};
  for (const std::string& dataset : options.more_datasets) {
    host.add(dataset, options.traffic(),
             graph::read_holidays_for(dataset, options.engine.holidays));
    datasets.push_back(dataset);
  }
  host.settle(options.traffic(), std::move(aliases));
  if (!options.config.empty()) {
    host.name_routes([&] {
      plugin::check_is_complete(options.config);
      return parse_config(options.config);
    });
  }
  if (!options.archive.empty()) {
    using plugin::archive::Archive;
    const Archive::Limits limits{static_cast<std::uint64_t>(options.archive_mb * (1 << 20))};
    host.keep_readings(std::make_shared<Archive>(options.archive, limits));
  }
  host.journeys->limits = options.journey_limits();
  restore_state(host, options);
  plugin::return_free_memory();  // of working out the hierarchy
  std::vector<std::jthread> pollers;
  pollers.reserve(subscriptions.size());
  for (const auto& feed : subscriptions) pollers.push_back(follow(host, feed, options.polling()));
  const plugin::Api api(host, guard);
  const plugin::Upkeep upkeep(host);
  const std::jthread replica = follow_replicas(*host.engine()->repository, host.engine()->clock);
  const std::jthread reviews = look_after(*host.journeys);
  const std::jthread route_times = plugin::monitor::keep_fresh(host);
  plugin::ServerOptions listening = options.server();
  listening.counters = &host.server;
  Server server(
      listening, std::bind_front(&plugin::Api::answer, &api),
      {std::bind_front(&plugin::Api::lane_of, &api), std::bind_front(&plugin::Api::record, &api),
       std::bind_front(&plugin::Api::refuse_early, &api)});
  plugin::log_info(fmt::format("Serving {} at {}", describe(host.fleet()), server.url()));

  wait_for_stop(folder, [&] { host.reload(datasets, options.traffic(), options.engine.holidays); });
  drain(host, server, options);
  for (std::jthread& poller : pollers) poller.request_stop();
  plugin::look_after_store(host);
}

}  // namespace

Command serve_command() {
  const auto options = std::make_shared<ServeOptions>();
  return {.name = "serve",
          .summary = "Answer routes and take incidents over HTTP",
          .options = options->table(),
          .run = [options] { run(*options); },
          .has_settings = true};
}

}  // namespace edsger::cli
