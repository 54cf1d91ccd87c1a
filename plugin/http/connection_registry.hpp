#pragma once

#include <atomic>
#include <chrono>
#include <list>
#include <mutex>
#include <stop_token>

#include "plugin/http/server.hpp"

namespace edsger::plugin {

/// The open connections, and what each waits for. It enforces the time-outs and the cap by shutting
/// sockets down, which wakes whoever waits on them. So a quick request needs neither a timer nor a
/// lock. It also stops the work for clients that have left.
class ConnectionRegistry {
  using Steady = std::chrono::steady_clock;

 public:
  enum class Phase : std::uint8_t { idle, header, body, working, sending, closing };

  /// A connection's place. It must go before its socket is closed.
  class Entry {
   public:
    Entry(ConnectionRegistry& registry, int socket);
    ~Entry();
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;

    /// Starts the clock, unless it is in that phase already.
    void enter(Phase phase);
    Seconds time_in_phase() const { return Steady::now() - since_.load(); }
    /// It may still answer what has arrived, and then has to close.
    bool dismissed() const { return dismissed_; }

    /// Before a worker takes the request. The token stops when all work does, and if `watch` is set
    /// also when the client leaves.
    std::stop_token begin_work(bool watch);
    /// Before the answer is sent. Returns how many of its first bytes have gone already.
    std::size_t end_work();

   private:
    friend ConnectionRegistry;
    ConnectionRegistry& registry_;
    int socket_;
    std::list<Entry*>::iterator place_;
    std::atomic<Phase> phase_ = Phase::idle;
    std::atomic<Steady::time_point> since_ = Steady::now();
    std::atomic<bool> dismissed_ = false;
    // The registry's mutex guards these.
    std::stop_source work_{std::nostopstate};
    bool watched_ = false;
    bool probed_ = false;
  };

  ConnectionRegistry(const Timeouts& timeouts, std::size_t cap, ServerCounters& counters);

  /// At the cap, dismisses the connection that has kept us waiting longest. Returns false if there
  /// is no room because we are at work for them all.
  bool make_room();
  /// Dismisses those whose time is up, and looks for clients that have left.
  void sweep(bool draining);
  void stop_work();
  bool work_is_stopped() const { return work_is_stopped_; }

 private:
  Seconds timeout_of(Phase phase, bool draining) const;
  void dismiss(Entry& entry, Phase phase, ServerCounters::Count* count);
  static bool has_left(Entry& entry);

  Timeouts timeouts_;
  std::size_t cap_;
  ServerCounters& counters_;
  std::atomic<bool> work_is_stopped_ = false;

  std::mutex mutex_;  // guards the rest
  std::list<Entry*> entries_;
  std::size_t dismissed_ = 0;
};

}  // namespace edsger::plugin
