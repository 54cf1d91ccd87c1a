#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "plugin/http/counters.hpp"

namespace edsger::plugin {

/// A bounded queue, and threads that exist only while there is work for them: each holds the state
/// of its searches, which is large.
class Workers {
 public:
  using Steady = std::chrono::steady_clock;
  /// It is told whether its turn has come, or it has waited too long.
  using Job = std::function<void(bool in_time)>;

  Workers(std::size_t most_threads, std::size_t most_waiting, ServerCounters& counters)
      : most_threads_(most_threads), most_waiting_(most_waiting), counters_(counters) {}
  /// Waits for the jobs that are running, and drops the others.
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  /// Returns false if the queue is full.
  bool submit(Job job);
  /// Turns away the jobs that have waited since before one time, and ends the threads that have
  /// been idle since before another.
  void tidy(Steady::time_point queued_before, Steady::time_point idle_before);

 private:
  struct Worker {
    std::condition_variable wake;
    Job job;
    Steady::time_point idle_since;
    bool dismissed = false;
    std::jthread thread;
  };

  void work(Worker& self);

  const std::size_t most_threads_;
  const std::size_t most_waiting_;
  ServerCounters& counters_;

  std::mutex mutex_;  // guards the rest
  std::deque<std::pair<Steady::time_point, Job>> waiting_;
  /// The last to finish is the first to be used again, so that those not needed can end.
  std::vector<Worker*> idle_;
  std::list<Worker> workers_;
};

}  // namespace edsger::plugin
