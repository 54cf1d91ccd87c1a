#include "src/traffic/bounds/bounds_schedule.hpp"

#include <algorithm>

namespace edsger::traffic {
namespace {

/// Removals that are further apart leave time for a customization and for its use.
constexpr std::chrono::seconds calm_spell(2);

}  // namespace

bool BoundsSchedule::removed(Moment since, Moment now) {
  if (now - last_removal_ > calm_spell) {
    first_removal_ = now;
    removals_ = 0;
  }
  if (now != last_removal_) ++removals_;  // those of one write count once
  last_removal_ = now;
  if (counting_ && since <= *counting_) counting_.reset();
  if (counted_ && since <= *counted_) counted_.reset();
  return counted_.has_value();
}

bool BoundsSchedule::churns(Moment now) const {
  constexpr int least_removals = 4;  // fewer are what one person or one round of feeds does
  return removals_ >= least_removals && now - last_removal_ <= calm_spell;
}

std::optional<BoundsSchedule::Moment> BoundsSchedule::start(Instant time, Moment now, bool eager) {
  constexpr Seconds shelf_life(60);  // of bounds, whose horizons come nearer as time passes
  // Most incidents that outlast two rounds of a usual feed will stay for many more.
  constexpr std::chrono::minutes settled_after(2);
  const bool fresh = made_for_ && std::chrono::abs(time - *made_for_) < shelf_life;
  const bool careful = !eager && churns(now);
  if (careful ? (fresh && counted_) || now < rested_ : fresh && are_current()) return std::nullopt;
  started_ = now;
  counting_ = careful ? std::max(first_removal_, now - settled_after) : now;
  return counting_;
}

bool BoundsSchedule::finish(Instant time, Moment now) {
  constexpr int rest = 9;  // under churn, customizing takes at most a tenth of one core
  rested_ = now + rest * (now - started_);
  if (!counting_) return false;
  counted_ = counting_;
  made_for_ = time;
  return true;
}

}  // namespace edsger::traffic
