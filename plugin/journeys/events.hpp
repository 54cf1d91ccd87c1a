#pragma once

#include <deque>
#include <mutex>

#include "plugin/journeys/followed.hpp"
#include "plugin/store/journey_store.hpp"

namespace edsger::plugin::journeys {

/// An event as listeners get it. It holds no position.
std::string to_json(const Booking& booking, const routing::JourneyEvent& event);

/// Writes the members of a promise into an open object.
void write_promise(JsonWriter& json, const routing::Promise& promise);

/// The newest events of all journeys. Each listener only has its place in them, so one that is slow
/// holds up nobody. Any thread may call any function.
class EventLog {
 public:
  /// For a store that may hold events from before the server started.
  void continue_from_store();
  void append(std::vector<store::StoredEvent> events);
  /// All that are yet to come are later.
  store::EventId newest() const;

  /// Some of those `after` an id, as server-sent events, and moves that on. An event `missed`
  /// stands for those that are no longer held. `journey` is empty, or the only one that is wanted.
  std::string read(store::EventId& after, std::string_view journey, std::size_t enough_bytes) const;

 private:
  struct Entry {
    store::EventId id;
    std::string type;
    std::string journey;
    std::string json;
  };

  mutable std::mutex mutex_;  // guards the rest
  std::deque<Entry> entries_;
  /// Any event up to here may have been forgotten.
  store::EventId horizon_ = store::event_id_of_now();
};

}  // namespace edsger::plugin::journeys
