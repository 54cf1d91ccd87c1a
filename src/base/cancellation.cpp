#include <ctime>

#include "src/base/cancellation_point.hpp"

namespace edsger {
namespace {

/// The steady clock as of the kernel's last tick, a few milliseconds ago. It is far quicker to
/// read.
CancellationScope::Deadline coarse_now() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  return CancellationScope::Deadline(std::chrono::seconds(time.tv_sec) +
                                     std::chrono::nanoseconds(time.tv_nsec));
}

}  // namespace

CancellationScope::CancellationScope(std::stop_token stop, Deadline deadline)
    : stop_(std::move(stop)),
      deadline_(deadline),
      outer_(std::exchange(current_cancellation, this)) {}

CancellationScope::~CancellationScope() {
  current_cancellation = outer_;
}

void CancellationScope::check() const {
  if (stop_.stop_requested()) throw Cancelled(false);
  if (coarse_now() >= deadline_) throw Cancelled(true);
  if (outer_ != nullptr) outer_->check();
}

}  // namespace edsger
