#pragma once

#include "edsger/graph/dataset.hpp"

namespace edsger::graph {

/// The place at an offset of a heading, as the snap of a point that lies there.
inline Snap snap_at(const RoadGraph& roads, Heading heading, Metres offset) {
  const LinkId link = heading.link();
  const Metres forward = heading.backward() ? roads.length(link) - offset : offset;
  std::vector<Coordinate> line{roads.shape(link).front()};
  roads.append_shape({Heading(link, false), 0_m, forward}, line);
  return {.link = link, .offset = forward, .location = line.back(), .point = line.back()};
}

}  // namespace edsger::graph
