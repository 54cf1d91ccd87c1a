#pragma once

#include <array>

#include "edsger/traffic/snapshot.hpp"
#include "plugin/tiles/layer_writer.hpp"
#include "src/routing/search/cost_rules.hpp"

// What a tile shows. docs/http.md lists each layer's properties.

namespace edsger::plugin::tiles {

/// What a layer is drawn from. Links are found by the snapping index, so tiles keep no memory.
struct Scene {
  Tile tile;
  const graph::Dataset& dataset;
  const traffic::IncidentSet& incidents;
  Instant now;
  /// How fast each road is now.
  const routing::LiveRule& speeds;
};

/// From which zoom on a class of road is drawn.
unsigned least_zoom_of(graph::RoadClass road_class);

/// The roads that matter at this zoom, joined into long lines.
void write_roads(const Scene& scene, LayerWriter& layer);
/// The stretches that a reported incident slows now, and those that are measured to be slow.
void write_traffic(const Scene& scene, LayerWriter& layer);
/// The roads that matter at this zoom, by their typical or measured speed, without incidents.
void write_flow(const Scene& scene, LayerWriter& layer);
/// OSRM's two layers, which show the graph as the search sees it.
void write_speeds(const Scene& scene, LayerWriter& layer);
void write_turns(const Scene& scene, LayerWriter& layer);

struct Layer {
  std::string_view name;
  unsigned least_zoom;
  void (*write)(const Scene&, LayerWriter&);
};

inline constexpr auto all_layers = std::to_array<Layer>({{"roads", 0, write_roads},
                                                         {"traffic", 0, write_traffic},
                                                         {"speeds", 12, write_speeds},
                                                         {"turns", 15, write_turns},
                                                         {"flow", 0, write_flow}});

}  // namespace edsger::plugin::tiles
