#include "plugin/http/connection_registry.hpp"

#include <utility>

#include <poll.h>
#include <sys/socket.h>

namespace edsger::plugin {

ConnectionRegistry::Entry::Entry(ConnectionRegistry& registry, int socket)
    : registry_(registry), socket_(socket) {
  const std::scoped_lock lock(registry_.mutex_);
  place_ = registry_.entries_.insert(registry_.entries_.end(), this);
  ++registry_.counters_.connections;
  ++registry_.counters_.accepted;
}

ConnectionRegistry::Entry::~Entry() {
  const std::scoped_lock lock(registry_.mutex_);
  registry_.entries_.erase(place_);
  if (dismissed_) --registry_.dismissed_;
  --registry_.counters_.connections;
}

void ConnectionRegistry::Entry::enter(Phase phase) {
  if (phase_.load(std::memory_order_relaxed) == phase) return;
  // In this order, so that no sweep sees a new phase with an old time.
  since_.store(Steady::now(), std::memory_order_relaxed);
  phase_.store(phase, std::memory_order_release);
}

std::stop_token ConnectionRegistry::Entry::begin_work(bool watch) {
  const std::scoped_lock lock(registry_.mutex_);
  work_ = std::stop_source();
  watched_ = watch;
  if (registry_.work_is_stopped_) work_.request_stop();
  return work_.get_token();
}

std::size_t ConnectionRegistry::Entry::end_work() {
  const std::scoped_lock lock(registry_.mutex_);
  watched_ = false;
  return std::exchange(probed_, false) ? 1 : 0;
}

ConnectionRegistry::ConnectionRegistry(const Timeouts& timeouts, std::size_t cap,
                                       ServerCounters& counters)
    : timeouts_(timeouts), cap_(cap), counters_(counters) {
  counters_.connection_cap = static_cast<std::int64_t>(cap);
}

bool ConnectionRegistry::make_room() {
  const std::scoped_lock lock(mutex_);
  if (entries_.size() - dismissed_ < cap_) return true;
  Entry* longest = nullptr;
  for (Entry* entry : entries_) {
    if (entry->dismissed_ || entry->phase_ == Phase::working) continue;
    if (longest == nullptr || entry->since_.load() < longest->since_.load()) longest = entry;
  }
  if (longest == nullptr) return false;
  dismiss(*longest, longest->phase_, &counters_.closed_for_room);
  return true;
}

void ConnectionRegistry::sweep(bool draining) {
  const Steady::time_point now = Steady::now();
  const std::scoped_lock lock(mutex_);
  for (Entry* entry : entries_) {
    if (entry->watched_ && has_left(*entry)) {
      entry->watched_ = false;
      entry->work_.request_stop();
    }
    const Phase phase = entry->phase_;
    if (now - entry->since_.load() < timeout_of(phase, draining)) continue;
    auto* count = phase == Phase::idle ? &counters_.closed_idle : &counters_.closed_slow;
    dismiss(*entry, phase, phase == Phase::closing ? nullptr : count);
  }
}

void ConnectionRegistry::stop_work() {
  const std::scoped_lock lock(mutex_);
  work_is_stopped_ = true;
  for (Entry* entry : entries_) entry->work_.request_stop();
}

/// A client that has closed only its sending side still waits for the answer (RFC 9112, 9.6), and
/// looks the same as one that has gone. Only a write tells them apart, since the second resets the
/// connection. So such a client is sent the byte with which every answer starts.
bool ConnectionRegistry::has_left(Entry& entry) {
  pollfd socket{.fd = entry.socket_, .events = POLLRDHUP};
  if (poll(&socket, 1, 0) != 1) return false;
  if (!entry.probed_) {
    entry.probed_ = send(entry.socket_, "H", 1, MSG_DONTWAIT | MSG_NOSIGNAL) == 1;
    poll(&socket, 1, 0);
  }
  return (socket.revents & (POLLERR | POLLHUP)) != 0;
}

Seconds ConnectionRegistry::timeout_of(Phase phase, bool draining) const {
  // A client that was busy a moment ago may have another request on its way.
  constexpr Seconds moment(0.25);
  switch (phase) {
    case Phase::idle:
      return draining ? moment : timeouts_.idle;
    case Phase::header:
      return timeouts_.header;
    case Phase::body:
      return timeouts_.body;
    case Phase::sending:
      return timeouts_.write;
    case Phase::closing:
      return draining ? moment : Seconds(2);
    case Phase::working:
      break;
  }
  return forever;
}

void ConnectionRegistry::dismiss(Entry& entry, Phase phase, ServerCounters::Count* count) {
  if (!entry.dismissed_.exchange(true)) {
    ++dismissed_;
    if (count != nullptr) ++*count;
  }
  shutdown(entry.socket_, phase == Phase::sending ? SHUT_RDWR : SHUT_RD);
}

}  // namespace edsger::plugin
