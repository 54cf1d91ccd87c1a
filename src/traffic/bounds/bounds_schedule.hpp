#pragma once

#include <chrono>
#include <optional>

#include "edsger/base/units.hpp"

namespace edsger::traffic {

/// Decides when the bounds are customized and which incidents they count on, and knows whether they
/// still hold.
///
/// Bounds hold until an incident that they count on goes or changes. If that happens faster than
/// they can be made, which is called churn here, bounds on all incidents would never be in force.
/// So under churn they count only on the incidents that have stayed, and the others cost them
/// nothing. Bounds count on those that came up to some moment, so one time says which they are.
class BoundsSchedule {
 public:
  /// The time of the machine, since a server's own clock may be fixed.
  using Moment = std::chrono::steady_clock::time_point;

  /// An incident has come, which no bounds know of.
  void added(Moment now) { last_change_ = now; }
  /// An incident that came at `since` has gone or changed. Returns whether the bounds still hold.
  bool removed(Moment since, Moment now);

  /// Whether the bounds count on every incident.
  bool are_current() const { return counted_ && *counted_ >= last_change_; }

  /// If it is time to customize, starts a customization and returns up to when the incidents that
  /// it counts on came. `time` is the traffic's. If `eager`, it takes no notice of churn.
  std::optional<Moment> start(Instant time, Moment now, bool eager);
  /// Returns whether the bounds of that customization hold.
  bool finish(Instant time, Moment now);

 private:
  bool churns(Moment now) const;

  Moment last_change_;
  /// What the bounds in force count on, and those being made. Empty if there are none that hold.
  std::optional<Moment> counted_ = Moment();
  std::optional<Moment> counting_;
  std::optional<Instant> made_for_;
  Moment started_;
  Moment rested_;

  /// The present run of removals with no calm between them.
  Moment first_removal_;
  Moment last_removal_;
  int removals_ = 0;
};

}  // namespace edsger::traffic
