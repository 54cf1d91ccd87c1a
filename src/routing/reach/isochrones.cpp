#include "src/routing/reach/isochrones.hpp"

#include <map>

#include "src/routing/reach/time_field.hpp"

namespace edsger::routing {
namespace {

/// As a route would, it moves off an island if it can.
Waypoint snap_point(const graph::Dataset& dataset, const Query& query, bool is_left) {
  const Location& location = query.locations.at(0);
  const auto needs = [&](bool on_a_network) {
    return Needs::of(query, is_left, !is_left, on_a_network);
  };
  const auto on_a_network = find_waypoint(dataset, location, needs(true));
  return on_a_network ? *on_a_network : snap_location(dataset, location, 0, needs(false));
}

/// Draws the area of each contour. One that is far shorter than the next has a finer raster.
void draw_areas(const graph::Dataset& dataset, const RouteTree& tree, graph::Coordinate point,
                std::map<Seconds, std::vector<Polygon>>& areas) {
  constexpr double sharing_a_raster = 4;  // the most by which its contours differ
  std::vector<Seconds> longest_of_each;
  std::for_each(areas.rbegin(), areas.rend(), [&](const auto& area) {
    if (longest_of_each.empty() || area.first * sharing_a_raster < longest_of_each.back())
      longest_of_each.push_back(area.first);
  });
  std::unique_ptr<TimeField> finer;
  TimeField::Cells finer_cells;
  auto area = areas.begin();
  for (; !longest_of_each.empty(); longest_of_each.pop_back()) {
    auto field = std::make_unique<TimeField>(dataset, tree, point, longest_of_each.back());
    TimeField::Cells cells;
    for (; area != areas.end() && area->first <= longest_of_each.back(); ++area) {
      cells = field->cells_within(area->first);
      if (finer) field->include(*finer, finer_cells, cells);
      area->second = field->raster().outline(cells);
    }
    finer = std::move(field);
    finer_cells = std::move(cells);
  }
}

}  // namespace

Isochrones IsochroneFinder::find(const traffic::Model& model, const traffic::Snapshot& snapshot,
                                 Query query, const IsochroneOptions& options) {
  const Seconds time_left = options.arrive_by ? *options.arrive_by - query.now : forever;
  std::map<Seconds, std::vector<Polygon>> areas;
  for (const Seconds contour : options.contours) areas.try_emplace(std::min(contour, time_left));
  const Seconds longest = areas.rbegin()->first;

  if (options.arrive_by) query.departs_in = time_left;  // the road must be open on arrival
  const Waypoint point = snap_point(model.dataset(), query, !options.arrive_by);
  if (options.arrive_by) query.departs_in = time_left - longest;
  const RouteTree tree =
      options.arrive_by
          ? inward_.run(model, snapshot, query, point, *options.arrive_by, options.confidence)
          : outward_.run(model, snapshot, query, point, longest, options.confidence);

  draw_areas(model.dataset(), tree, point.snap.location, areas);
  Isochrones found{point.snap};
  for (const Seconds contour : options.contours)
    found.areas.push_back(areas.at(std::min(contour, time_left)));
  return found;
}

}  // namespace edsger::routing
