#include "src/routing/reach/time_field.hpp"

#include "src/base/cancellation_point.hpp"
#include "src/graph/underground.hpp"

namespace edsger::routing {
namespace {

/// A place that is further from every road is not reached, which makes holes of lakes and forests.
constexpr Metres off_road_reach = 400_m;

constexpr int distance_shift = 22;  // a raster has fewer cells than these bits count
constexpr std::uint32_t index_mask = (1U << distance_shift) - 1;
constexpr std::uint32_t no_road = 1000U << distance_shift;
/// The steps of the chamfer distance to the next cell, and to the one across a corner.
constexpr std::uint32_t straight_step = 12U << distance_shift;
constexpr std::uint32_t diagonal_step = 17U << distance_shift;

/// The part of a node that lies within a time. Some of it does.
graph::Stretch part_within(const RouteTree::Node& node, Seconds time) {
  const auto limit = static_cast<float>(time.count());
  const auto end_at = [&](float offset_m, float seconds) {
    if (seconds <= limit) return Metres(offset_m);
    return Metres(
        std::lerp(node.from_m, node.to_m, (limit - node.from_s) / (node.to_s - node.from_s)));
  };
  return {node.heading, end_at(node.from_m, node.from_s), end_at(node.to_m, node.to_s)};
}

Raster raster_over(const graph::RoadGraph& roads, const RouteTree& tree, graph::Coordinate origin,
                   Seconds longest) {
  constexpr double cells = 5e5;  // about as much work as the search in a city
  constexpr Metres finest = 10_m;
  graph::Box box;
  box.add(origin);
  std::vector<bool> reached(roads.links.size());
  std::vector<graph::Coordinate> line;
  for (const RouteTree::Node& node : tree.nodes) {
    if (std::min(node.from_s, node.to_s) > longest.count()) continue;
    // A short link counts whole, which is quicker.
    if (roads.length(node.heading.link()) < 1_km) {
      reached[node.heading.link().index()] = true;
      continue;
    }
    line.clear();
    roads.append_shape(part_within(node, longest), line);
    for (const graph::Coordinate point : line) box.add(point);
  }
  for (const graph::LinkId link : roads.links.ids()) {
    if (!reached[link.index()]) continue;
    for (const graph::Coordinate point : roads.shape(link)) box.add(point);
  }
  const graph::Plane plane(interpolate(box.min, box.max, 0.5));
  const graph::Plane::Point half = plane.project(box.max);
  const double area =
      4 * (half.east + off_road_reach.count()) * (half.north + off_road_reach.count());
  return {box, off_road_reach, std::max(finest, Metres(std::sqrt(area / cells)))};
}

}  // namespace

TimeField::TimeField(const graph::Dataset& dataset, const RouteTree& tree, graph::Coordinate origin,
                     Seconds longest)
    : tree_(tree),
      raster_(raster_over(dataset.roads(), tree, origin, longest)),
      origin_(raster_.project(origin)),
      road_points_{{}},
      cells_(raster_.size(), no_road) {
  const graph::RoadGraph& roads = dataset.roads();
  const auto by_link =
      graph::Lists<graph::LinkId, RouteTree::NodeId>::group(roads.links.size(), [&](auto add) {
        for (const auto id : tree.nodes.ids()) add(tree.nodes[id].heading.link(), id);
      });
  dataset.snap_index().for_each_link_in(raster_.box(), [&](graph::LinkId link) {
    cancellation_point(link.index());
    // No place snaps to a ferry's line or into a tunnel.
    if (roads.any_edge(link).road_class != graph::RoadClass::ferry && !is_underground(roads, link))
      draw_link(roads, link);
  });
  for (RoadPoint& point : std::span(road_points_).subspan(1)) {
    find_time(point, roads.length(point.link), by_link[point.link]);
  }
  fill_between_roads();
}

void TimeField::find_time(RoadPoint& point, Metres length,
                          std::span<const RouteTree::NodeId> nodes) const {
  const auto end = static_cast<float>(length.count());
  const float forward = std::min(point.offset_m, end);
  for (const RouteTree::NodeId id : nodes) {
    const RouteTree::Node& node = tree_.nodes[id];
    const float offset = node.heading.backward() ? end - forward : forward;
    if (offset < node.from_m || offset > node.to_m) continue;
    const float share = (offset - node.from_m) / std::max(node.to_m - node.from_m, 1e-3F);
    const float seconds = node.from_s + share * (node.to_s - node.from_s);
    if (seconds < point.seconds) point.seconds = seconds;
  }
}

void TimeField::draw_link(const graph::RoadGraph& roads, graph::LinkId link) {
  const auto shape = roads.shape(link);
  Raster::Point from = raster_.project(shape.front());
  double passed = 0;  // cells
  for (const graph::Coordinate next : shape.subspan(1)) {
    const Raster::Point to = raster_.project(next);
    const double cells = graph::Plane::Point{to.x - from.x, to.y - from.y}.length().count();
    const int steps = 1 + static_cast<int>(1.5 * cells);
    for (int step = 0; step < steps; ++step) {
      const double share = (step + 0.5) / steps;
      draw({from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)}, link,
           (passed + share * cells) * raster_.cell().count());
    }
    passed += cells;
    from = to;
  }
}

