#include "plugin/journeys/events.hpp"

#include <fmt/core.h>

namespace edsger::plugin::journeys {

using routing::JourneyEvent;
using routing::Promise;
using store::EventId;

void write_promise(JsonWriter& json, const Promise& promise) {
  json.key("start").number(promise.start.time_since_epoch().count(), 1);
  for (std::size_t i = 0; i < Promise::levels.size(); ++i)
    json.key(fmt::format("p{}", Promise::levels[i])).number(promise.percentiles[i].count(), 1);
}

std::string to_json(const Booking& booking, const JourneyEvent& event) {
  std::string text;
  JsonWriter json(text);
  json.begin_object().key("type").string(
      routing::journey_event_names.at(static_cast<std::size_t>(event.type)));
  json.key("journey").string(booking.id).key("vehicle").string(booking.vehicle);
  json.key("time").number(event.time.time_since_epoch().count(), 1);
  // An answer's `stops` lack the origin.
  if (event.stop) json.key("stop").integer(static_cast<std::int64_t>(*event.stop) - 1);
  if (event.promise) {
    write_promise(json.key("promised").begin_object(), *event.promise);
    json.end_object();
  }
  if (!event.incident.empty()) json.key("incident").string(event.incident);
  if (event.seconds) {
    json.key(event.type == JourneyEvent::Type::incident ? "expected_delay" : "saving")
        .number(event.seconds->count(), 1);
  }
  if (event.on_time) json.key("on_time_probability").number(*event.on_time, 4);
  json.end_object();
  return text;
}

void EventLog::continue_from_store() {
  const std::scoped_lock lock(mutex_);
  horizon_ = store::oldest_event_id();
}

void EventLog::append(std::vector<store::StoredEvent> events) {
  std::vector<Entry> entries;
  for (store::StoredEvent& stored : events) {
    const Value event = Value::parse_json(stored.json, "an event");
    entries.push_back({stored.id, event.at("type").string(), event.at("journey").string()});
    entries.back().json = std::move(stored.json);
  }
  const EventId oldest = store::oldest_event_id();
  const std::scoped_lock lock(mutex_);
  std::ranges::move(entries, std::back_inserter(entries_));
  while (entries_.size() > store::most_events ||
         (!entries_.empty() && entries_.front().id < oldest)) {
    horizon_ = std::max(horizon_, entries_.front().id);
    entries_.pop_front();
  }
}

EventId EventLog::newest() const {
  const std::scoped_lock lock(mutex_);
  return entries_.empty() ? horizon_ : entries_.back().id;
}

std::string EventLog::read(EventId& after, std::string_view journey,
                           std::size_t enough_bytes) const {
  std::string text;
  const auto add = [&](EventId id, std::string_view type, std::string_view json) {
    text += fmt::format("id: {}\nevent: {}\ndata: {}\n\n", id, type, json);
  };
  const std::scoped_lock lock(mutex_);
  if (after > 0 && after < horizon_) add(horizon_, "missed", R"({"type":"missed"})");
  after = std::max(after, horizon_);
  for (auto entry = std::ranges::upper_bound(entries_, after, {}, &Entry::id);
       entry != entries_.end() && text.size() < enough_bytes; after = entry++->id) {
    if (journey.empty() || entry->journey == journey) add(entry->id, entry->type, entry->json);
  }
  return text;
}

}  // namespace edsger::plugin::journeys
