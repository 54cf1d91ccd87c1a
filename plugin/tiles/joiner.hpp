#pragma once

#include <unordered_set>
#include <vector>

#include "edsger/graph/road_graph.hpp"

namespace edsger::plugin::tiles {

/// Joins links end to end. Most are shorter than a pixel, and only a long line can be simplified.
class Joiner {
 public:
  Joiner(const graph::RoadGraph& roads, std::span<const graph::LinkId> links)
      : roads_(roads), left_(links.begin(), links.end()) {}

  /// The line through a link, in a direction that may be driven. Empty if another line has it.
  std::vector<graph::Coordinate> take_line(graph::LinkId link) {
    if (left_.erase(link) == 0) return {};
    const graph::Heading first(link, !roads_.edge_of({link, false}).valid());
    std::vector<graph::Heading> run{first.reversed()};
    extend(run, true);
    std::ranges::reverse(run);
    for (graph::Heading& heading : run) heading = heading.reversed();
    extend(run, false);

    std::vector<graph::Coordinate> line;
    for (const graph::Heading heading : run) {
      roads_.append_shape({heading, 0_m, roads_.length(heading.link())}, line);
    }
    return line;
  }

 private:
  void extend(std::vector<graph::Heading>& run, bool against_traffic) {
    const auto continues = [&](graph::Heading next) {
      return roads_.edge_of(against_traffic ? next.reversed() : next).valid() &&
             left_.contains(next.link());
    };
    while (true) {
      const auto ways_on = roads_.leaving[roads_.head(run.back())];
      const auto next = std::ranges::find_if(ways_on, continues);
      if (next == ways_on.end()) return;
      left_.erase(next->link());
      run.push_back(*next);
    }
  }

  const graph::RoadGraph& roads_;
  std::unordered_set<graph::LinkId> left_;
};

}  // namespace edsger::plugin::tiles
