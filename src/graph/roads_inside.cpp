#include <cmath>

#include "edsger/graph/segments.hpp"
#include "src/base/cancellation_point.hpp"

namespace edsger::graph {
namespace {

/// Sets `shares` to where the ring crosses a line, as shares of the way from `a` to `b`, whether or
/// not between them. An odd number beyond a point puts that point inside.
void find_crossings(std::span<const Coordinate> ring, Coordinate a, Coordinate b,
                    std::vector<double>& shares) {
  const double east = static_cast<double>(b.x) - a.x;
  const double north = static_cast<double>(b.y) - a.y;
  const auto side = [&](Coordinate p) {
    return east * (static_cast<double>(p.y) - a.y) - north * (static_cast<double>(p.x) - a.x);
  };
  const auto share = [&](Coordinate p) {
    return (east * (static_cast<double>(p.x) - a.x) + north * (static_cast<double>(p.y) - a.y)) /
           (east * east + north * north);
  };
  shares.clear();
  Coordinate before = ring.back();
  double side_before = side(before);
  for (const Coordinate corner : ring) {
    const double side_now = side(corner);
    if ((side_before > 0) != (side_now > 0)) {
      shares.push_back(
          std::lerp(share(before), share(corner), side_before / (side_before - side_now)));
    }
    before = corner;
    side_before = side_now;
  }
  std::ranges::sort(shares);
}

}  // namespace

std::vector<Stretch> roads_inside(const Dataset& dataset, std::span<const Coordinate> ring) {
  const RoadGraph& roads = dataset.roads();
  Box box;
  for (const Coordinate corner : ring) box.add(corner);
  std::vector<Stretch> inside;
  std::vector<double> shares;
  dataset.snap_index().for_each_link_in(box, [&](LinkId link) {
    const auto shape = roads.shape(link);
    Stretch part{Heading(link, false), Metres(infinity), 0_m};
    Metres start;
    for (std::size_t i = 1; i < shape.size(); ++i) {
      cancellation_point();
      const Metres length = distance(shape[i - 1], shape[i]);
      find_crossings(ring, shape[i - 1], shape[i], shares);
      for (std::size_t j = 1; j < shares.size(); j += 2) {
        if (shares[j - 1] >= 1 || shares[j] <= 0) continue;
        part.from = std::min(part.from, start + length * std::max(shares[j - 1], 0.0));
        // The stored length is rounded, and the end of the link must count as inside.
        part.to = shares[j] >= 1 && i + 1 == shape.size()
                      ? roads.length(link)
                      : start + length * std::min(shares[j], 1.0);
      }
      start += length;
    }
    if (part.from < part.to) inside.push_back(part);
  });
  return inside;
}

}  // namespace edsger::graph
