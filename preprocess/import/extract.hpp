#pragma once

#include <array>
#include <string>
#include <vector>

#include "edsger/graph/dataset.hpp"
#include "preprocess/import/tags/speed_tag_sets.hpp"
#include "src/graph/details.hpp"
#include "src/graph/gazetteer.hpp"

// What the import keeps of an OSM file, with its tags already read.

namespace edsger::preprocess {

/// How a vehicle may use a way.
struct WayUse {
  struct Direction {
    Speed speed;               // zero if it may never be driven
    std::uint8_t flags = 0;    // of its edges
    bool is_private = false;   // and not only for destination traffic
    bool toll_varies = false;  // by time or vehicle, as its timetable says
    graph::TimetableId timetable{};
    graph::TimetableId speed_timetable{};
  };

  graph::RoadClass road_class;
  std::array<Direction, 2> directions;  // forward and backward
  Seconds duration{0};                  // of a whole crossing, for a ferry that has one tagged
  std::uint32_t flags = 0;              // of its record
  bool side_is_tagged = false;
};

struct NodeUse {
  bool blocks = false;
  bool restricted = false;  // a barrier that opens for destination traffic only
  bool is_private = false;  // or only for its owner's
  bool gate = false;
  bool turning_place = false;
  graph::TimetableId timetable{};
  graph::Control control{};
  std::array<bool, 2> faces{};  // whether the control is for forward and for backward traffic

  /// A sign takes no time in the graph, so it needs no node there.
  bool ends_link() const {
    return blocks || restricted || gate || turning_place || timetable != graph::TimetableId::none ||
           control == graph::Control::signal;
  }
};

struct OsmNode {
  graph::Coordinate location;
  bool present = false;  // in the file
  NodeUse use;
};

/// The position of a node in the extract.
using OsmNodeIndex = Id<struct OsmNodeTag>;

struct OsmWay {
  graph::Way record;
  WayUse use;
  std::size_t first_node;  // in Extract::way_nodes
  std::size_t node_count;
  SpeedTagSets::SetId speed_tags;
};

struct OsmRestriction {
  bool only = false;  // every other way on is banned, as opposed to this one
  bool u_turn = false;
  std::optional<Degrees> angle;    // that its name speaks of, to the right
  graph::TimetableId timetable{};  // closed while it binds; none if it always does
  std::vector<graph::OsmWayId> from;
  std::optional<graph::OsmNodeId> via_node;
  std::vector<graph::OsmWayId> via_ways;
  std::vector<graph::OsmWayId> to;
};

struct Extract {
  std::vector<OsmWay> ways;  // in order of id
  std::vector<OsmNodeIndex> way_nodes;
  IdVector<OsmNodeIndex, graph::OsmNodeId> node_ids;  // in order; only those of the ways
  IdVector<OsmNodeIndex, OsmNode> nodes;
  std::vector<OsmRestriction> restrictions;
  std::vector<char> text;  // signs, as in a dataset
  /// Only its side roads and manoeuvre rules, in any order.
  graph::DetailArrays<graph::Owned> details;
  graph::GazetteerBuilder gazetteer;
  std::vector<graph::CountryFinding> countries;

  std::span<const OsmNodeIndex> nodes_of(const OsmWay& way) const {
    return std::span(way_nodes).subspan(way.first_node, way.node_count);
  }
};

}  // namespace edsger::preprocess
