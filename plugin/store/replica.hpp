#pragma once

#include <thread>

#include "edsger/base/time.hpp"
#include "plugin/store/repository.hpp"

// What a server does besides, if its store is shared with others.

namespace edsger::plugin::store {

/// Starts the thread that keeps the repository caught up. There is none unless its store is shared.
std::jthread follow_replicas(Repository& repository, Clock clock);

/// Writes the member `state` of /health.
void write_sharing(JsonWriter& json, const Repository& repository, Instant now);

}  // namespace edsger::plugin::store
