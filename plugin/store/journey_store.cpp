#include "plugin/store/journey_store.hpp"

namespace edsger::plugin::store {

EventId event_id_of_now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return duration_cast<std::chrono::microseconds>(now).count();
}

EventId oldest_event_id() {
  return event_id_of_now() - std::chrono::microseconds(events_stay).count();
}

std::vector<StoredEvent> JourneyStore::number(const std::vector<std::string>& events) const {
  std::vector<StoredEvent> numbered;
  EventId id = std::max(last_id_, event_id_of_now());
  for (const std::string& json : events) numbered.push_back({++id, json});
  return numbered;
}

void JourneyStore::publish(std::vector<StoredEvent> events) {
  if (!events.empty()) last_id_ = events.back().id;
  std::ranges::move(events, std::back_inserter(new_events_));
}

}  // namespace edsger::plugin::store
