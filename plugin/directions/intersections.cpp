#include "plugin/directions/intersections.hpp"

#include "plugin/osrm/parameters.hpp"

namespace edsger::plugin::directions {
namespace {

/// The flags of OSRM's classes that the drive after a junction has.
unsigned classes_after(const Path& path, std::size_t at) {
  unsigned all = 0;
  for (const auto& [name, flag] : osrm_classes) all |= flag;
  return path.roads().edges[path.drives()[at].edge].flags & all;
}

void write_lanes(JsonWriter& json, std::span<const Lane> lanes) {
  json.begin_array();
  for (const Lane& lane : lanes) {
    json.begin_object().key("indications").begin_array();
    for (const std::string_view word : lane.indications()) json.string(word);
    json.end_array().key("valid").boolean(lane.valid);
    if (lane.valid && lane.followed != Modifier::as_drawn)
      json.key("valid_indication").string(name_of(lane.followed));
    json.end_object();
  }
  json.end_array();
}

void write_intersection(JsonWriter& json, const Path& path, std::size_t at,
                        graph::Coordinate location, std::span<const Lane> lanes) {
  const Junction& junction = path[at];
  traffic::write_coordinate(json.begin_object().key("location"), location);
  json.key("bearings").begin_array();
  // Nothing is rounded up to north, which keeps the bearings in order.
  for (const Arm& arm : junction.arms)
    json.integer(std::min(static_cast<int>(std::lround(arm.bearing.count())), 359));
  json.end_array().key("entry").begin_array();
  for (const Arm& arm : junction.arms) json.boolean(arm.entry);
  json.end_array();
  if (junction.in != nullptr) json.key("in").integer(junction.in - junction.arms.data());
  if (junction.out != nullptr) json.key("out").integer(junction.out - junction.arms.data());
  if (const unsigned classes = junction.out != nullptr ? classes_after(path, at) : 0;
      classes != 0) {
    json.key("classes").begin_array();
    for (const auto& [name, flag] : osrm_classes) {
      if ((classes & flag) != 0) json.string(name);
    }
    json.end_array();
  }
  if (!lanes.empty()) write_lanes(json.key("lanes"), lanes);
  json.end_object();
}

}  // namespace

void write_intersections(JsonWriter& json, const Path& path, std::span<const JunctionLanes> lanes,
                         std::size_t first, std::size_t end, graph::Coordinate start) {
  json.begin_array();
  write_intersection(json, path, first, start, lanes_at(lanes, first));
  for (std::size_t at = first + 1; at < end; ++at) {
    if (path[at].has_choice() || classes_after(path, at) != classes_after(path, at - 1)) {
      write_intersection(json, path, at, path[at].location, lanes_at(lanes, at));
    }
  }
  json.end_array();
}

}  // namespace edsger::plugin::directions
