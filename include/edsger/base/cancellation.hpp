#pragma once

#include <chrono>
#include <stdexcept>
#include <stop_token>

namespace edsger {

/// Ends work that a CancellationScope has stopped. It is no Error, since the input is not at fault.
/// Nothing is left half changed, and a Router can be used again.
class Cancelled : public std::runtime_error {
 public:
  explicit Cancelled(bool at_deadline)
      : std::runtime_error(at_deadline ? "the deadline has passed" : "the work was stopped"),
        at_deadline_(at_deadline) {}

  /// Otherwise a stop was requested.
  bool at_deadline() const { return at_deadline_; }

 private:
  bool at_deadline_;
};

/// While it lives, this thread's calls into the library throw Cancelled within some milliseconds of
/// a stop request or of the deadline. A scope inside another obeys both.
///
///     const CancellationScope scope(stop_token, std::chrono::steady_clock::now() + 2s);
///     router.table(model, *snapshot, query, options);
class CancellationScope {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  explicit CancellationScope(std::stop_token stop, Deadline deadline = Deadline::max());
  ~CancellationScope();
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;

  /// Throws Cancelled if it is time to stop. Any thread may call it.
  void check() const;

 private:
  std::stop_token stop_;
  Deadline deadline_;
  const CancellationScope* outer_;
};

}  // namespace edsger
