#include "plugin/store/replica_link.hpp"

#include "plugin/log/log.hpp"

namespace edsger::plugin::store {

Change ReplicaLink::fetch(Store& store, Instant now) {
  const auto before = status();
  try {
    Change news = store.catch_up();
    if (!before->error.empty()) log_info("Caught up with the shared state");
    if (!before->error.empty() || !before->caught_up) rejoined_ = now;
    status_.set(std::make_shared<const Sharing>(Sharing{now}));
    return news;
  } catch (const Failure& failure) {
    if (before->error != failure.what()) {
      log_error("Serving without the shared state", {{"error", failure.what()}});
    }
    status_.set(std::make_shared<const Sharing>(Sharing{before->caught_up, failure.what()}));
    throw Unavailable(failure.what());
  }
}

bool ReplicaLink::just_rejoined(Instant now) const {
  constexpr Seconds time_to_rejoin(30);  // for every replica to notice, reconnect and repair
  return status() && std::chrono::abs(now - rejoined_) < time_to_rejoin;
}

}  // namespace edsger::plugin::store
