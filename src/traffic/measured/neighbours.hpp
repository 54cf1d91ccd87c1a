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

/// One for each stretch. They are in order of their headings, then in driving order, and do not
/// overlap.
std::vector<ChainLink> link_stretches(const graph::RoadGraph& roads,
                                      std::span<const graph::Stretch> stretches);

/// Means over the road round each link, with weights that fall exponentially with the distance.
/// They do not depend on how the road was cut into links, and take linear time.
class Neighbours {
 public:
  Neighbours(std::span<const ChainLink> links, const Fading& fading);

  /// For each link, the mean along it. The deviations are 0 on all other road.
  std::vector<Surroundings> around(std::span<const Deviation> deviations) const;

 private:
  /// What a link makes of the road that lies one way from it, for one reach.
  struct Decays {
    /// The share of its mean that comes from beyond its end.
    float into_mean;
    /// What is left of a weight after its length, and after the gap that follows it.
    float across;
    float over_gap;
  };
  struct Visit {
    ChainLink::LinkId link;
    ChainLink::LinkId next;
    Decays near;
    Decays far;
  };

  /// Each link comes after the one that follows it, unless they form a ring.
  static std::vector<Visit> visits_along(std::span<const ChainLink> links, Metres reach);

  std::vector<Visit> ahead_;
  std::vector<Visit> behind_;
  float share_behind_;
};

}  // namespace edsger::traffic
