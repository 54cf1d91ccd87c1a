#include "src/traffic/measured/neighbours.hpp"

#include "src/graph/slip_road.hpp"

namespace edsger::traffic {

using namespace graph;

namespace {

std::optional<Heading> same_road(const RoadGraph& roads, Heading heading, bool forward) {
  constexpr Degrees sharpest = 60_deg;
  constexpr Degrees for_a_change = 25_deg;  // of class or number, which weighs as much as this bend
  const auto class_of = [&](Heading of) { return roads.any_edge(of.link()).road_class; };
  const auto others = roads.leaving[forward ? roads.head(heading) : roads.tail(heading)];
  std::optional<Heading> best;
  Degrees least = sharpest;
  for (const Heading away : others) {
    const Heading other = forward ? away : away.reversed();
    if (other == heading.reversed() || !roads.edge_of(other).valid() ||
        is_slip_road(class_of(other)) != is_slip_road(class_of(heading))) {
      continue;
    }
    if (others.size() == 2) return other;
    const Degrees turn =
        forward ? roads.turn_angle(heading, other) : roads.turn_angle(other, heading);
    Degrees misfit(std::abs(turn.count()));
    if (class_of(other) != class_of(heading)) misfit += for_a_change;
    if (roads.ref(other.link()) != roads.ref(heading.link())) misfit += for_a_change;
    if (misfit >= least) continue;
    least = misfit;
    best = other;
  }
  return best;
}

/// For each link, the weighted integral of the value from its middle on, along `next`. The weights
/// along an endless road add up to 1.
std::vector<float> mean_along(std::span<const ChainLink> links, std::span<const float> values,
                              Metres reach) {
  const auto decay = [&](Metres distance) {
    return distance == 0_m ? 1.0F : std::exp(static_cast<float>(distance / reach * -1));
  };
  std::vector<float> from_middle(links.size());
  std::vector<float> from_start(links.size());  // still 0 where a ring comes back to itself
  std::vector<bool> seen(links.size());
  std::vector<std::size_t> path;
  for (std::size_t first = 0; first < links.size(); ++first) {
    for (ChainLink::LinkId id(first); id.valid() && !seen[id.index()];
         id = links[id.index()].next) {
      seen[id.index()] = true;
      path.push_back(id.index());
    }
    for (; !path.empty(); path.pop_back()) {
      const std::size_t i = path.back();
      const auto& [length, next, gap] = links[i];
      const float half = decay(length / 2);
      const float beyond = next.valid() ? decay(gap) * from_start[next.index()] : 0;
      from_middle[i] = std::lerp(values[i], beyond, half);
      from_start[i] = std::lerp(values[i], from_middle[i], half);
    }
  }
  return from_middle;
}

}  // namespace

std::optional<Heading> road_after(const RoadGraph& roads, Heading heading) {
  return same_road(roads, heading, true);
}

std::optional<Heading> road_before(const RoadGraph& roads, Heading heading) {
  return same_road(roads, heading, false);
}

std::vector<float> mean_of_neighbours(std::span<const ChainLink> links,
                                      std::span<const float> values, const Fading& fading) {
  std::vector<ChainLink> backwards(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    backwards[i].length = links[i].length;
    if (!links[i].next.valid()) continue;
    ChainLink& after = backwards[links[i].next.index()];
    if (after.next.valid() && after.gap <= links[i].gap) continue;  // two roads merge
    after.next = ChainLink::LinkId(i);
    after.gap = links[i].gap;
  }
  std::vector<float> means = mean_along(links, values, fading.reach_ahead);
  const std::vector<float> behind = mean_along(backwards, values, fading.reach_behind);
  const auto share_behind =
      static_cast<float>(fading.reach_behind / (fading.reach_ahead + fading.reach_behind));
  for (std::size_t i = 0; i < means.size(); ++i)
    means[i] = std::lerp(means[i], behind[i], share_behind);
  return means;
}

}  // namespace edsger::traffic