void TimeField::draw(Raster::Point point, graph::LinkId link, double offset_m) {
  if (point.x < 1 || point.y < 1 || point.x >= raster_.width() - 1 ||
      point.y >= raster_.height() - 1) {
    return;
  }
  const auto x = static_cast<int>(point.x);
  const auto y = static_cast<int>(point.y);
  // Within a cell only the order of the distances matters. The ranks stay below a straight step.
  const double square = graph::Plane::Point{point.x - x - 0.5, point.y - y - 0.5}.square();
  const std::uint32_t rank = static_cast<std::uint32_t>(22 * square) << distance_shift;
  const RoadPoint value{link, static_cast<float>(offset_m)};
  std::uint32_t& cell = cells_[static_cast<std::size_t>(y) * raster_.width() + x];
  if (cell == no_road) {
    cell = rank | static_cast<std::uint32_t>(road_points_.size());
    road_points_.push_back(value);
  } else if (rank < (cell & ~index_mask)) {
    cell = rank | (cell & index_mask);
    road_points_[cell & index_mask] = value;
  }
}

/// A chamfer distance transform: one pass from the south-west, and one back.
void TimeField::fill_between_roads() {
  const std::ptrdiff_t width = raster_.width();
  for (const std::ptrdiff_t way : {1, -1}) {
    for (std::ptrdiff_t i = 1; i + 1 < raster_.height(); ++i) {
      std::uint32_t* row = &cells_[(way > 0 ? i : raster_.height() - 1 - i) * width];
      const std::uint32_t* before = row - way * width;
      for (std::ptrdiff_t x = 1; x + 1 < width; ++x) {
        const std::uint32_t across = std::min(before[x - 1], before[x + 1]) + diagonal_step;
        row[x] = std::min(row[x], std::min(across, before[x] + straight_step));
      }
      for (std::ptrdiff_t x = way > 0 ? 1 : width - 2; x > 0 && x + 1 < width; x += way) {
        row[x] = std::min(row[x], row[x - way] + straight_step);
      }
    }
  }
}

TimeField::Cells TimeField::cells_within(Seconds contour) const {
  std::vector<std::uint8_t> in_time;
  in_time.reserve(road_points_.size());
  for (const RoadPoint& point : road_points_) {
    in_time.push_back(point.seconds <= contour.count() ? 1 : 0);
  }
  const auto too_far =
      static_cast<std::uint32_t>(std::max(2.0, off_road_reach / raster_.cell())) * straight_step;
  Cells inside(cells_.size());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    inside[i] = cells_[i] < too_far ? in_time[cells_[i] & index_mask] : 0;
  }
  mark_around(origin_, 0, inside);
  return inside;
}

void TimeField::include(const TimeField& finer, const Cells& its_cells, Cells& cells) const {
  const Raster& fine = finer.raster_;
  // The two rasters differ by a scale and a shift.
  const Raster::Point low = raster_.project(fine.box().min);
  const Raster::Point high = raster_.project(fine.box().max);
  // An outline passes within one of its cells of their centres.
  const double reach = fine.cell() / raster_.cell();
  for (int y = 0; y < fine.height(); ++y) {
    for (int x = 0; x < fine.width(); ++x) {
      if (its_cells[static_cast<std::size_t>(y) * fine.width() + x] == 0) continue;
      const Raster::Point centre{std::lerp(low.x, high.x, (x + 0.5) / fine.width()),
                                 std::lerp(low.y, high.y, (y + 0.5) / fine.height())};
      mark_around(centre, reach, cells);
    }
  }
}

void TimeField::mark_around(Raster::Point point, double reach, Cells& cells) const {
  const auto within = [](double position, int size) {
    return std::clamp(static_cast<int>(position), 1, size - 2);
  };
  const double half = reach + 0.5;
  const int last_x = within(point.x + half, raster_.width());
  const int last_y = within(point.y + half, raster_.height());
  for (int y = within(point.y - half, raster_.height()); y <= last_y; ++y) {
    for (int x = within(point.x - half, raster_.width()); x <= last_x; ++x)
      cells[static_cast<std::size_t>(y) * raster_.width() + x] = 1;
  }
}

}  // namespace edsger::routing
