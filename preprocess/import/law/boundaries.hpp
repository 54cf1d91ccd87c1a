#pragma once

#include <map>
#include <vector>

#include "preprocess/import/law/area.hpp"
#include "preprocess/import/law/territory.hpp"
#include "preprocess/import/osm/osm_file.hpp"

namespace edsger::preprocess {

/// The boundaries of countries and regions in a file. Only one that is complete says what lies
/// inside, and an extract cuts most of them. The functions are called in the order in which they
/// stand.
class Boundaries {
 public:
  /// Takes every way of the file.
  void note_way(graph::OsmWayId id) { noted_[slot_of(id)] = true; }
  /// `is_whole` if the ways bound all of the territory, and not only a part of it.
  void add(const Territory& territory, bool is_whole, std::span<const OsmFile::Member> members);
  /// Whether any may be complete, and so worth a second look at the ways.
  bool want_ways() const;
  /// Takes any way. `locations` are those that the file gives with it.
  void add_way(graph::OsmWayId id, std::span<const graph::OsmNodeId> nodes,
               std::span<const std::optional<graph::Coordinate>> locations);
  void end_ways();
  /// Takes any node.
  void add_node(graph::OsmNodeId id, graph::Coordinate location);
  void end_nodes();

  /// A region counts before a country, and then a small area before a large one.
  std::optional<Territory> at(graph::Coordinate place) const;
  /// Whether all of the territory is known, so that no other place lies in it.
  bool encloses(const Territory& territory) const;

 private:
  struct Outline {
    Territory territory;
    bool is_whole;
    std::vector<graph::OsmWayId> ways;
    std::optional<Area> area;
  };
  using Node = std::pair<graph::OsmNodeId, std::optional<graph::Coordinate>>;

  std::size_t slot_of(graph::OsmWayId id) const {
    return static_cast<std::size_t>(id) % noted_.size();
  }
  bool is_closed(const Outline& outline) const;
  std::optional<graph::Coordinate>* location_of(graph::OsmNodeId id);
  std::optional<Area> area_of(const Outline& outline);

  /// A way whose slot is not set is not in the file.
  std::vector<bool> noted_ = std::vector<bool>(1 << 20);
  std::vector<Outline> outlines_;
  std::map<graph::OsmWayId, std::vector<graph::OsmNodeId>> ways_;  // empty until they are read
  std::vector<Node> located_on_ways_;
  std::vector<Node> nodes_;  // in order of id
};

}  // namespace edsger::preprocess
