#include "edsger/traffic/live_state.hpp"

#include "edsger/base/error.hpp"
#include "edsger/traffic/busyness.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/traffic/bounds/bounds_schedule.hpp"
#include "src/traffic/bounds/carried_bounds.hpp"
#include "src/traffic/measured/measured_speeds.hpp"
#include "src/traffic/measured/section_states.hpp"
#include "src/traffic/pace/effect.hpp"

namespace edsger::traffic {
namespace {

/// Under one law, knowing that an incident is still there only makes it likelier at every later
/// time. But a profile may give it another law by now, and then the two curves cross.
bool lasts_as_long(const Lifetime& confirmed, const Lifetime& before) {
  if (!confirmed.clearance) return true;
  return std::ranges::all_of(std::array{0.25, 1.0, 4.0, 16.0}, [&](double means) {
    const Instant time = confirmed.confirmed + Seconds(means * confirmed.clearance->mean());
    return confirmed.probability(time) >= before.probability(time) * (1 - 1e-9);
  });
}

bool carries_well(const Snapshot& snapshot) {
  return snapshot.carried_bounds && snapshot.carried_bounds->good_enough;
}

}  // namespace

/// Gathers the changes of one write, under the state's lock, and publishes them.
class LiveState::NextSnapshot {
 public:
  explicit NextSnapshot(LiveState& state)
      : state_(state), lock_(state.writing_), next_(*state.snapshot()) {}

  /// For an incident that goes, or is to be replaced by one that may cost less.
  void hide(Held& held) {
    if (!std::exchange(held.shown, false)) return;
    note_cause(*held.incident);
    changes_[held.incident->report.id] = nullptr;
    if (state_.bounds_->removed(held.since, now_)) return;
    next_.bounds.clear();
    next_.carried_bounds = nullptr;
  }

  void put(Held& held, std::shared_ptr<const Incident> incident, Instant time) {
    held.incident = std::move(incident);
    if (held.incident->covers.empty() || held.incident->lifetime.over(time)) return hide(held);
    changes_[held.incident->report.id] = held.incident;
    if (std::exchange(held.shown, true)) return;
    note_cause(*held.incident);
    held.since = now_;
    state_.bounds_->added(now_);
  }

  /// Has the measurements laid again, if there are new ones or some have grown too old.
  void measure(std::shared_ptr<const std::vector<Measurement>> measurements, Instant time) {
    state_.measured_at_ = std::max(state_.measured_at_, time);
    lay_again_ = lay_again_ || measurements || time >= state_.measurements_until_;
    if (measurements) state_.measurements_ = std::move(measurements);
  }

  void publish() {
    const bool changed = !changes_.empty();
    if (changed) {
      next_.incidents =
          IncidentSet::changed(state_.model_.roads(), next_.incidents, std::move(changes_));
    }
    // No bound counts on the sections' delays, so they hold in any global state.
    const std::size_t global_state =
        state_.given_state_
            ? *state_.given_state_
            : infer_global_state(state_.model_, *next_.incidents, state_.latest_).value_or(0);
    if (!changed && !lay_again_ && global_state == next_.conditions.global_state &&
        state_.announced_ == next_.conditions.announced)
      return;
    next_.conditions.announced = state_.announced_;
    next_.conditions.global_state = global_state;
    const bool speeds_changed = lay_again_ && lay_measurements();
    if (next_.carried_bounds && !next_.carried_bounds->hold_in(next_))
      carry(next_.carried_bounds->bounds);
    // The bounds count on the speeds as they do on an incident that has always been there.
    if (speeds_changed && !carries_well(next_)) state_.bounds_->removed({}, now_);
    next_.bounds_are_current = state_.bounds_->are_current();
    state_.published_.set(std::make_shared<const Snapshot>(std::move(next_)));
  }

 private:
  void note_cause(const Incident& incident) {
    lay_again_ = lay_again_ ||
                 (next_.measured && next_.measured->explained_by(incident, state_.measured_at_)) ||
                 (state_.measures_states_ && std::ranges::any_of(incident.covers, adds_to_queues));
  }

  /// Returns false if there were none, and are none.
  bool lay_measurements() {
    const bool had_any = next_.measured != nullptr;
    const Model& model = state_.model_;
    const Instant now = state_.measured_at_;
    const std::span<const Measurement> all = *state_.measurements_;
    next_.conditions.section_states = measured_states(model, all, *next_.incidents, now);
    next_.measured = MeasuredSpeeds::lay(model, all, *next_.incidents, next_.conditions, now);

    Instant until = never;
    state_.measures_states_ = false;
    for (const Measurement& one : all) {
      const Instant too_old = counts_until(model, one);
      if (too_old <= now) continue;
      until = std::min(until, too_old);
      state_.measures_states_ = state_.measures_states_ || one.state;
    }
    // Waiting a little lets one rebuild serve for many measurements.
    state_.measurements_until_ = std::max(until, now + std::chrono::minutes(1));
    if (until == never) state_.measurements_.reset();
    if (next_.measured) state_.model_.metrics().forget();  // the measurements bring their own
    if (!had_any && !next_.measured) return false;
    if (!next_.carried_bounds) carry(std::exchange(next_.bounds, {}));
    return true;
  }

