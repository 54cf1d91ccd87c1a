#include "edsger/traffic/snapshot.hpp"
#include "src/traffic/least_delay.hpp"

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

std::vector<Bound> tighten_bounds(const Model& model, const IncidentSet& incidents, Instant now) {
  const graph::Dataset& dataset = model.dataset();
  LeastDelay least_delay(model, incidents, now);
  if (least_delay.is_none()) return {};
  const auto fading = std::make_shared<const graph::FadingMetric>(
      dataset.roads(), dataset.hierarchy(), dataset.free_flow_metric(), std::ref(least_delay));
  std::vector<Bound> bounds;
  for (const float knot : std::span(graph::Surcharge::knots).subspan(1)) {
    const float time = knot - 1;  // the last knot is where the weights drop
    bounds.push_back({now, now + Seconds(time / 1000), {fading, time}});
  }
  bounds.push_back({now, never, {fading, std::numeric_limits<float>::infinity()}});
  return bounds;
}

}  // namespace edsger::traffic
