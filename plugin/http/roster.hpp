#pragma once

#include <atomic>
#include <chrono>
#include <list>
#include <mutex>

#include "plugin/http/server.hpp"

namespace edsger::plugin {

/// The open connections, and what each waits for. It enforces the time-outs and the cap by shutting
/// sockets down, which wakes whoever waits on them. So a request needs neither a timer nor a lock.
class Roster {
  using Steady = std::chrono::steady_clock;

 public:
  enum class Phase : std::uint8_t { idle, header, body, working, sending, closing };

  /// A connection's place. It must go before its socket is closed.
  class Seat {
   public:
    Seat(Roster& roster, int socket);
    ~Seat();
    Seat(const Seat&) = delete;
    Seat& operator=(const Seat&) = delete;

    /// Starts the clock, unless it is in that phase already.
    void enter(Phase phase);
    Seconds time_in_phase() const { return Steady::now() - since_.load(); }
    /// It may still answer what has arrived, and then has to close.
    bool dismissed() const { return dismissed_; }

   private:
    friend Roster;
    Roster& roster_;
    int socket_;
    std::list<Seat*>::iterator place_;
    std::atomic<Phase> phase_ = Phase::idle;
    std::atomic<Steady::time_point> since_ = Steady::now();
    std::atomic<bool> dismissed_ = false;
  };

  Roster(const Timeouts& timeouts, std::size_t cap, ServerCounters& counters);

  /// At the cap, dismisses the connection that has kept us waiting longest. Returns false if there
  /// is no room because we are at work for them all.
  bool make_room();
  /// Dismisses those whose time is up.
  void sweep(bool draining);

 private:
  Seconds patience(Phase phase, bool draining) const;
  void dismiss(Seat& seat, Phase phase, ServerCounters::Count* count);

  Timeouts timeouts_;
  std::size_t cap_;
  ServerCounters& counters_;

  std::mutex mutex_;  // guards the rest
  std::list<Seat*> seats_;
  std::size_t dismissed_ = 0;
};

}  // namespace edsger::plugin
