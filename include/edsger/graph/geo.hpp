#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "edsger/base/units.hpp"

namespace edsger::graph {

/// WGS 84, in OSM's fixed point of 1e-7 degrees.
struct Coordinate {
  static constexpr double per_degree = 1e7;

  std::int32_t x = 0;
  std::int32_t y = 0;

  /// Empty outside ±180° of longitude and ±90° of latitude.
  static std::optional<Coordinate> from_degrees(double lon, double lat);
  /// Reads "LON,LAT".
  static std::optional<Coordinate> parse(std::string_view text);

  double lon() const { return x / per_degree; }
  double lat() const { return y / per_degree; }
  bool operator==(const Coordinate&) const = default;
};

/// Empty until something is added.
struct Box {
  Coordinate min{INT32_MAX, INT32_MAX};
  Coordinate max{INT32_MIN, INT32_MIN};

  void add(Coordinate point);
  void add(const Box& box);
  Coordinate nearest_to(Coordinate point) const {
    return {std::clamp(point.x, min.x, max.x), std::clamp(point.y, min.y, max.y)};
  }
};

/// A flat map in metres about one point, good to 0.1% within tens of kilometres of it.
class Plane {
 public:
  struct Point {
    double east;
    double north;

    double square() const { return east * east + north * north; }
    Metres length() const { return Metres(std::sqrt(square())); }
    /// From the origin, from 0° to 360°.
    Degrees bearing() const;
  };
  /// The point of a segment that is nearest to the origin.
  struct Foot {
    double share;   // of the way along the segment
    double square;  // of its distance, in m²
  };

  explicit Plane(Coordinate origin);

  Point project(Coordinate point) const {
    return {(static_cast<double>(point.x) - origin_.x) * metres_per_x_,
            (static_cast<double>(point.y) - origin_.y) * metres_per_y_};
  }
  static Foot foot(Point from, Point to) {
    const Point along{to.east - from.east, to.north - from.north};
    const double dot = -(from.east * along.east + from.north * along.north);
    const double share = dot <= 0 ? 0 : std::min(1.0, dot / along.square());
    return {share,
            Point{from.east + share * along.east, from.north + share * along.north}.square()};
  }

 private:
  Coordinate origin_;
  double metres_per_x_;
  double metres_per_y_;
};

/// On the WGS 84 ellipsoid, for points as near as those of a road.
Metres distance(Coordinate a, Coordinate b);
Metres length_of(std::span<const Coordinate> line);
Coordinate interpolate(Coordinate from, Coordinate to, double share);

/// From 0° to 360°.
Degrees bearing(Coordinate from, Coordinate to);
/// The turn from one bearing to another: -180° (left) to 180° (right).
Degrees turn_angle(Degrees from, Degrees to);
inline Degrees angle_between(Degrees a, Degrees b) {
  return Degrees(std::abs(turn_angle(a, b).count()));
}

/// Douglas-Peucker: keeps the ends, and enough points to stay within `tolerance` of the line.
std::vector<Coordinate> simplify(std::span<const Coordinate> line, Metres tolerance);

}  // namespace edsger::graph
