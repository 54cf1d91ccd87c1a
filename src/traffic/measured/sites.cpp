#include "src/traffic/measured/sites.hpp"

#include <unordered_map>

#include "edsger/base/error.hpp"
#include "edsger/graph/trace.hpp"
#include "src/base/cancellation_point.hpp"
#include "src/traffic/measured/site_side.hpp"
#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::traffic {

using namespace graph;

namespace {

/// Sites that lie closer together are lanes of one place, or one place under two names.
constexpr Metres same_place = 10_m;

std::vector<Stretch> trace_site(const Dataset& dataset, const Site& site) {
  const std::span<const Coordinate> line = site.line;
  const std::span<const Coordinate> on_map = part_on_roads(dataset, line, site_radius);
  std::vector<Stretch> road = trace_line(dataset, on_map, site_radius);
  if (site.start_offset + site.end_offset == 0_m) return road;
  Metres length;
  for (const Stretch& stretch : road) length += stretch.length();
  // What lies off the map has used up some of an offset.
  const auto first = static_cast<std::size_t>(on_map.data() - line.data());
  return part_of_road(
      road, site.start_offset - length_of(line.first(first + 1)),
      length - site.end_offset + length_of(line.subspan(first + on_map.size() - 1)));
}

class SitePlacer {
 public:
  SitePlacer(const Dataset& dataset, std::span<const Site> sites)
      : roads_(dataset.roads()), placed_(sites.size()), points_(sites.size()) {
    for (std::size_t i = 0; i < sites.size(); ++i) {
      cancellation_point();
      try {
        if (sites[i].line.empty()) throw Error("its place is not given in coordinates");
        if (sites[i].is_point()) {
          points_[i] = snap_site(dataset, sites[i]);
          if (!sites[i].silent) on_heading_[points_[i]->heading].push_back(i);
        } else {
          placed_[i].road = trace_site(dataset, sites[i]);
        }
      } catch (const Error& error) {
        placed_[i].misfit = error.what();
      }
    }
  }

  std::vector<PlacedSite> place() {
    for (std::size_t i = 0; i < placed_.size(); ++i) {
      PlacedSite& site = placed_[i];
      if (points_[i]) extend(*points_[i], site);
      std::erase_if(site.road, [](const Stretch& stretch) { return stretch.length() <= 0_m; });
      for (const Stretch& stretch : site.road) site.link.length += stretch.length();
      if (site.road.empty() && site.misfit.empty()) site.misfit = "it covers no length of road";
    }
    return std::move(placed_);
  }

 private:
  /// The road from a point to the next site.
  struct Walk {
    std::vector<Stretch> road;  // in driving order
    Metres length;
    ChainLink::LinkId reached;
  };

  Walk walk(const PointFit& from, bool forward, Metres longest) const {
    constexpr std::size_t most_stretches = 1000;  // ends a ring of no length
    Walk walked;
    for (std::optional heading = from.heading; heading && walked.road.size() < most_stretches;
         heading = (forward ? road_after : road_before)(roads_, *heading)) {
      const Metres length = roads_.length(heading->link());
      const Metres start = walked.road.empty() ? from.offset : forward ? 0_m : length;
      Metres taken = std::min(forward ? length - start : start, longest - walked.length);
      if (const auto sites = on_heading_.find(*heading); sites != on_heading_.end()) {
        for (const std::size_t site : sites->second) {
          const Metres away = (points_[site]->offset - start) * (forward ? 1 : -1);
          if (away < 0_m || away > taken || walked.length + away < same_place) continue;
          taken = away;
          walked.reached = ChainLink::LinkId(site);
        }
      }
      walked.road.push_back(
          {*heading, forward ? start : start - taken, forward ? start + taken : start});
      walked.length += taken;
      if (walked.reached.valid() || walked.length + Metres(0.01) >= longest) break;
    }
    if (!forward) std::ranges::reverse(walked.road);
    return walked;
  }

  void extend(const PointFit& point, PlacedSite& site) const {
    // A street's traffic changes at every junction, and a motorway's only at interchanges.
    const bool major = roads_.any_edge(point.heading.link()).road_class <= RoadClass::trunk_link;
    const Metres furthest_neighbour = major ? 10_km : 2_km;
    const Metres lone_reach = major ? 500_m : 150_m;
    const Walk before = walk(point, false, furthest_neighbour);
    const Walk after = walk(point, true, furthest_neighbour);
    const auto reach = [&](const Walk& own, const Walk& other) {
      if (own.reached.valid()) return own.length / 2;
      return std::min(own.length, other.reached.valid() ? std::min(other.length / 2, lone_reach * 2)
                                                        : lone_reach);
    };
    site.behind = reach(before, after);
    site.link.next = after.reached;
    site.road = part_of_road(before.road, before.length - site.behind, before.length);
    for (const Stretch& stretch : part_of_road(after.road, 0_m, reach(after, before))) {
      if (!site.road.empty() && site.road.back().heading == stretch.heading) {
        site.road.back().to = stretch.to;
      } else {
        site.road.push_back(stretch);
      }
    }
  }

  const RoadGraph& roads_;
  std::vector<PlacedSite> placed_;
  std::vector<std::optional<PointFit>> points_;
  std::unordered_map<Heading, std::vector<std::size_t>> on_heading_;
};

}  // namespace

Seconds PlacedSite::free_flow(const RoadGraph& roads) const {
  Seconds time(0);
  for (const Stretch& stretch : road)
    time += free_flow_time(roads.edges[roads.edge_of(stretch.heading)], stretch.length());
  return time;
}

Seconds PlacedSite::time_at(const RoadGraph& roads, const RoadSpeeds& speeds,
                            const Paces& paces) const {
  Seconds time(0);
  for (const auto& [heading, from, to] : road) {
    const Edge& edge = roads.edges[roads.edge_of(heading)];
    time += free_flow_time(edge, to - from) * speeds.pace(edge, from, to, paces);
  }
  return time;
}

std::vector<PlacedSite> place_sites(const Dataset& dataset, std::span<const Site> sites) {
  return SitePlacer(dataset, sites).place();
}

std::optional<Degrees> bearing_of(const Site& site) {
  return site.line.size() < 2 ? site.bearing : bearing(site.line.front(), site.line.back());
}

std::optional<Metres> timed_length(const Site& site, const PlacedSite& placed) {
  if (site.is_point()) return std::nullopt;
  // A line may run off the map, and then its time is for more than the road that it has here.
  return std::max(length_of(site.line) - site.start_offset - site.end_offset, placed.link.length);
}

std::vector<Stretch> part_of_road(std::span<const Stretch> road, Metres from, Metres to) {
  constexpr Metres rounding{1e-6};
  std::vector<Stretch> part;
  Metres start;
  for (const Stretch& stretch : road) {
    Stretch kept = stretch;
    if (from > start + rounding) kept.from += from - start;
    if (to + rounding < start + stretch.length()) kept.to = stretch.from + (to - start);
    if (kept.length() > rounding) part.push_back(kept);
    start += stretch.length();
  }
  return part;
}

bool keeps_up_with_traffic(const Dataset& dataset) {
  const Provenance& provenance = dataset.provenance();
  const Vehicle facts = provenance.vehicle_facts.value_or(Vehicle());
  if (facts.type == Vehicle::Type::unknown)
    return provenance.vehicle == "car" || provenance.vehicle == "highway";
  return facts.type != Vehicle::Type::truck && facts.type != Vehicle::Type::bus && !facts.trailer;
}

}  // namespace edsger::traffic
