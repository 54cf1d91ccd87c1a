#include "edsger/traffic/compat/bound_metric.hpp"

namespace edsger::traffic {

BoundMetric::BoundMetric(std::shared_ptr<const graph::FadingMetric> fading, float time)
    : state_(std::make_shared<State>()) {
  state_->fading = std::move(fading);
  state_->time = time;
}

BoundMetric::operator std::shared_ptr<const Arrays>() const {
  if (fading() != nullptr) {
    std::call_once(state_->worked_out, [&] {
      state_->arrays = std::make_shared<const Arrays>(state_->fading->at(state_->time));
    });
  }
  return state_ ? state_->arrays : nullptr;
}

}  // namespace edsger::traffic
