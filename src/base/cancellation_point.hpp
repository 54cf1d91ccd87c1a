#pragma once

#include <cstddef>
#include <utility>

#include "edsger/base/cancellation.hpp"

// How a long loop obeys the CancellationScope of its caller, with no argument to pass along.

namespace edsger {

/// The innermost scope of this thread, or null.
inline constinit thread_local const CancellationScope* current_cancellation = nullptr;

/// Throws Cancelled if the work is to stop. Call it in every loop that may run for more than a few
/// milliseconds, at a place where the state that outlives the loop is whole. It costs about 10 ns.
inline void cancellation_point() {
  if (current_cancellation != nullptr) current_cancellation->check();
}

/// The same for a tight loop, which passes its counter: only every 256th round looks.
inline void cancellation_point(std::size_t round) {
  if (round % 256 == 255) cancellation_point();
}

/// Puts this thread under another's scope, or with null under none, for work that must not be left
/// half done.
class CancellationOverride {
 public:
  explicit CancellationOverride(const CancellationScope* scope)
      : before_(std::exchange(current_cancellation, scope)) {}
  ~CancellationOverride() { current_cancellation = before_; }
  CancellationOverride(const CancellationOverride&) = delete;
  CancellationOverride& operator=(const CancellationOverride&) = delete;

 private:
  const CancellationScope* before_;
};

}  // namespace edsger
