#include "plugin/streets/clusters.hpp"

#include <map>

namespace edsger::plugin::streets {

std::vector<std::vector<std::size_t>> clusters_of(std::span<const Ends> things, Degrees cell_size) {
  std::multimap<GridCell, std::size_t> left;
  for (std::size_t i = 0; i < things.size(); ++i) {
    left.emplace(cell_of(things[i].first, cell_size), i);
    left.emplace(cell_of(things[i].second, cell_size), i);
  }
  std::vector<std::vector<std::size_t>> clusters;
  while (!left.empty()) {
    std::vector<std::size_t>& cluster = clusters.emplace_back();
    for (std::vector<GridCell> pending{left.begin()->first}; !pending.empty();) {
      const auto [x, y] = pending.back();
      pending.pop_back();
      for (int near = 0; near < 9; ++near) {
        while (const auto found = left.extract({x + near % 3 - 1, y + near / 3 - 1})) {
          cluster.push_back(found.mapped());
          for (const auto end : {things[found.mapped()].first, things[found.mapped()].second}) {
            const GridCell cell = cell_of(end, cell_size);
            if (pending.empty() || pending.back() != cell) pending.push_back(cell);
          }
        }
      }
    }
    std::ranges::sort(cluster);
    cluster.erase(std::unique(cluster.begin(), cluster.end()), cluster.end());
  }
  return clusters;
}

std::size_t most_central(std::span<const graph::Coordinate> points) {
  graph::Coordinate mean = points.front();
  for (double count = 0; const graph::Coordinate point : points)
    mean = interpolate(mean, point, 1 / ++count);
  const graph::Plane plane(mean);
  const auto from_mean = [&](graph::Coordinate point) { return plane.project(point).square(); };
  return static_cast<std::size_t>(std::ranges::min_element(points, {}, from_mean) - points.begin());
}

}  // namespace edsger::plugin::streets
