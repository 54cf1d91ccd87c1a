#include "src/traffic/least_delay.hpp"

// Why these are lower bounds. An incident that has started only becomes less likely, and a delay
// only grows with the chance of each incident. So it is enough to know how late the vehicle can be,
// given that the incident is still there: later than its expected time by at most the part of the
// cover's delay_so_far that the expected time does not hold yet.

namespace edsger::traffic {
namespace {

using namespace graph;
using namespace std::chrono_literals;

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

LeastDelay::LeastDelay(const Model& model, const IncidentSet& incidents, Instant now)
    : roads_(model.roads()), incidents_(incidents), now_(now) {
  const Schedule& schedule = model.schedule();
  const Instant last = now + Seconds(Surcharge::knots.back() / 1000);
  for (Instant time = now; time <= last && schedule.slows_roads(); time = schedule.at(time).until) {
    speed_factors_.emplace_back(time, schedule.highest_speed_factors(now, time));
  }
  speed_factors_.emplace_back(speed_factors_.empty() ? now : last + 1s,
                              schedule.highest_speed_factors(now, never));
  for (std::size_t index = 0; index < road_class_names.size(); ++index) {
    const Edge unit{.free_flow = 1s, .road_class = static_cast<RoadClass>(index)};
    if (speed_factors_.front().second[unit.road_class] == 1) continue;
    of_periods_[unit.road_class] = below(now, [&](Instant end) { return usual(unit, end) - 1s; });
  }
}

bool LeastDelay::is_none() const {
  const auto is_ahead = [&](const auto& incident) { return incident->lifetime.start > now_; };
  return std::ranges::min(speed_factors_.front().second) == 1 &&
         std::ranges::all_of(incidents_.all(), is_ahead);
}

std::optional<Surcharge> LeastDelay::operator()(EdgeId from, const Turn& turn) {
  const Edge& edge = roads_.edges[turn.to];
  const auto covers = incidents_.on(edge.heading);
  if (covers.empty()) {
    std::optional<Surcharge> surcharge = of_periods_[edge.road_class];
    if (!surcharge) return surcharge;
    for (float& value : surcharge->values) {
      value = std::min(value * std::chrono::duration<float>(edge.free_flow).count(),
                       static_cast<float>(to_weight(longest_delay)));
    }
    return surcharge;
  }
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

Seconds LeastDelay::usual(const Edge& edge, Instant end) const {
  const auto later = std::ranges::upper_bound(speed_factors_, end, {},
                                              [](const auto& each) { return each.first; });
  return Seconds(edge.free_flow) / std::prev(later)->second[edge.road_class];
}

/// The slowest incident that is there holds, on each part between the ends of covers.
Surcharge LeastDelay::of_driving(const Edge& edge) const {
  std::vector<Entry> slowing;
  std::vector<Metres> ends;
  for (const Entry& entry : incidents_.on(edge.heading)) {
    if (entry.cover->closed() || entry.incident->lifetime.start > now_) continue;
    slowing.push_back(entry);
    ends.insert(ends.end(), {entry.cover->stretch.from, entry.cover->stretch.to});
  }
  std::ranges::sort(ends);
  std::vector<Instant> clocks(slowing.size());
  return below(now_, [&](Instant end) {
    std::ranges::transform(slowing, clocks.begin(), [&](const Entry& entry) {
      const Seconds late = entry.cover->delay_so_far;
      return end + late * (1 - chance_at(entry.incident->lifetime, end + late));
    });
    const Seconds clear = usual(edge, end);
    Seconds delay = clear - Seconds(edge.free_flow);
    for (std::size_t part = 1; part < ends.size(); ++part) {
      const Metres length = ends[part] - ends[part - 1];
      double none_slower = 1;
      for (std::size_t i = 0; i < slowing.size() && length > 0_m; ++i) {
        const Cover& cover = *slowing[i].cover;
        if (cover.stretch.from >= ends[part] || cover.stretch.to < ends[part]) continue;
        const Seconds crossing = length / cover.speed;
        const double chance = chance_during(slowing[i].incident->lifetime,
                                            std::max(now_, clocks[i] - crossing), clocks[i]);
        const Seconds if_there = crossing - clear * (length / edge.length());
        delay += none_slower * chance * std::max(if_there, Seconds(0));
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
