#pragma once

#include "edsger/base/published.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin::store {

/// How a server stands with a store that it shares with others.
struct Sharing {
  /// When it last knew all that they had written. Empty if it never has.
  std::optional<Instant> caught_up;
  /// Why it cannot use the store. Empty while it can.
  std::string error;
};

/// Fetches what other servers have written, and knows how that last went.
class ReplicaLink {
 public:
  void open() { status_.set(std::make_shared<const Sharing>()); }
  /// Null until it is opened. Any thread may call it.
  std::shared_ptr<const Sharing> status() const { return status_.get(); }

  /// Throws Unavailable.
  Change fetch(Store& store, Instant now);
  /// A store that has just come back may lack what another server is about to give it.
  bool just_rejoined(Instant now) const;

 private:
  Published<Sharing> status_;
  Instant rejoined_;  // when the store last came within reach
};

}  // namespace edsger::plugin::store