  void carry(std::vector<Bound> bounds) {
    next_.carried_bounds = CarriedBounds::to(state_.model_, next_, std::move(bounds));
    // Otherwise every request would wait for this, while the old snapshot could still serve.
    if (!next_.carried_bounds) metrics_under(state_.model_, next_.measured.get()).floor();
  }

  LiveState& state_;
  std::scoped_lock<std::mutex> lock_;
  const BoundsSchedule::Moment now_ = std::chrono::steady_clock::now();
  Snapshot next_;
  IncidentSet::Changes changes_;
  bool lay_again_ = false;
};

LiveState::LiveState(const Model& model)
    : model_(model), bounds_(std::make_unique<BoundsSchedule>()) {
  published_.set(std::make_shared<const Snapshot>());
}

LiveState::~LiveState() = default;

std::vector<Skipped> LiveState::report(std::vector<IncidentReport> reports, Instant now) {
  const graph::SegmentIndex segments(model_.roads());
  std::vector<Skipped> skipped;
  Update update;
  for (IncidentReport& report : reports) {
    cancellation_point();
    const std::string id = report.id;
    try {
      update.placed.push_back(std::make_shared<const Incident>(
          place_incident(model_, std::move(report), now, segments)));
    } catch (const Error& error) {
      skipped.push_back({id, error.what()});
    }
  }
  apply(update);
  return skipped;
}

void LiveState::apply(const Update& update) {
  NextSnapshot next(*this);
  next.measure(update.measurements, update.now);
  const bool sets_state = update.global_state || update.infer_global_state;
  if (sets_state) given_state_ = update.global_state;
  if (sets_state || update.announced) announced_ = update.announced;
  for (const std::string& id : update.removed) {
    if (const auto gone = incidents_.extract(id)) next.hide(gone.mapped());
  }
  for (const auto& incident : update.placed) {
    Held& held = incidents_[incident->report.id];
    next.hide(held);
    next.put(held, incident, update.now);
    latest_ = std::max(latest_, incident->reported);
  }
  for (const auto& incident : update.confirmed) {
    Held& held = incidents_[incident->report.id];
    if (held.shown && !lasts_as_long(incident->lifetime, held.incident->lifetime)) next.hide(held);
    next.put(held, incident, update.now);
  }
  next.publish();
}

bool LiveState::remove(const std::string& id) {
  NextSnapshot next(*this);
  const auto gone = incidents_.extract(id);
  if (gone) next.hide(gone.mapped());
  next.publish();
  return !gone.empty();
}

std::shared_ptr<const Incident> LiveState::find(const std::string& id) const {
  const std::scoped_lock lock(writing_);
  const auto found = incidents_.find(id);
  return found != incidents_.end() ? found->second.incident : nullptr;
}

void LiveState::refresh(Instant now) {
  for (const std::string& id : expire(now)) {
    const std::scoped_lock lock(writing_);
    const auto held = incidents_.find(id);
    if (held != incidents_.end() && !held->second.shown) incidents_.erase(held);
  }
  customize(now, true);
}

std::vector<std::string> LiveState::expire(Instant now) {
  NextSnapshot next(*this);
  latest_ = now;
  next.measure(nullptr, now);
  std::vector<std::string> over;
  for (auto& [id, held] : incidents_) {
    if (!held.incident->lifetime.over(now)) continue;
    over.push_back(id);
    next.hide(held);
  }
  next.publish();
  return over;
}

void LiveState::customize(Instant now, bool eager) {
  const std::scoped_lock one_at_a_time(customizing_);
  std::unique_lock lock(writing_);
  const auto counted = bounds_->start(now, std::chrono::steady_clock::now(), eager);
  if (!counted) return;
  std::vector<std::shared_ptr<const Incident>> incidents;
  for (const auto& [id, held] : incidents_) {
    if (held.shown && held.since <= *counted) incidents.push_back(held.incident);
  }
  const std::shared_ptr<const MeasuredSpeeds> measured = snapshot()->measured;
  lock.unlock();
  std::vector<Bound> bounds =
      tighten_bounds_under(model_, measured.get(), IncidentSet(model_.roads(), incidents), now);
  lock.lock();

  Snapshot next = *snapshot();
  const auto is_still_there = [&](const std::shared_ptr<const Incident>& incident) {
    const auto held = incidents_.find(incident->report.id);
    return held != incidents_.end() && held->second.shown && held->second.incident == incident;
  };
  const auto finished = std::chrono::steady_clock::now();
  const bool hold = bounds_->finish(now, finished);
  if (next.measured == measured) {
    if (!hold) return;
    next.bounds = std::move(bounds);
    next.carried_bounds = nullptr;
  } else {
    // Readings may come more often than bounds can be made.
    if (!hold && !std::ranges::all_of(incidents, is_still_there)) return;
    next.carried_bounds = CarriedBounds::to(model_, next, std::move(bounds));
    if (hold && !carries_well(next)) bounds_->removed({}, finished);
    if (!next.carried_bounds) return;
  }
  next.bounds_are_current = bounds_->are_current();
  published_.set(std::make_shared<const Snapshot>(std::move(next)));
}

}  // namespace edsger::traffic
