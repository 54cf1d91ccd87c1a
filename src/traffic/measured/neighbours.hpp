#pragma once

#include "edsger/graph/road_graph.hpp"
#include "src/traffic/measured/fading.hpp"

namespace edsger::traffic {

/// The heading on which a road goes on after this one, or from which it comes. It keeps to the same
/// class and number, goes as straight as it can, and never passes between a slip road and a main
/// one. Empty where the road ends.
std::optional<graph::Heading> road_after(const graph::RoadGraph& roads, graph::Heading heading);
std::optional<graph::Heading> road_before(const graph::RoadGraph& roads, graph::Heading heading);

/// One of some lengths of road, each of which may lead to another.
struct ChainLink {
  using LinkId = Id<ChainLink>;

  Metres length;
  /// Invalid if none follows.
  LinkId next;
  /// The road between the two.
  Metres gap;
};

/// For each link, the mean of a value over the road round its middle, with weights that fall
/// exponentially with the distance. The value is 0 on all other road. So the result does not depend
/// on how the road was cut into links. It takes linear time.
std::vector<float> mean_of_neighbours(std::span<const ChainLink> links,
                                      std::span<const float> values, const Fading& fading);

}  // namespace edsger::traffic
