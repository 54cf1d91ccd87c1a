#pragma once

#include "edsger/graph/records.hpp"
#include "preprocess/import/tags/tags.hpp"
#include "src/graph/gazetteer.hpp"

namespace edsger::preprocess {

/// Gathers places, named exits, house numbers and the towns that addresses name. The functions are
/// called in the order in which they stand.
class PlaceFinder {
 public:
  /// Takes any way. `locations` are those that the file gives with it.
  void add_way(const Tags& tags, std::span<const graph::OsmNodeId> nodes,
               std::span<const std::optional<graph::Coordinate>> locations);
  void end_ways();
  /// Takes any node.
  void add_node(graph::OsmNodeId node, graph::Coordinate location, const Tags& tags);
  graph::GazetteerBuilder finish();

 private:
  /// What the tags of one object say. Its fields are set if it has such a tag.
  struct Labels {
    struct Address {
      graph::PlaceText street;
      graph::PlaceText number;
    };
    std::optional<Address> address;
    std::optional<graph::PlaceText> postal_town;
    Id<graph::Place> place;
  };
  /// A way stands at the middle of the box round a few of its nodes.
  struct Outline {
    Labels labels;
    graph::Box box;
  };
  struct Corner {
    graph::OsmNodeId node;
    Id<Outline> outline;
  };

  std::optional<Labels> read_labels(const Tags& tags);
  void put(const Labels& labels, graph::Coordinate location);

  graph::GazetteerBuilder gazetteer_;
  IdVector<Id<graph::Place>, graph::Place> places_;  // without their locations
  IdVector<Id<Outline>, Outline> outlines_;
  std::vector<Corner> corners_;
};

}  // namespace edsger::preprocess
