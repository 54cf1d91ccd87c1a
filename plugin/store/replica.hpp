#pragma once

#include <thread>

#include "edsger/base/time.hpp"
#include "plugin/store/ledger.hpp"

// What a server does besides, if its store is shared with others.

namespace edsger::plugin::store {

/// Starts the thread that keeps the ledger caught up. There is none unless its store is shared.
std::jthread follow_replicas(Ledger& ledger, Clock clock);

/// Whether the store is shared and cannot be used.
bool is_cut_off(const Ledger& ledger);

/// Writes the member `state` of /health.
void write_sharing(JsonWriter& json, const Ledger& ledger, Instant now);

}  // namespace edsger::plugin::store
