#pragma once

#include <algorithm>

#include "edsger/graph/road_graph.hpp"

namespace edsger::graph {

/// One of a link's points.
struct LinkPoint {
  /// From its position among all the points of the roads.
  static LinkPoint at(const RoadGraph& roads, std::size_t point) {
    const auto link = std::ranges::upper_bound(roads.links, point, {}, &Link::first_point) - 1;
    return {LinkId(static_cast<std::size_t>(link - roads.links.begin())),
            point - link->first_point};
  }

  LinkId link;
  std::size_t index;
};

/// How far along a heading the point of its link with that index lies.
inline Metres offset_of(const RoadGraph& roads, Heading heading, std::size_t index) {
  const auto shape = roads.shape(heading.link());
  const Metres length = roads.length(heading.link());
  const Metres forward =
      index + 1 == shape.size() ? length : std::min(length, length_of(shape.first(index + 1)));
  return heading.backward() ? length - forward : forward;
}

}  // namespace edsger::graph
