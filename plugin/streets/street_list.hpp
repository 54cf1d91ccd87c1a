#pragma once

#include "edsger/graph/road_graph.hpp"
#include "plugin/streets/name_list.hpp"
#include "src/graph/gazetteer.hpp"

namespace edsger::plugin::streets {

using StreetId = Id<struct StreetTag>;

/// Roads and houses of one name that lie together. Two villages may each have a High Street.
struct Street {
  /// The spelling that most of it has.
  std::string_view name;
  /// On the street, near its middle.
  graph::Coordinate location;
  /// Its length, in which a major road counts several times.
  Metres weight;
  /// In order. There are none if only addresses name it, as on a footpath.
  std::vector<graph::LinkId> links;
  std::vector<graph::HouseGroupId> house_groups;
};

class StreetList {
 public:
  /// The roads and the gazetteer's file must outlive it.
  StreetList(const graph::RoadGraph& roads, const graph::Gazetteer& gazetteer);

  const Street& operator[](StreetId street) const { return streets_[street]; }
  const std::vector<NameList<StreetId>::Name>& names() const { return names_.names(); }

  /// The other roads that it meets, from the most important. Where none has a name, they are the
  /// first that its nameless neighbours lead to.
  std::vector<std::string_view> roads_met(StreetId street) const;

 private:
  /// A link or a group of houses, under one of its names.
  struct Piece {
    std::string_view name;
    graph::LinkId link;
    graph::HouseGroupId houses;
  };

  void add_namesakes(std::span<const Piece> pieces, bool numbered,
                     const graph::Gazetteer& gazetteer);
  void add_street(std::span<const Piece> pieces, const graph::Gazetteer& gazetteer);

  const graph::RoadGraph& roads_;
  IdVector<StreetId, Street> streets_;
  NameList<StreetId> names_;
};

graph::Coordinate middle_of(const graph::RoadGraph& roads, graph::LinkId link);

}  // namespace edsger::plugin::streets
