#include "src/traffic/bounds/least_delay.hpp"

// Why these are lower bounds. An incident that has started only becomes less likely, and a delay
// only grows with the chance of each incident. So it is enough to know how late the vehicle can be,
// given that the incident is still there: later than its expected time by at most the part of the
// cover's delay_so_far that the expected time does not hold yet.

namespace edsger::traffic {
namespace {

using namespace graph;

double chance_at(const Lifetime& lifetime, Instant time) {
  if (lifetime.is_permanent()) return 1;
  const double chance = lifetime.probability(time);
  return chance < Lifetime::negligible ? 0 : chance;
}

/// The mean chance over a crossing that ends at `end`.
double chance_during(const Lifetime& lifetime, Instant start, Instant end) {
  const double last = chance_at(lifetime, end);
  if (last == 0 || !lifetime.clearance || end <= start) return last;
  return std::clamp(lifetime.expected_presence(start, end) / (end - start), last, 1.0);
}

template <class Delay>
Surcharge below(Instant now, Delay delay) {
  return Surcharge::below([&](double milliseconds) {
    return 1000 * std::min(delay(now + Seconds(milliseconds / 1000)), longest_delay).count();
  });
}

}  // namespace

std::optional<Surcharge> LeastDelay::operator()(EdgeId from, const Turn& turn) {
  const Edge& edge = roads_.edges[turn.to];
  const auto covers = incidents_.on(edge.heading);
  if (covers.empty()) return std::nullopt;
  auto known = of_covered_.find(edge.heading);
  if (known == of_covered_.end()) known = of_covered_.emplace(edge.heading, of_driving(edge)).first;
  Surcharge surcharge = known->second;

  Surcharge wait;
  for (const Entry& entry : covers) {
    if (!entry.cover->closed() || entry.incident->lifetime.start > now_ ||
        !enters_closure(roads_.edges[from], entry)) {
      continue;
    }
    if (entry.incident->lifetime.is_permanent()) return Surcharge::barred();
    const Surcharge own = below(now_, [&](Instant end) {
      return entry.incident->lifetime.expected_presence(end + entry.cover->delay_so_far, never);
    });
    if (own.values[0] > wait.values[0]) wait = own;
  }
  std::ranges::transform(surcharge.values, wait.values, surcharge.values.begin(), std::plus());
  return surcharge;
}

/// The slowest incident that is there holds, on each part between the ends of covers.
Surcharge LeastDelay::of_driving(const Edge& edge) const {
  std::vector<Entry> slowing;
  std::ranges::copy_if(incidents_.on(edge.heading), std::back_inserter(slowing),
                       [&](const Entry& entry) {
                         return !entry.cover->closed() && entry.incident->lifetime.start <= now_;
                       });
  // Which is the slowest depends on the base, so each part has its own order.
  struct Layer {
    const Entry* entry;
    Seconds usual;
    Seconds slowed;
  };
  std::vector<std::vector<Layer>> parts;
  for_each_part(roads_, edge, slowing, 0_m, edge.length(), [&](const Part& part) {
    const Seconds usual = base_.time(edge, part.from, part.to);
    std::vector<Layer>& layers = parts.emplace_back();
    for (const Entry& entry : slowing) {
      if (part.under(*entry.cover))
        layers.push_back({&entry, usual, time_under(*entry.cover, part.length(), usual)});
    }
    std::ranges::stable_sort(layers, std::greater(), &Layer::slowed);
    return true;
  });
  return below(now_, [&](Instant end) {
    Seconds delay(0);
    for (const std::vector<Layer>& layers : parts) {
      double none_slower = 1;
      for (const auto& [entry, usual, slowed] : layers) {
        const Lifetime& lifetime = entry->incident->lifetime;
        const Seconds late = entry->cover->delay_so_far;
        const Instant left = end + late * (1 - chance_at(lifetime, end + late));
        const double chance = chance_during(lifetime, std::max(now_, left - slowed), left);
        delay += none_slower * chance * (slowed - usual);
        none_slower *= 1 - chance;
      }
    }
    return delay;
  });
}

/// A vehicle waits where it enters a closure, and not again on each edge inside.
bool LeastDelay::enters_closure(const Edge& from, const Entry& closure) const {
  if (closure.cover->stretch.from > 0_m &&
      std::ranges::count_if(incidents_.on(closure.cover->stretch.heading),
                            [](const Entry& entry) { return entry.cover->closed(); }) == 1) {
    return true;
  }
  return std::ranges::none_of(incidents_.on(from.heading), [&](const Entry& before) {
    return before.cover->closed() && before.cover->stretch.to == from.length() &&
           (before.incident == closure.incident ||
            (before.incident->lets_vehicles_out() && closure.incident->lets_vehicles_out()));
  });
}

}  // namespace edsger::traffic
