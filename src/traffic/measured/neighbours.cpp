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

std::vector<ChainLink> reversed(std::span<const ChainLink> links) {
  std::vector<ChainLink> backwards(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    backwards[i].length = links[i].length;
    if (!links[i].next.valid()) continue;
    ChainLink& after = backwards[links[i].next.index()];
    if (after.next.valid() && after.gap <= links[i].gap) continue;  // two roads merge
    after.next = ChainLink::LinkId(i);
    after.gap = links[i].gap;
  }
  return backwards;
}

/// A weighted sum of two. Each has a factor for what is near, and one for the region.
Surroundings mix(const Surroundings& a, std::pair<float, float> of_a, const Surroundings& b,
                 std::pair<float, float> of_b) {
  return {a.neighbours * of_a.first + b.neighbours * of_b.first,
          a.slow_region * of_a.second + b.slow_region * of_b.second,
          a.trend * of_a.second + b.trend * of_b.second};
}

}  // namespace

std::optional<Heading> road_after(const RoadGraph& roads, Heading heading) {
  return same_road(roads, heading, true);
}

std::optional<Heading> road_before(const RoadGraph& roads, Heading heading) {
  return same_road(roads, heading, false);
}

std::vector<ChainLink> link_stretches(const RoadGraph& roads, std::span<const Stretch> stretches) {
  constexpr int most_unmeasured = 4;  // headings between two stretches, such as those of a junction
  std::vector<ChainLink> links(stretches.size());
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    links[i].length = stretches[i].length();
    auto next = stretches.begin() + static_cast<std::ptrdiff_t>(i + 1);
    std::optional heading = stretches[i].heading;
    const auto is_found = [&] {
      return heading && next != stretches.end() && next->heading == *heading;
    };
    Metres gap = 0_m - stretches[i].to;
    for (int passed = 0; heading && !is_found() && passed <= most_unmeasured; ++passed) {
      gap += roads.length(heading->link());
      heading = road_after(roads, *heading);
      if (heading) next = std::ranges::lower_bound(stretches, *heading, {}, &Stretch::heading);
    }
    if (!is_found()) continue;
    links[i].next = ChainLink::LinkId(static_cast<std::size_t>(next - stretches.begin()));
    links[i].gap = std::max(0_m, gap + next->from);
  }
  return links;
}

Neighbours::Neighbours(std::span<const ChainLink> links, const Fading& fading)
    : ahead_(visits_along(links, fading.reach_ahead)),
      behind_(visits_along(reversed(links), fading.reach_behind)),
      share_behind_(
          static_cast<float>(fading.reach_behind / (fading.reach_ahead + fading.reach_behind))) {}

std::vector<Neighbours::Visit> Neighbours::visits_along(std::span<const ChainLink> links,
                                                        Metres reach) {
  const auto decays = [](const ChainLink& link, Metres over) -> Decays {
    const auto length = static_cast<float>(link.length / over);
    const float lost = -std::expm1(-length);
    return {length > 0 ? lost / length : 1, 1 - lost,
            link.gap > 0_m ? std::exp(-static_cast<float>(link.gap / over)) : 1};
  };
  std::vector<Visit> visits;
  visits.reserve(links.size());
  std::vector<bool> seen(links.size());
  for (std::size_t first = 0; first < links.size(); ++first) {
    const std::ptrdiff_t before = std::ssize(visits);
    for (ChainLink::LinkId id(first); id.valid() && !seen[id.index()]; id = visits.back().next) {
      seen[id.index()] = true;
      const ChainLink& link = links[id.index()];
      visits.push_back({id, link.next, decays(link, reach), decays(link, Fading::reach_of_region)});
    }
    std::reverse(visits.begin() + before, visits.end());
  }
  return visits;
}

std::vector<Surroundings> Neighbours::around(std::span<const Deviation> deviations) const {
  std::vector<Surroundings> means(deviations.size());
  const auto add = [&](std::span<const Visit> visits, float share) {
    // The weighted integral from each link's start on. It is still 0 where a ring comes back.
    std::vector<Surroundings> from_start(deviations.size());
    for (const auto& [link, next, near, far] : visits) {
      const auto [ratio, trend] = deviations[link.index()];
      const Surroundings own{ratio, std::max(ratio, 0.0F), trend};
      const Surroundings beyond = next.valid() ? from_start[next.index()] : Surroundings();
      const std::pair over_gap(near.over_gap, far.over_gap);
      const auto with_beyond = [&](float of_near, float of_far) {
        return mix(own, {1 - of_near, 1 - of_far}, beyond,
                   {of_near * over_gap.first, of_far * over_gap.second});
      };
      from_start[link.index()] = with_beyond(near.across, far.across);
      Surroundings& mean = means[link.index()];
      mean = mix(mean, {1, 1}, with_beyond(near.into_mean, far.into_mean), {share, 0.5F});
    }
  };
  add(ahead_, 1 - share_behind_);
  add(behind_, share_behind_);
  return means;
}

}  // namespace edsger::traffic
