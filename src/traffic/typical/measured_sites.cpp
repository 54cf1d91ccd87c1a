#include <map>

#include "src/traffic/typical/typical_speeds.hpp"

// Detectors lie closer together than the ends of a motorway's edges, so their typical speeds are
// pieces of a heading.

namespace edsger::traffic {

using namespace graph;

std::vector<Site> MeasuredRoads::site_list() const {
  std::vector<Site> list;
  list.reserve(sites.size());
  for (const MeasuredSite& measured : sites) list.push_back(measured.site);
  list.insert(list.end(), silent_sites.begin(), silent_sites.end());
  return list;
}

void add_measured_sites(const Dataset& dataset, const MeasuredRoads& measured,
                        std::size_t first_curve, RoadPaces& paces) {
  const RoadGraph& roads = dataset.roads();
  const std::vector<PlacedSite> placed = place_sites(dataset, measured.site_list());
  std::map<Heading, std::vector<std::pair<Stretch, const MeasuredSite*>>> by_heading;
  for (std::size_t i = 0; i < measured.sites.size(); ++i) {
    for (const Stretch& stretch : placed[i].road)
      by_heading[stretch.heading].emplace_back(stretch, &measured.sites[i]);
  }
  const double least_pace = keeps_up_with_traffic(dataset) ? 0 : 1;
  for (auto& [heading, stretches] : by_heading) {
    std::ranges::stable_sort(stretches, {}, [](const auto& entry) { return entry.first.from; });
    const Edge& edge = roads.edges[roads.edge_of(heading)];
    const Speed free_flow = edge.length() / Seconds(std::max(edge.free_flow, Milliseconds(1)));
    const RoadPaces::RoadId unmeasured = paces.road_of_heading[heading.index()];
    RoadPaces::Road whole = paces.roads[unmeasured];
    const std::size_t first_piece = paces.pieces.size();
    Metres reached;
    Metres covered;
    for (const auto& [stretch, site] : stretches) {
      if (stretch.to <= reached) continue;
      if (stretch.from > reached + Metres(0.01))
        paces.pieces.push_back({static_cast<float>(stretch.from.count()), unmeasured});
      RoadPaces::Road road{.curve = CurveId(first_curve + site->curve.index()),
                           .measured_share = 1,
                           .has_detector = true};
      road.levels.fill({static_cast<float>(std::max(free_flow / site->speed, least_pace))});
      paces.pieces.push_back({static_cast<float>(stretch.to.count()), paces.roads.add(road)});
      covered += stretch.to - std::max(stretch.from, reached);
      reached = stretch.to;
    }
    if (reached + Metres(0.01) < edge.length()) paces.pieces.push_back({0, unmeasured});
    paces.pieces.back().to_m = HUGE_VALF;
    whole.first_piece = static_cast<std::uint32_t>(first_piece);
    whole.piece_count = static_cast<std::uint32_t>(paces.pieces.size() - first_piece);
    whole.measured_share = std::lerp(whole.measured_share, 1.0F,
                                     std::min(1.0F, static_cast<float>(covered / edge.length())));
    paces.road_of_heading[heading.index()] = paces.roads.add(whole);
  }
}

}  // namespace edsger::traffic
