#pragma once

#include <map>

#include "preprocess/import/extract.hpp"
#include "preprocess/import/osm/osm_file.hpp"

namespace edsger::preprocess {

/// A ferry's tags may be on its ways or on the relation of its route. So its ways are held back
/// until the relations are read, and then have the tags of both.
class Ferries {
 public:
  /// Returns whether the vehicle may use the way.
  using TakeWay =
      std::function<bool(graph::OsmWayId, const Tags&, std::span<const graph::OsmNodeId>)>;

  void add_way(graph::OsmWayId id, const Tags& tags, std::span<const graph::OsmNodeId> nodes);
  void add_route(const Tags& tags, std::span<const OsmFile::Member> members);

  /// Whether a route has a way that was not added, as one with no tags of its own is not.
  bool lacks(graph::OsmWayId id) const { return routes_of_.contains(id) && !ways_.contains(id); }
  bool lacks_any() const;

  /// Offers each way with the tags of one of its routes after another, until it is taken.
  void offer_ways(const TakeWay& take) const;
  /// Shares a route's duration among its ways that have none, by their length.
  void share_durations(Extract& extract) const;

 private:
  using OwnedTags = std::vector<std::pair<std::string, std::string>>;
  struct Line {
    OwnedTags tags;
    std::vector<graph::OsmNodeId> nodes;
  };
  struct Route {
    OwnedTags tags;
    std::optional<Seconds> duration;
    std::vector<graph::OsmWayId> ways;
  };

  std::map<graph::OsmWayId, Line> ways_;
  std::vector<Route> routes_;
  std::map<graph::OsmWayId, std::vector<std::size_t>> routes_of_;
};

}  // namespace edsger::preprocess
