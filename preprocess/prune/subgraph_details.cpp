#include <cmath>
#include <unordered_set>

#include "preprocess/prune/subgraph.hpp"
#include "src/graph/access.hpp"

namespace edsger::preprocess {
namespace {

using namespace graph;

SideRoad as_side_road(const Dataset& full, Heading away) {
  const RoadGraph& roads = full.roads();
  const LinkId link = away.link();
  const Edge& edge = roads.any_edge(link);
  SideRoad road{
      .node = away.backward() ? roads.osm_nodes(link).back() : roads.osm_nodes(link).front(),
      .signs = roads.way_of(link).signs,
      .bearing = static_cast<std::uint16_t>(std::lround(roads.entry_bearing(away).count()) % 360),
      .road_class = edge.road_class};
  if (const EdgeId out = roads.edge_of(away); out.valid()) {
    road.flags |=
        SideRoad::leads_away | (Access(full, nullptr, 0).may_use(out) ? SideRoad::open : 0);
  }
  if (roads.edge_of(away.reversed()).valid()) road.flags |= SideRoad::leads_in;
  if ((roads.way_of(link).flags & (Way::roundabout | Way::circular)) != 0)
    road.flags |= SideRoad::on_ring;
  if ((edge.flags & Edge::restricted) != 0) road.flags |= SideRoad::restricted;
  return road;
}

std::vector<EdgeTimetable> of_kept_edges(std::span<const EdgeTimetable> entries,
                                         std::span<const EdgeId> kept) {
  std::vector<EdgeTimetable> found;
  for (const EdgeTimetable& entry : entries) {
    const auto edge = std::ranges::lower_bound(kept, entry.edge);
    if (edge == kept.end() || *edge != entry.edge) continue;
    found.push_back({EdgeId(static_cast<std::size_t>(edge - kept.begin())), entry.timetable});
  }
  return found;
}

}  // namespace

DetailArrays<Owned> details_of(const Dataset& full, const Subgraph& subgraph) {
  const RoadGraph& roads = full.roads();
  const Details& all = full.details();
  DetailArrays<Owned> details{
      .manoeuvre_rules = {all.manoeuvre_rules.begin(), all.manoeuvre_rules.end()},
      .manoeuvre_ways = {all.manoeuvre_ways.begin(), all.manoeuvre_ways.end()},
      .request_timetables = of_kept_edges(all.request_timetables, subgraph.edges),
      .speed_timetables = of_kept_edges(all.speed_timetables, subgraph.edges)};
  std::unordered_set<OsmNodeId> seen_points;
  std::unordered_set<NodeId> seen_nodes;
  for (const LinkId link : subgraph.links) {
    details.link_marks.add(all.link_marks.empty() ? 0 : all.link_marks[link]);
    for (const OsmNodeId point : roads.osm_nodes(link)) {
      if (!all.has_notes(link) || !seen_points.insert(point).second) continue;
      std::ranges::copy(all.side_roads_at(point), std::back_inserter(details.side_roads));
    }
    for (const NodeId node : {roads.links[link].from, roads.links[link].to}) {
      if (!seen_nodes.insert(node).second) continue;
      for (const Heading away : roads.leaving[node]) {
        if (!std::ranges::binary_search(subgraph.links, away.link()))
          details.side_roads.push_back(as_side_road(full, away));
      }
    }
  }
  index_notes(RoadGraph(subgraph.roads), details);
  return details;
}

}  // namespace edsger::preprocess
