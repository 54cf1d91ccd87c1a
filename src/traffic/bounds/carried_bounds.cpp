#include "src/traffic/bounds/carried_bounds.hpp"

#include "src/traffic/measured/measured_speeds.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::traffic {
namespace {

/// A search tries every detour of up to the discount, so a high one is of little use.
constexpr Seconds highest_discount = std::chrono::minutes(5);
/// Few searches notice a discount of up to this, or that one edge in this many has changed.
constexpr Seconds slight_discount(30);
constexpr std::size_t edges_per_slight_change = 1000;

/// How the least times of the measured roads differ from those of a bound.
struct Difference {
  /// By how much they have fallen, on those parts where they have.
  Seconds gain{0};
  /// How many edges are noticeably faster or slower.
  std::size_t edges = 0;
};

Difference difference_on(const RoadSpeeds& speeds, const graph::Edge& edge, Paces before,
                         Paces after) {
  constexpr double noticeable = 0.01;  // of free flow
  Difference found;
  for (Metres from, to; from < edge.length(); from = to) {
    to = std::min(speeds.next_change(edge, from, edge.length(), before),
                  speeds.next_change(edge, from, edge.length(), after));
    const double fall = speeds.pace(edge, from, to, before) - speeds.pace(edge, from, to, after);
    found.gain += std::max(fall, 0.0) * free_flow_time(edge, to - from);
    if (std::abs(fall) > noticeable) found.edges = 1;
  }
  return found;
}

/// Adds that up over the roads that are or were measured, and stops once the gain is too high.
Difference difference_from(const Model& model, const Snapshot& snapshot, const Bound& bound) {
  const RoadSpeeds& speeds = model.speeds();
  LeastPaces after =
      speeds.least(bound.from, bound.until, snapshot.measured ? snapshot.measured->layer : nullptr);
  // A metric with no paces has free flow.
  const LeastPaces before = bound.customization->base->least().value_or(
      LeastPaces{std::vector<float>(after.of_curves.size(), 1)});
  after.of_curves = before.of_curves;
  after.speed_factors = before.speed_factors;

  Difference total;
  const auto add = [&](graph::Heading heading) {
    if (total.gain > highest_discount) return;
    const graph::Edge& edge = model.roads().edges[model.roads().edge_of(heading)];
    // An incident that takes a share of the speed multiplies the gain.
    double factor = 1;
    for (const auto& entry : snapshot.incidents->on(heading)) {
      if (!entry.cover->closed()) factor = std::min(factor, effect_of(*entry.cover).factor);
    }
    const Difference own = difference_on(speeds, edge, before, after);
    total = {total.gain + own.gain / factor, total.edges + own.edges};
  };
  if (before.measured) std::ranges::for_each(before.measured->listed, add);
  if (!after.measured) return total;
  for (const graph::Heading heading : after.measured->listed) {
    if (!before.measured || before.measured->on(heading).empty()) add(heading);
  }
  return total;
}

}  // namespace

std::shared_ptr<const CarriedBounds> CarriedBounds::to(const Model& model, const Snapshot& snapshot,
                                                       std::vector<Bound> bounds) {
  if (bounds.empty()) return nullptr;
  Seconds discount(0);
  std::size_t changed_edges = 0;
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    // Of those that share a customization, the last reaches furthest.
    if (i + 1 < bounds.size() && bounds[i + 1].customization == bounds[i].customization) continue;
    const Difference difference = difference_from(model, snapshot, bounds[i]);
    discount = std::max(discount, difference.gain);
    changed_edges = std::max(changed_edges, difference.edges);
    if (discount > highest_discount) return nullptr;
  }
  const bool good_enough = discount <= slight_discount &&
                           changed_edges * edges_per_slight_change <= model.roads().edges.size();
  return std::make_shared<const CarriedBounds>(CarriedBounds{
      std::move(bounds), discount, snapshot.incidents, snapshot.measured, good_enough});
}

}  // namespace edsger::traffic
