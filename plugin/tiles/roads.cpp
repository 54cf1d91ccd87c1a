#include <map>
#include <unordered_set>

#include "plugin/tiles/layers.hpp"

namespace edsger::plugin::tiles {
namespace {

using graph::Heading;
using graph::LinkId;
using graph::RoadClass;
using graph::RoadGraph;

constexpr unsigned least_zoom_of_names = 11;

/// Links that look the same are one feature.
struct Look {
  RoadClass road_class;
  std::string_view name;
  std::string_view ref;
  bool oneway;

  auto operator<=>(const Look&) const = default;
};

/// Joins links end to end. Most are shorter than a pixel, and only a long line can be simplified.
class Joiner {
 public:
  Joiner(const RoadGraph& roads, std::span<const LinkId> links)
      : roads_(roads), left_(links.begin(), links.end()) {}

  /// The line through a link, in a direction that may be driven. Empty if another line has it.
  std::vector<graph::Coordinate> take_line(LinkId link) {
    if (left_.erase(link) == 0) return {};
    const Heading first(link, !roads_.edge_of({link, false}).valid());
    std::vector<Heading> run{first.reversed()};
    extend(run, true);
    std::ranges::reverse(run);
    for (Heading& heading : run) heading = heading.reversed();
    extend(run, false);

    std::vector<graph::Coordinate> line;
    for (const Heading heading : run) {
      roads_.append_shape({heading, 0_m, roads_.length(heading.link())}, line);
    }
    return line;
  }

 private:
  void extend(std::vector<Heading>& run, bool against_traffic) {
    const auto continues = [&](Heading next) {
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

  const RoadGraph& roads_;
  std::unordered_set<LinkId> left_;
};

}  // namespace

unsigned least_zoom_of(RoadClass road_class) {
  switch (road_class) {
    case RoadClass::motorway:
      return 0;
    case RoadClass::trunk:
      return 5;
    case RoadClass::motorway_link:
    case RoadClass::trunk_link:
    case RoadClass::primary:
    case RoadClass::ferry:
      return 7;
    case RoadClass::secondary:
      return 8;
    case RoadClass::tertiary:
      return 9;
    case RoadClass::service:
    case RoadClass::track:
      return 13;
    default:
      return 11;
  }
}

void write_roads(const Scene& scene, LayerWriter& layer) {
  const RoadGraph& roads = scene.dataset.roads();
  const unsigned zoom = scene.tile.zoom();
  std::map<Look, std::vector<LinkId>, std::greater<>> alike;  // major roads last, to lie on top
  scene.dataset.snap_index().for_each_link_in(scene.tile.box(), [&](LinkId link) {
    const RoadClass road_class = roads.any_edge(link).road_class;
    if (zoom < least_zoom_of(road_class)) return;
    const auto [forward, backward] = roads.links[link].edges;
    const Look look{road_class, zoom < least_zoom_of_names ? "" : roads.name(link), roads.ref(link),
                    forward.valid() != backward.valid()};
    alike[look].push_back(link);
  });

  for (const auto& [look, links] : alike) {
    Joiner joiner(roads, links);
    std::vector<Line> lines;
    for (const LinkId link : links) scene.tile.draw(joiner.take_line(link), lines);
    const auto class_index = static_cast<std::size_t>(look.road_class);
    layer.add(lines, {{"class", graph::road_class_names.at(class_index)},
                      {"name", look.name},
                      {"ref", look.ref},
                      {"oneway", look.oneway}});
  }
}

}  // namespace edsger::plugin::tiles
