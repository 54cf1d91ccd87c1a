#include "plugin/store/replica.hpp"

#include "plugin/log/log.hpp"

namespace edsger::plugin::store {

std::jthread follow_replicas(Repository& repository, Clock clock) {
  if (!repository.sharing()) return {};
  return std::jthread([&repository, clock](const std::stop_token& stop) {
    // Asking finds a Redis that is silent or has lost its state, as a subscription would not.
    constexpr std::chrono::milliseconds pause(100);
    for (; !stop.stop_requested(); std::this_thread::sleep_for(pause)) {
      try {
        repository.catch_up(clock.now());
      } catch (const std::exception& error) {
        log_error("Could not take in the shared state", {{"error", error.what()}});
      }
    }
  });
}

void write_sharing(JsonWriter& json, const Repository& repository, Instant now) {
  const auto sharing = repository.sharing();
  if (!sharing) return;
  json.key("state").begin_object().key("connected").boolean(sharing->error.empty());
  if (sharing->caught_up) {
    json.key("age_s").number(std::max(0.0, (now - *sharing->caught_up).count()), 1);
  } else {
    json.key("age_s").null();
  }
  if (!sharing->error.empty()) json.key("error").string(sharing->error);
  json.end_object();
}

}  // namespace edsger::plugin::store
