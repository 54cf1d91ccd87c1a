#include "src/traffic/bounds/carried_bounds.hpp"

#include "src/traffic/measured/measured_speeds.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::traffic {
namespace {

/// A search tries every detour of up to the discount, so a high one is of little use.
constexpr Seconds highest_discount = std::chrono::minutes(5);

/// By how much the least time of an edge has fallen, on those parts where it has.
Seconds gain_on(const RoadSpeeds& speeds, const graph::Edge& edge, Paces before, Paces after) {
  Seconds gain(0);
  for (Metres from, to; from < edge.length(); from = to) {
    to = std::min(speeds.next_change(edge, from, edge.length(), before),
                  speeds.next_change(edge, from, edge.length(), after));
    const double fall = speeds.pace(edge, from, to, before) - speeds.pace(edge, from, to, after);
    gain += std::max(fall, 0.0) * free_flow_time(edge, to - from);
  }
  return gain;
}

/// Adds that up over the roads that are or were measured, and stops once it is too high.
Seconds discount_for(const Model& model, const Snapshot& snapshot, const Bound& bound) {
  const RoadSpeeds& speeds = model.speeds();
  LeastPaces after =
      speeds.least(bound.from, bound.until, snapshot.measured ? snapshot.measured->layer : nullptr);
  // A metric with no paces has free flow.
  const LeastPaces before = bound.customization->base->least().value_or(
      LeastPaces{std::vector<float>(after.of_curves.size(), 1)});
  after.of_curves = before.of_curves;
  after.speed_factors = before.speed_factors;

  Seconds discount(0);
  const auto add = [&](graph::Heading heading) {
    if (discount > highest_discount) return;
    const graph::Edge& edge = model.roads().edges[model.roads().edge_of(heading)];
    // An incident that takes a share of the speed multiplies the gain.
    double factor = 1;
    for (const auto& entry : snapshot.incidents->on(heading)) {
      if (!entry.cover->closed()) factor = std::min(factor, effect_of(*entry.cover).factor);
    }
    discount += gain_on(speeds, edge, before, after) / factor;
  };
  if (before.measured) std::ranges::for_each(before.measured->listed, add);
  if (!after.measured) return discount;
  for (const graph::Heading heading : after.measured->listed) {
    if (!before.measured || before.measured->on(heading).empty()) add(heading);
  }
  return discount;
}

}  // namespace

std::shared_ptr<const CarriedBounds> CarriedBounds::to(const Model& model, const Snapshot& snapshot,
                                                       std::vector<Bound> bounds) {
  if (bounds.empty()) return nullptr;
  Seconds discount(0);
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    // Of those that share a customization, the last reaches furthest.
    if (i + 1 < bounds.size() && bounds[i + 1].customization == bounds[i].customization) continue;
    discount = std::max(discount, discount_for(model, snapshot, bounds[i]));
    if (discount > highest_discount) return nullptr;
  }
  return std::make_shared<const CarriedBounds>(
      CarriedBounds{std::move(bounds), discount, snapshot.incidents, snapshot.measured});
}

}  // namespace edsger::traffic
