#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "edsger/base/units.hpp"

// Where journeys outlive a server. It is the same file or Redis as that of the incidents, over a
// connection of its own, so that no fix waits while a feed is matched to the map. docs/state.md
// describes it.

namespace edsger::plugin::store {

/// Microseconds since 1970, by the store's clock. Each event's is above that of the one before.
using EventId = std::int64_t;

inline constexpr std::size_t most_events = 50'000;
inline constexpr std::chrono::hours events_stay(24);

/// By the system's clock, whatever --now says.
EventId event_id_of_now();
/// Events from before this are forgotten.
EventId oldest_event_id();

struct StoredEvent {
  EventId id;
  std::string json;
};

/// Some fixes of a journey.
struct StoredTrace {
  std::string journey;
  /// Of the first of them.
  Instant time;
  std::string json;
};

/// By key, such as "track:round-1". A row that is empty is erased.
using JourneyRows = std::map<std::string, std::string>;

struct JourneyChange {
  JourneyRows rows;
  std::vector<std::string> events;
  std::vector<StoredTrace> traces;
  /// The ids of journeys.
  std::vector<std::string> erased_traces;
  /// Forgets the traces from before this time, and old events.
  std::optional<Instant> traces_from;
};

struct JourneyUpdates {
  JourneyRows rows;
  /// In order.
  std::vector<StoredEvent> events;
};

/// As it stands it keeps nothing, and only numbers the events. One thread at a time may use a
/// store. Every function throws Failure.
class JourneyStore {
 public:
  virtual ~JourneyStore() = default;

  /// The first call gives all that is stored. Each later one gives the rows that other servers have
  /// changed since, and the events of all servers.
  virtual JourneyUpdates catch_up() { return {{}, std::exchange(new_events_, {})}; }
  /// All of it or none. Throws Conflict if another server has changed one of its rows.
  virtual void commit(const JourneyChange& change) { publish(number(change.events)); }
  /// Those of one journey come together, in order of time.
  virtual void read_traces(const std::function<void(const StoredTrace&)>& /*visit*/) {}
  virtual bool shared() const { return false; }

 protected:
  std::vector<StoredEvent> number(const std::vector<std::string>& events) const;
  void publish(std::vector<StoredEvent> events);

 private:
  EventId last_id_ = 0;
  std::vector<StoredEvent> new_events_;
};

}  // namespace edsger::plugin::store
