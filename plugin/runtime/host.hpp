#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "edsger/base/published.hpp"
#include "plugin/api/request_metrics.hpp"
#include "plugin/http/counters.hpp"
#include "plugin/runtime/aliases.hpp"

namespace edsger::plugin {

namespace archive {
class Archive;
}
namespace journeys {
class Journeys;
}
namespace monitor {
class RouteBoard;
}

struct Reloads {
  int succeeded = 0;
  int failed = 0;
  /// Of the last attempt. Empty if it succeeded.
  std::string error;
  /// When the engine in service was loaded, by the system's clock.
  Instant loaded = Clock().now();
};

/// What lasts as long as a server: which engine is in service, and how the server is doing. Any
/// thread may call any function.
class Host {
 public:
  explicit Host(std::shared_ptr<Engine> engine);
  /// The engine must outlive it.
  explicit Host(Engine& engine) : Host({std::shared_ptr<void>(), &engine}) {}

  /// Hold it for one request or one job only: it keeps a dataset in memory.
  std::shared_ptr<Engine> engine() const;
  /// The same for all engines, of which that is the first.
  Fleet fleet() const;
  /// Serves a further dataset, with the same live traffic. Throws Error if a file is wrong.
  void add(const std::filesystem::path& dataset, const TrafficChoice& traffic,
           const Holidays& holidays = {});
  /// Comes after the last add() and before the first request. Throws Error if the engines or the
  /// aliases do not fit together.
  void settle(const TrafficChoice& traffic, std::vector<Alias> aliases);
  std::span<const Alias> aliases() const { return aliases_; }
  /// Comes after the last add() too. It takes the named routes of the config file that `config`
  /// reads, now and at each reload. Throws Error if one is wrong.
  void name_routes(std::function<Value()> config);
  /// Never null. It keeps datasets in memory, as an engine does.
  std::shared_ptr<const monitor::RouteBoard> route_board() const { return route_board_.get(); }
  /// Has the readings of all writes archived. It comes before the first.
  void keep_readings(std::shared_ptr<archive::Archive> archive);
  /// Null if there is none.
  const archive::Archive* archive() const { return archive_.get(); }
  /// While this is held, no other engine goes into service. It is for a write that looks at the
  /// engine too.
  std::shared_lock<std::shared_mutex> hold_engine() const { return std::shared_lock(swapping_); }

  /// Puts a new engine in service, with the incidents, feeds and conditions of the old. Reads go on
  /// meanwhile, and writes wait only while the incidents are matched to the new map. If a file is
  /// wrong, it logs why, changes nothing and returns false.
  bool reload(const std::filesystem::path& dataset, const TrafficChoice& traffic);
  /// The same for all datasets at once. `holidays` are sources for Holidays::read.
  bool reload(std::span<const std::string> datasets, const TrafficChoice& traffic,
              std::span<const std::string> holidays);
  std::shared_ptr<const Reloads> reloads() const { return reloads_.get(); }
  /// Frees the engines that are out of service and that no request holds any longer.
  void free_retired();

  /// Set once the server is about to stop.
  std::atomic<bool> draining = false;
  ServerCounters server;
  RequestMetrics requests;
  /// Never null.
  const std::shared_ptr<journeys::Journeys> journeys;

 private:
  std::shared_ptr<const monitor::RouteBoard> place_routes(const Fleet& fleet) const;

  std::mutex reloading_;
  mutable std::shared_mutex swapping_;
  Published<Reloads> reloads_;
  std::vector<Alias> aliases_;
  std::function<Value()> config_;
  Published<monitor::RouteBoard> route_board_;
  std::shared_ptr<archive::Archive> archive_;

  mutable std::mutex pointers_;  // guards the rest, and covers no work
  Fleet fleet_;
  std::vector<std::shared_ptr<Engine>> retired_;
};

}  // namespace edsger::plugin
