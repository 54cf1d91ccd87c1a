#pragma once

#include <atomic>
#include <cstdint>

namespace edsger::plugin {

/// What a server counts as it works. Any thread may read it.
struct ServerCounters {
  using Count = std::atomic<std::int64_t>;

  // At this moment.
  Count connections = 0;
  Count connection_cap = 0;
  Count queued = 0;
  Count workers = 0;
  /// Of large requests that are coming in, and large answers that are going out.
  Count buffered_bytes = 0;

  // Since the start: connections.
  Count accepted = 0;
  Count closed_idle = 0;
  Count closed_slow = 0;
  Count closed_for_room = 0;

  // Since the start: requests that got a 503.
  Count shed_queue_full = 0;
  Count shed_queue_timeout = 0;
  Count shed_memory = 0;
  Count shed_connections = 0;

  // Since the start: requests whose work was stopped.
  Count stopped_at_deadline = 0;
  Count stopped_client_left = 0;
  Count stopped_for_drain = 0;
  /// It seemed quick and was not, so it was started again on a worker.
  Count moved_to_worker = 0;
};

}  // namespace edsger::plugin
