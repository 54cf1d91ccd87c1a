#include "src/traffic/typical/junctions.hpp"

#include <numbers>

namespace edsger::traffic {

using namespace graph;

namespace {

/// The kernel spans two cells, and the look-up two more.
constexpr Metres density_cell = 600_m;

/// Lower is more important. A slip road ranks with its road, and all minor streets rank alike.
int importance(RoadClass road_class) {
  return static_cast<int>(std::min(road_class, RoadClass::unclassified)) / 2;
}

/// Driveways and tracks hold nobody up.
bool is_street(RoadClass road_class) {
  return road_class != RoadClass::service && road_class < RoadClass::track;
}

}  // namespace

JunctionKind junction_kind(const Dataset& dataset, EdgeId from, EdgeId to) {
  const RoadGraph& roads = dataset.roads();
  const Edge& before = roads.edges[from];
  const Edge& after = roads.edges[to];
  if (std::min(before.road_class, after.road_class) == RoadClass::motorway)
    return JunctionKind::none;

  std::optional<int> others;  // the most important of the streets that the vehicle does not use
  for (const Heading away : roads.leaving[roads.head(before.heading)]) {
    const RoadClass road_class = roads.any_edge(away.link()).road_class;
    if (away.link() == before.heading.link() || away.link() == after.heading.link() ||
        !is_street(road_class))
      continue;
    others = std::min(others.value_or(INT32_MAX), importance(road_class));
  }
  if (!others) return JunctionKind::none;
  const int own = importance(before.road_class);
  if (std::min(*others, importance(after.road_class)) < own) return JunctionKind::give_way;
  const bool crosses_main_road =
      *others <= importance(RoadClass::tertiary) && own > importance(RoadClass::trunk);
  return crosses_main_road || (*others == own && own > importance(RoadClass::trunk))
             ? JunctionKind::crossing
             : JunctionKind::side_street;
}

EqualAreaGrid::EqualAreaGrid(const Dataset& dataset, Metres cell_size) {
  constexpr Metres degree{111'195};
  const Box box = dataset.snap_index().bounds();
  meridian_ = std::round((box.min.lon() + box.max.lon()) / 2);  // whole, so that imports agree
  cells_per_degree_ = degree / cell_size;
}

/// This is the sinusoidal projection.
EqualAreaGrid::Point EqualAreaGrid::project(Coordinate point) const {
  const double parallel = std::cos(point.lat() * std::numbers::pi / 180);
  return {(point.lon() - meridian_) * parallel * cells_per_degree_,
          point.lat() * cells_per_degree_};
}

template <class Visit>
void JunctionDensity::for_each_corner(Coordinate point, Visit&& visit) const {
  const auto [x, y] = grid_.project(point);
  const double right = x - std::floor(x);
  const double up = y - std::floor(y);
  for (const int column : {0, 1}) {
    for (const int row : {0, 1}) {
      visit(EqualAreaGrid::cell_at({x + column, y + row}),
            (column == 1 ? right : 1 - right) * (row == 1 ? up : 1 - up));
    }
  }
}

JunctionDensity::JunctionDensity(const Dataset& dataset) : grid_(dataset, density_cell) {
  const RoadGraph& roads = dataset.roads();
  const double cell_km2 = std::pow(density_cell / 1_km, 2);
  for (const NodeId node : roads.leaving.ids()) {
    const auto links = roads.leaving[node];
    const auto is_town_street = [&](Heading away) {
      const RoadClass road_class = roads.any_edge(away.link()).road_class;
      return is_street(road_class) && importance(road_class) > importance(RoadClass::motorway);
    };
    if (std::ranges::count_if(links, is_town_street) < 3) continue;
    const auto shape = roads.shape(links.front().link());
    for_each_corner(links.front().backward() ? shape.back() : shape.front(),
                    [&](EqualAreaGrid::Cell cell, double weight) {
                      per_km2_[cell] += static_cast<float>(weight / cell_km2);
                    });
  }
}

double JunctionDensity::at(Coordinate point) const {
  double density = 0;
  for_each_corner(point, [&](EqualAreaGrid::Cell cell, double weight) {
    if (const auto found = per_km2_.find(cell); found != per_km2_.end())
      density += weight * found->second;
  });
  return density;
}

}  // namespace edsger::traffic
