#include <csignal>
#include <cstdlib>

#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/engine_options.hpp"
#include "plugin/api.hpp"
#include "plugin/feeds/poller.hpp"
#include "plugin/http/server.hpp"
#include "plugin/log.hpp"
#include "plugin/store/ledger.hpp"
#include "plugin/upkeep.hpp"

namespace edsger::cli {
namespace {

struct Arguments {
  EngineOptions engine;
  std::string ip = "127.0.0.1";
  int port = 5000;
  int threads = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
  std::string state;
  double history_days = 730;
  std::vector<std::string> feeds;
  double feed_interval = plugin::feeds::Polling().interval.count();
  double feed_timeout = plugin::feeds::Polling().timeout.count();
  double feed_limit = plugin::feeds::default_size_limit >> 20;
};

double within(std::string_view flag, double value, double lowest, double highest) {
  if (value >= lowest && value <= highest) return value;
  throw UsageError(fmt::format("{} takes {} to {}", flag, lowest, highest));
}

plugin::feeds::Polling polling_of(const Arguments& arguments) {
  const double mebibytes = within("--feed-limit", arguments.feed_limit, 0.001, 2000);
  return {Seconds(within("--feed-interval", arguments.feed_interval, 0.05, 86'400)),
          Seconds(within("--feed-timeout", arguments.feed_timeout, 0.05, 3600)),
          static_cast<std::size_t>(mebibytes * (1 << 20))};
}

/// Threads inherit the mask, so this comes before any of them starts.
sigset_t block_stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void run(const Arguments& arguments) {
  within("--port", arguments.port, 0, 65535);
  within("--threads", arguments.threads, 1, 1024);
  const Seconds retention =
      std::chrono::days(1) * within("--history-days", arguments.history_days, 0, 36'500);
  const plugin::feeds::Polling polling = polling_of(arguments);
  const auto subscriptions = plugin::feeds::read_subscriptions(arguments.feeds);
  const char* token = std::getenv("EDSGER_TOKEN");
  const plugin::WriteGuard guard{plugin::is_loopback(arguments.ip), token != nullptr ? token : ""};
  std::shared_ptr<plugin::Engine> engine = arguments.engine.open();
  const sigset_t stop_signals = block_stop_signals();
  engine->max_publication_bytes = polling.max_bytes;
  // A file at its size limit fails one write, as a full disk does, and does not end the server.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);  // libcurl's TLS may write to a closed socket
  if (!arguments.state.empty()) {
    engine->ledger->attach(open_store(arguments.state, plugin::store::Access::write), retention,
                           engine->clock.now());
  }

  plugin::Host host(std::move(engine));
  std::vector<std::jthread> pollers;
  pollers.reserve(subscriptions.size());
  for (const auto& feed : subscriptions) pollers.push_back(follow(host, feed, polling));
  const plugin::Api api(host, guard);
  const plugin::Upkeep upkeep(host);
  const plugin::Server server(
      {arguments.ip, static_cast<std::uint16_t>(arguments.port), arguments.threads},
      [&api](const plugin::Request& request) { return api.answer(request); });
  if (!guard.loopback_only && guard.token.empty()) {
    plugin::log_info("Writes are off: beyond loopback they need a token in EDSGER_TOKEN");
  }
  plugin::log_info(fmt::format("Serving {} with the traffic profile '{}' at {}",
                               arguments.engine.dataset, host.engine()->model.profile().name,
                               server.url()));
  int signal = 0;
  while (sigwait(&stop_signals, &signal) == 0 && signal == SIGHUP) {
    host.reload(arguments.engine.dataset, arguments.engine.traffic);
  }
  plugin::log_info("Stopping");
  for (std::jthread& poller : pollers) poller.request_stop();
}

}  // namespace

Command serve_command() {
  const auto arguments = std::make_shared<Arguments>();
  return {
      "serve", "Answer routes and take incidents over HTTP",
      arguments->engine.with({
          {"--ip", &arguments->ip, "The address to listen on"},
          {"--port", &arguments->port, "The port; 0 takes any free one"},
          {"--threads", &arguments->threads, "Threads that answer reads"},
          {"--state", &arguments->state, "An SQLite file that keeps incidents across restarts"},
          {"--history-days", &arguments->history_days, "How long the state keeps ended incidents"},
          {"--feed", &arguments->feeds,
           "[SOURCE=]URL or file of traffic to follow; may be repeated"},
          {"--feed-interval", &arguments->feed_interval, "Seconds between polls of a URL"},
          {"--feed-timeout", &arguments->feed_timeout, "Seconds that a download may take"},
          {"--feed-limit", &arguments->feed_limit, "MiB of a publication, unpacked"},
      }),
      [arguments] { run(*arguments); }};
}

}  // namespace edsger::cli
