#pragma once

#include <string_view>

#include "src/graph/details.hpp"

namespace edsger::plugin::directions {

/// What a driver can tell of a road from a junction.
class Road {
 public:
  Road(const graph::RoadGraph& roads, graph::LinkId link);
  Road(const graph::RoadGraph& roads, const graph::SideRoad& side_road);

  std::string_view name() const { return signs(); }
  std::string_view ref() const { return signs() + name().size() + 1; }
  bool has_name() const { return !name().empty() || !ref().empty(); }
  /// By name, or by number where one has no name, however they are spelled. Two roads with neither
  /// are not the same.
  bool is_same(const Road& other) const;
  /// The same, or by number also where the names differ.
  bool shares_name_or_number(const Road& other) const;
  /// Whether a driver who was told of another road needs to hear of this one.
  bool is_news_after(const Road& told) const { return has_name() && !is_same(told); }

  graph::RoadClass road_class() const { return class_; }
  /// Lower for a greater road. A link ranks with its road, and all minor streets rank alike.
  int rank() const;
  bool is_ferry() const { return class_ == graph::RoadClass::ferry; }
  bool is_highway() const {
    return class_ == graph::RoadClass::motorway || class_ == graph::RoadClass::trunk;
  }
  bool is_ramp() const {
    return class_ == graph::RoadClass::motorway_link || class_ == graph::RoadClass::trunk_link;
  }
  bool is_link() const;
  /// A driveway, a car park or a track.
  bool is_service() const {
    return class_ == graph::RoadClass::service || class_ == graph::RoadClass::track;
  }
  /// Closed to through traffic.
  bool is_restricted() const { return restricted_; }
  bool on_ring() const;

 private:
  const char* signs() const;

  // Most roads are never asked for their way or their signs, which are far from the rest in memory.
  const graph::RoadGraph* roads_;
  graph::LinkId link_;
  const graph::SideRoad* side_road_ = nullptr;  // in place of a link
  graph::RoadClass class_;
  bool restricted_;
};

}  // namespace edsger::plugin::directions
