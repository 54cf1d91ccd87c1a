#include "edsger/traffic/snapshot.hpp"
#include "src/traffic/bounds/least_delay.hpp"
#include "src/traffic/measured/measured_speeds.hpp"

namespace edsger::traffic {

std::vector<Bound> tighten_bounds(const Model& model, const IncidentSet& incidents, Instant now) {
  return tighten_bounds_under(model, nullptr, incidents, now);
}

/// There is a bound for each knot of a surcharge, and several share a customization.
std::vector<Bound> tighten_bounds_under(const Model& model, const MeasuredSpeeds* measured,
                                        const IncidentSet& incidents, Instant now) {
  const BaseMetrics& metrics = metrics_under(model, measured);
  const bool vary = metrics.vary();
  const auto is_ahead = [&](const auto& incident) { return incident->lifetime.start > now; };
  if (!vary && std::ranges::all_of(incidents.all(), is_ahead)) return {};

  const graph::Box box = model.dataset().snap_index().bounds();
  // A trip that outruns the bounds searches the whole map. Incidents and the penalties of private
  // roads can double its cost.
  const Seconds longest_trip = 2 * rough_trip_time(box.min, box.max);
  std::vector<Bound> bounds;
  Bound shared{.until = now};
  const auto add = [&](float time) {
    const Instant until = now + Seconds(time / 1000);
    if (until > shared.until) {
      const Instant end = vary ? now + metrics.span(until - now) : never;
      const auto base = metrics.obtain(now, end);
      if (!shared.customization || shared.customization->base != base) {
        LeastDelay least_delay(model.roads(), *base, incidents, now);
        shared = make_bound(model.dataset(), base, now, end, std::ref(least_delay));
      }
      shared.until = end;
    }
    const auto& customization = shared.customization;
    bounds.push_back({now, until, {{customization, &customization->fading}, time}, customization});
  };
  for (const float knot : std::span(graph::Surcharge::knots).subspan(1)) {
    if (now + Seconds((knot - 1) / 1000) > shared.until && shared.until > now + longest_trip) break;
    add(knot - 1);  // the last knot is where the weights drop
  }
  if (!vary) add(HUGE_VALF);
  // On a large map, a trip or a table that outlasts the knots would have to customize its own.
  if (vary && shared.until < now + longest_trip / 2) {
    const Seconds span = metrics.span(2 * (shared.until - now));
    add(static_cast<float>(1000 * (span.count() - 1)));
  } else if (vary && shared.until > bounds.back().until + std::chrono::minutes(10)) {
    add(static_cast<float>(1000 * ((shared.until - now).count() - 1)));
  }
  return bounds;
}

}  // namespace edsger::traffic
