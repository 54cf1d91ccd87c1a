#include "plugin/http/workers.hpp"

#include <algorithm>
#include <utility>

#include "plugin/log/log.hpp"
#include "plugin/system/process.hpp"

namespace edsger::plugin {

Workers::~Workers() {
  {
    const std::scoped_lock lock(mutex_);
    for (Worker& worker : workers_) {
      worker.dismissed = true;
      worker.wake.notify_one();
    }
  }
  for (Worker& worker : workers_) worker.thread.join();
}

bool Workers::submit(Job job) {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty() && workers_.size() < most_threads_) {
    std::list<Worker> added(1);  // so that a thread that cannot start leaves no trace
    Worker& worker = added.front();
    worker.job = std::move(job);
    worker.thread = std::jthread([this, &worker] { work(worker); });
    workers_.splice(workers_.end(), added);
    ++counters_.workers;
  } else if (!idle_.empty()) {
    idle_.back()->job = std::move(job);
    idle_.back()->wake.notify_one();
    idle_.pop_back();
  } else {
    if (waiting_.size() >= most_waiting_) return false;
    waiting_.emplace_back(Steady::now(), std::move(job));
    ++counters_.queued;
  }
  return true;
}

void Workers::work(Worker& self) {
  std::unique_lock lock(mutex_);
  while (!self.dismissed) {
    lock.unlock();
    try {
      std::exchange(self.job, nullptr)(true);
    } catch (const std::exception& error) {
      log_error("A connection failed", {{"error", error.what()}});
    }
    lock.lock();
    if (waiting_.empty()) {
      self.idle_since = Steady::now();
      idle_.push_back(&self);
      self.wake.wait(lock, [&] { return self.job || self.dismissed; });
    } else {
      self.job = std::move(waiting_.front().second);
      waiting_.pop_front();
      --counters_.queued;
    }
  }
}

void Workers::tidy(Steady::time_point queued_before, Steady::time_point idle_before) {
  std::vector<Job> late;
  std::list<Worker> ending;
  {
    const std::scoped_lock lock(mutex_);
    for (; !waiting_.empty() && waiting_.front().first < queued_before; waiting_.pop_front()) {
      late.push_back(std::move(waiting_.front().second));
      --counters_.queued;
    }
    if (!idle_.empty() && idle_.front()->idle_since < idle_before) {
      const auto worker =
          std::ranges::find(workers_, idle_.front(), [](Worker& each) { return &each; });
      idle_.erase(idle_.begin());
      worker->dismissed = true;
      worker->wake.notify_one();
      ending.splice(ending.end(), workers_, worker);
      --counters_.workers;
    }
  }
  for (const Job& job : late) job(false);
  if (ending.empty()) return;
  ending.clear();
  return_free_memory();
}

}  // namespace edsger::plugin
