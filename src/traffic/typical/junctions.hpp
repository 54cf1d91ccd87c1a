#pragma once

#include <unordered_map>

#include "src/traffic/typical/typical_speeds.hpp"

// What the map alone says about how slow a road may be.

namespace edsger::traffic {

/// A projection in which areas are true, for counting things in cells.
class EqualAreaGrid {
 public:
  using Cell = std::uint64_t;
  /// In cells, from the grid's origin.
  struct Point {
    double x;
    double y;
  };

  /// About the middle of a dataset.
  EqualAreaGrid(const graph::Dataset& dataset, Metres cell_size);
  EqualAreaGrid(double meridian, Metres cell_size);

  double meridian() const { return meridian_; }

  Point project(graph::Coordinate point) const;
  static Cell cell_at(Point point) {
    const auto index = [](double position) {
      return static_cast<std::uint32_t>(static_cast<std::int64_t>(std::floor(position)));
    };
    return Cell{index(point.x)} << 32 | index(point.y);
  }
  Cell cell_of(graph::Coordinate point) const { return cell_at(project(point)); }

 private:
  double meridian_;
  double cells_per_degree_;
};

/// The junctions of a map. A compact dataset has lost most of them, so it keeps what those of the
/// full map said of its own roads.
class Junctions {
 public:
  /// The blocks that a compact dataset has for that.
  struct Kept {
    struct Cell {
      EqualAreaGrid::Cell cell;
      double per_km2;
    };
    /// They refer to the members.
    std::vector<graph::Block> blocks() const;

    std::array<double, 1> meridian;
    std::vector<Cell> cells;
    std::vector<JunctionKind> kinds;  // by turn
  };

  /// The dataset must outlive it.
  explicit Junctions(const graph::Dataset& dataset);

  /// What a vehicle meets that makes one of the dataset's turns from an edge.
  JunctionKind kind(graph::EdgeId from, const graph::Turn& turn) const;
  /// Junctions in a square kilometre, smoothed over about a kilometre. It does not depend on how
  /// OSM cut the roads, since a cut is no junction.
  double density(graph::Coordinate point) const;
  /// For a part of the map, whose edges were `original` ones.
  Kept keep_for(const graph::RoadGraph& part, std::span<const graph::EdgeId> original) const;

 private:
  /// Calls `visit(cell, weight)` for the four cells round a point, with bilinear weights.
  template <class Visit>
  void for_each_corner(graph::Coordinate point, Visit&& visit) const;
  void count_junctions();

  const graph::Dataset& dataset_;
  EqualAreaGrid grid_;
  std::unordered_map<EqualAreaGrid::Cell, double> per_km2_;
  std::span<const JunctionKind> kept_kinds_;  // empty but in a compact dataset
};

/// Calls `visit(point, direction, share)` at even distances of at most `spacing` along each segment
/// of a line. A direction is a unit vector. The shares are of its length, and add up to 1.
template <class Visit>
void for_each_sample(std::span<const graph::Coordinate> line, Metres spacing, Visit&& visit) {
  const graph::Plane plane(line.front());
  const auto offset = [&](std::size_t i) {
    const auto from = plane.project(line[i - 1]);
    const auto to = plane.project(line[i]);
    return graph::Plane::Point{to.east - from.east, to.north - from.north};
  };
  Metres total;
  for (std::size_t i = 1; i < line.size(); ++i) total += offset(i).length();
  if (total == 0_m) return visit(line.front(), graph::Plane::Point{0, 0}, 1.0);
  for (std::size_t i = 1; i < line.size(); ++i) {
    const auto along = offset(i);
    const Metres length = along.length();
    const double count = std::ceil(length / spacing);
    for (int sample = 0; sample < count; ++sample) {
      visit(graph::interpolate(line[i - 1], line[i], (sample + 0.5) / count),
            graph::Plane::Point{along.east / length.count(), along.north / length.count()},
            length / total / count);
    }
  }
}

}  // namespace edsger::traffic
