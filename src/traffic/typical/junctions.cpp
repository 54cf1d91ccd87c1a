#include "src/traffic/typical/junctions.hpp"

#include <map>
#include <numbers>

#include "src/graph/details.hpp"

namespace edsger::traffic {

using namespace graph;

namespace {

/// The kernel spans two cells, and the look-up two more.
constexpr Metres density_cell = 600_m;

constexpr std::string_view meridian_block = "town.meridian";
constexpr std::string_view cells_block = "town.cells";
constexpr std::string_view kinds_block = "town.junctions";

/// Lower is more important. A slip road ranks with its road, and all minor streets rank alike.
int importance(RoadClass road_class) {
  return static_cast<int>(std::min(road_class, RoadClass::unclassified)) / 2;
}

/// Driveways and tracks hold nobody up.
bool is_street(RoadClass road_class) {
  return road_class != RoadClass::service && road_class < RoadClass::track;
}

}  // namespace

JunctionKind Junctions::kind(EdgeId from, const Turn& turn) const {
  const RoadGraph& roads = dataset_.roads();
  if (!kept_kinds_.empty())
    return kept_kinds_[static_cast<std::size_t>(&turn - roads.turns.values.data())];
  const Edge& before = roads.edges[from];
  const Edge& after = roads.edges[turn.to];
  if (std::min(before.road_class, after.road_class) == RoadClass::motorway)
    return JunctionKind::none;

  const Control control = dataset_.details().control_at_end(before.heading);
  if (control != Control::none)
    return control == Control::signal ? JunctionKind::signals : JunctionKind::give_way;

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

/// The meridian is a whole degree, so that two imports of a map agree on it.
EqualAreaGrid::EqualAreaGrid(const Dataset& dataset, Metres cell_size)
    : EqualAreaGrid(std::round((dataset.snap_index().bounds().min.lon() +
                                dataset.snap_index().bounds().max.lon()) /
                               2),
                    cell_size) {}

EqualAreaGrid::EqualAreaGrid(double meridian, Metres cell_size)
    : meridian_(meridian), cells_per_degree_(111'195_m / cell_size) {}

/// This is the sinusoidal projection.
EqualAreaGrid::Point EqualAreaGrid::project(Coordinate point) const {
  const double parallel = std::cos(point.lat() * std::numbers::pi / 180);
  return {(point.lon() - meridian_) * parallel * cells_per_degree_,
          point.lat() * cells_per_degree_};
}

template <class Visit>
void Junctions::for_each_corner(Coordinate point, Visit&& visit) const {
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

Junctions::Junctions(const Dataset& dataset) : dataset_(dataset), grid_(dataset, density_cell) {
  const BlockFile& file = dataset.file();
  if (!file.has(kinds_block)) {
    count_junctions();
    return;
  }
  kept_kinds_ = file.array<JunctionKind>(kinds_block);
  const auto meridian = file.array<double>(meridian_block);
  if (meridian.size() != 1 || kept_kinds_.size() != dataset.roads().turns.values.size())
    file.fail_as_damaged("its junctions do not fit its roads");
  grid_ = {meridian.front(), density_cell};
  for (const auto& [cell, per_km2] : file.array<Kept::Cell>(cells_block)) per_km2_[cell] = per_km2;
}

void Junctions::count_junctions() {
  const RoadGraph& roads = dataset_.roads();
  const double cell_km2 = std::pow(density_cell / 1_km, 2);
  for (const NodeId node : roads.leaving.ids()) {
    const auto links = roads.leaving[node];
    const auto is_town_street = [&](Heading away) {
      const RoadClass road_class = roads.any_edge(away.link()).road_class;
      return is_street(road_class) && importance(road_class) > importance(RoadClass::motorway);
    };
    if (std::ranges::count_if(links, is_town_street) < 3) continue;
    const auto shape = roads.shape(links.front().link());
    for_each_corner(
        links.front().backward() ? shape.back() : shape.front(),
        [&](EqualAreaGrid::Cell cell, double weight) { per_km2_[cell] += weight / cell_km2; });
  }
}

double Junctions::density(Coordinate point) const {
  double density = 0;
  for_each_corner(point, [&](EqualAreaGrid::Cell cell, double weight) {
    if (const auto found = per_km2_.find(cell); found != per_km2_.end())
      density += weight * found->second;
  });
  return density;
}

Junctions::Kept Junctions::keep_for(const RoadGraph& part, std::span<const EdgeId> original) const {
  Kept kept{{grid_.meridian()}};
  for (const EdgeId from : part.edges.ids()) {
    const auto turns = dataset_.roads().turns[original[from.index()]];
    for (const Turn& turn : part.turns[from]) {
      const auto same = std::ranges::find(turns, original[turn.to.index()], &Turn::to);
      kept.kinds.push_back(same == turns.end() ? JunctionKind::none
                                               : kind(original[from.index()], *same));
    }
  }
  // These are the cells round any point within half a cell of one of the samples.
  std::map<EqualAreaGrid::Cell, double> near;
  for (const LinkId link : part.links.ids()) {
    for_each_sample(
        part.shape(link), density_cell / 2,
        [&](Coordinate point, auto /*direction*/, double /*share*/) {
          const auto [x, y] = grid_.project(point);
          for (const double column : {x - 0.5, x + 0.5, x + 1.5}) {
            for (const double row : {y - 0.5, y + 0.5, y + 1.5}) {
              if (const auto found = per_km2_.find(EqualAreaGrid::cell_at({column, row}));
                  found != per_km2_.end())
                near.insert(*found);
            }
          }
        });
  }
  for (const auto& [cell, per_km2] : near) kept.cells.push_back({cell, per_km2});
  return kept;
}

std::vector<Block> Junctions::Kept::blocks() const {
  return {{meridian_block, std::as_bytes(std::span(meridian))},
          {cells_block, std::as_bytes(std::span(cells))},
          {kinds_block, std::as_bytes(std::span(kinds))}};
}

}  // namespace edsger::traffic
