#include "plugin/http/roster.hpp"

#include <sys/socket.h>

namespace edsger::plugin {

Roster::Seat::Seat(Roster& roster, int socket) : roster_(roster), socket_(socket) {
  const std::scoped_lock lock(roster_.mutex_);
  place_ = roster_.seats_.insert(roster_.seats_.end(), this);
  ++roster_.counters_.connections;
  ++roster_.counters_.accepted;
}

Roster::Seat::~Seat() {
  const std::scoped_lock lock(roster_.mutex_);
  roster_.seats_.erase(place_);
  if (dismissed_) --roster_.dismissed_;
  --roster_.counters_.connections;
}

void Roster::Seat::enter(Phase phase) {
  if (phase_.load(std::memory_order_relaxed) == phase) return;
  // In this order, so that no sweep sees a new phase with an old time.
  since_.store(Steady::now(), std::memory_order_relaxed);
  phase_.store(phase, std::memory_order_release);
}

Roster::Roster(const Timeouts& timeouts, std::size_t cap, ServerCounters& counters)
    : timeouts_(timeouts), cap_(cap), counters_(counters) {
  counters_.connection_cap = static_cast<std::int64_t>(cap);
}

bool Roster::make_room() {
  const std::scoped_lock lock(mutex_);
  if (seats_.size() - dismissed_ < cap_) return true;
  Seat* longest = nullptr;
  for (Seat* seat : seats_) {
    if (seat->dismissed_ || seat->phase_ == Phase::working) continue;
    if (longest == nullptr || seat->since_.load() < longest->since_.load()) longest = seat;
  }
  if (longest == nullptr) return false;
  dismiss(*longest, longest->phase_, &counters_.closed_for_room);
  return true;
}

void Roster::sweep(bool draining) {
  const Steady::time_point now = Steady::now();
  const std::scoped_lock lock(mutex_);
  for (Seat* seat : seats_) {
    const Phase phase = seat->phase_;
    if (now - seat->since_.load() < patience(phase, draining)) continue;
    auto* count = phase == Phase::idle ? &counters_.closed_idle : &counters_.closed_slow;
    dismiss(*seat, phase, phase == Phase::closing ? nullptr : count);
  }
}

Seconds Roster::patience(Phase phase, bool draining) const {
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

void Roster::dismiss(Seat& seat, Phase phase, ServerCounters::Count* count) {
  if (!seat.dismissed_.exchange(true)) {
    ++dismissed_;
    if (count != nullptr) ++*count;
  }
  shutdown(seat.socket_, phase == Phase::sending ? SHUT_RDWR : SHUT_RD);
}

}  // namespace edsger::plugin
