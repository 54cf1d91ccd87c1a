#pragma once

#include "preprocess/calibrate/detectors/speed_history.hpp"
#include "src/traffic/measured/neighbours.hpp"

namespace edsger::preprocess {

/// The roads of a history's sites, linked in driving order as a server links its measurements.
class SiteRoads {
 public:
  /// A stretch for which one site stands.
  struct Part {
    graph::Stretch stretch;
    std::size_t site;
    /// At the site's free-flow speed.
    Seconds free_flow;
  };

  SiteRoads(const graph::RoadGraph& roads, const SpeedHistory& history);

  /// By heading, and then in driving order. Where sites overlap, the one that starts first holds.
  std::span<const Part> parts() const { return parts_; }
  std::span<const Part> on(graph::Heading heading) const;
  /// Trips across the network keep to motorways, trunk roads and measured roads.
  bool takes_trips(const graph::Edge& edge) const {
    return edge.road_class <= graph::RoadClass::trunk_link || !on(edge.heading).empty();
  }
  /// One for each part.
  std::span<const traffic::ChainLink> links() const { return links_; }

  /// The mean along each site's road, given each site's deviation.
  std::vector<traffic::Surroundings> surroundings(
      const traffic::Neighbours& neighbours, std::span<const traffic::Deviation> of_sites) const;

 private:
  std::vector<Part> parts_;
  std::vector<traffic::ChainLink> links_;
  /// By site.
  std::vector<Metres> lengths_;
};

}  // namespace edsger::preprocess
