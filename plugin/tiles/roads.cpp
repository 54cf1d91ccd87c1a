#include <map>

#include "plugin/tiles/joiner.hpp"
#include "plugin/tiles/layers.hpp"

namespace edsger::plugin::tiles {
namespace {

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
