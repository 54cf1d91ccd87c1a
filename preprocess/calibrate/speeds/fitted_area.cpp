#include "preprocess/calibrate/speeds/fitted_area.hpp"

#include <unordered_set>

namespace edsger::preprocess {

using namespace graph;

FittedArea::FittedArea(const traffic::Model& model, const std::vector<bool>& driven)
    : assumed(model),
      row_of_heading(driven.size(), outside),
      row_of_turn(model.roads().turns.values.size(), outside) {
  const RoadGraph& graph = model.roads();
  const traffic::EqualAreaGrid districts(model.dataset(), 2_km);
  const traffic::EqualAreaGrid squares(model.dataset(), 1_km);
  const traffic::EqualAreaGrid neighbourhoods(model.dataset(), 600_m);
  const auto middle = [&](const Edge& edge) {
    const auto shape = graph.shape(edge.heading.link());
    return interpolate(shape.front(), shape.back(), 0.5);
  };
  const traffic::Junctions junctions(model.dataset());
  std::unordered_set<std::uint64_t> visited;
  for (const Edge& edge : graph.edges) {
    if (driven[edge.heading.index()]) visited.insert(districts.cell_of(middle(edge)));
  }
  for (const EdgeId id : IdRange<EdgeId>{EdgeId(0), graph.first_copy()}) {
    const Edge& edge = graph.edges[id];
    const Coordinate point = middle(edge);
    if (edge.road_class == RoadClass::ferry || edge.length() == 0_m ||
        !visited.contains(districts.cell_of(point)))
      continue;
    const LinkId link = edge.heading.link();
    const std::string_view name = graph.name(link).empty() ? graph.ref(link) : graph.name(link);
    const auto quadrant =
        static_cast<int>((graph.entry_bearing(edge.heading).count() + 45) / 90) % 4;
    const std::uint64_t street =
        name.empty() ? group_key(graph.links[link].way.index(), edge.heading.backward())
                     : group_key(std::hash<std::string_view>()(name), quadrant, edge.road_class);
    row_of_heading[edge.heading.index()] = static_cast<std::uint32_t>(roads.size());
    roads.push_back({id, edge.road_class, districts.cell_of(point), neighbourhoods.cell_of(point),
                     group_key(districts.cell_of(point), quadrant), street,
                     group_key(street, squares.cell_of(point))});
    add_turns(junctions, row_of_heading[edge.heading.index()]);
  }
}

void FittedArea::add_turns(const traffic::Junctions& junctions, std::uint32_t row) {
  constexpr Seconds least_prior(1);  // a factor cannot raise a delay of nothing
  constexpr Degrees straight = 35_deg;
  const RoadGraph& graph = assumed.roads();
  const EdgeId from = roads[row].edge;
  const Heading heading = graph.edges[from].heading;
  for (const graph::Turn& turn : graph.turns[from]) {
    const traffic::JunctionKind kind = junctions.kind(from, turn);
    if (kind == traffic::JunctionKind::none) continue;
    const Edge& onto = graph.edges[turn.to];
    const Degrees angle = graph.turn_angle(heading, onto.heading);
    const int side = std::abs(angle.count()) < straight.count() ? 0 : angle < 0_deg ? 1 : 2;
    const auto rank = [](RoadClass road_class) {
      return static_cast<int>(std::min(road_class, RoadClass::unclassified)) / 2;
    };
    // The copies of an edge, which remember a turn restriction, share its delays.
    graph.for_each_edge(heading, [&](EdgeId each) {
      for (std::size_t index = graph.turns.first[each.index()];
           const graph::Turn& same : graph.turns[each]) {
        if (graph.edges[same.to].heading == onto.heading)
          row_of_turn[index] = static_cast<std::uint32_t>(turns.size());
        ++index;
      }
    });
    turns.push_back({row, angle,
                     group_key(side, kind, rank(roads[row].road_class), rank(onto.road_class)),
                     std::max(least_prior, assumed.speeds().turn_delay(from, turn.to))});
  }
}

}  // namespace edsger::preprocess
