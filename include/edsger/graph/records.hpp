#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "edsger/base/id.hpp"
#include "edsger/base/units.hpp"
#include "edsger/graph/geo.hpp"

// The records of a dataset, byte for byte as they are stored. docs/dataset.md says how they may
// change.

namespace edsger::graph {

/// A place where links end: a junction, a dead end, a barrier or the end of an OSM way.
using NodeId = Id<struct NodeTag>;
/// The piece of one way between two nodes, without direction.
using LinkId = Id<struct LinkTag>;
/// A link in a direction that may be driven: a vertex of the search. The first edges are one for
/// each such direction. The rest are copies, which remember a part of a turn restriction.
using EdgeId = Id<struct EdgeTag>;
using WayId = Id<struct WayTag>;
/// An arc of the paper's network: a few kilometres of major road in one direction.
using SectionId = Id<struct SectionTag>;

enum class OsmNodeId : std::int64_t {};
enum class OsmWayId : std::int64_t {};

enum class RoadClass : std::uint8_t {
  motorway,
  motorway_link,
  trunk,
  trunk_link,
  primary,
  primary_link,
  secondary,
  secondary_link,
  tertiary,
  tertiary_link,
  unclassified,
  residential,
  living_street,
  service,
  road,
  track,
  ferry,
};

inline constexpr auto road_class_names = std::to_array<std::string_view>(
    {"motorway", "motorway_link", "trunk", "trunk_link", "primary", "primary_link", "secondary",
     "secondary_link", "tertiary", "tertiary_link", "unclassified", "residential", "living_street",
     "service", "road", "track", "ferry"});

template <class Value>
struct ByRoadClass : std::array<Value, road_class_names.size()> {
  using Array = std::array<Value, road_class_names.size()>;

  static ByRoadClass all(Value value) {
    ByRoadClass values;
    values.fill(value);
    return values;
  }

  Value& operator[](RoadClass key) { return Array::operator[](static_cast<std::size_t>(key)); }
  const Value& operator[](RoadClass key) const {
    return Array::operator[](static_cast<std::size_t>(key));
  }
};

/// Whole milliseconds, so that sums in the hierarchy are exact.
using Milliseconds = std::chrono::duration<std::uint32_t, std::milli>;

/// A directed link: a link and one of its two directions. Forward is the direction of its way. It
/// is not a compass angle, which is called a bearing here.
class Heading {
 public:
  constexpr Heading() = default;
  constexpr Heading(LinkId link, bool backward) : index_(2 * link.index() + (backward ? 1 : 0)) {}

  constexpr LinkId link() const { return LinkId(index_ / 2); }
  constexpr bool backward() const { return index_ % 2 == 1; }
  constexpr Heading reversed() const { return {link(), !backward()}; }
  constexpr std::uint32_t index() const { return index_; }
  constexpr auto operator<=>(const Heading&) const = default;

 private:
  std::uint32_t index_ = 0;
};

/// What the signs say of a way, in the order in which its strings are stored.
enum class Sign : std::uint8_t {
  name,
  ref,
  forward_destinations,
  backward_destinations,
  exits,
  // Only a way with the flag `more_signs` stores the rest.
  pronunciation,
  /// From the left, as in "left|through;right|!none". The vehicle may not use a lane with a "!".
  forward_lanes,
  backward_lanes,
};

struct Way {
  static constexpr std::uint32_t roundabout = 1;
  static constexpr std::uint32_t circular = 2;  // a ring whose traffic has no right of way
  static constexpr std::uint32_t keeps_left = 4;
  static constexpr std::uint32_t more_signs = 8;
  /// The exceptions to Edge::tunnel: a passage through a building or a gallery lies beside the
  /// places that it serves, and a road in a basement does not.
  static constexpr std::uint32_t at_street_level = 16;
  static constexpr std::uint32_t underground = 32;

  OsmWayId osm_id;
  /// The offset in the dataset's text of a zero-terminated string for each Sign, end to end.
  std::uint32_t signs;
  std::uint32_t flags;
};

/// From the best to the worst.
enum class Passage : std::uint8_t { open, restricted, closed };

/// A part of a timetable: the passage at some local times. A timetable has layers of rules. In each
/// layer the last rule that holds decides, and the worst layer decides for all.
///
/// Since format 3, a rule may instead be one operation of a formula, for conditions that dates and
/// hours cannot express. Read timetables through the functions of timetable.hpp.
struct TimeRule {
  static constexpr std::uint16_t minutes_per_day = 24 * 60;

  /// As YYYYMMDD, both included. Year 0 is every year, and then the range may span New Year.
  std::uint32_t first_date = 101;
  std::uint32_t last_date = 1231;
  /// Since the midnight that begins a day of those dates and weekdays. It may end on the next day.
  std::uint16_t from_minute = 0;
  std::uint16_t to_minute = minutes_per_day;
  std::uint8_t weekdays = 0x7f;  // Monday is the lowest bit
  Passage passage = Passage::open;
  std::uint8_t begins_layer = 0;
  std::uint8_t operation = 0;  // 0 for a plain rule

  auto operator<=>(const TimeRule&) const = default;
};

/// Short, so that it fits into an edge.
enum class TimetableId : std::uint16_t { none };

struct Link {
  NodeId from;
  NodeId to;
  WayId way;
  /// Its points run from here to the next link's first, and include both nodes.
  std::uint32_t first_point;
  /// Forward and backward; invalid where that direction may not be driven.
  std::array<EdgeId, 2> edges;
};

/// What the search reads for every edge that it prices.
struct Edge {
  /// A network is a large set of edges that all reach each other, as opposed to an island.
  static constexpr std::uint8_t reaches_network = 1;
  static constexpr std::uint8_t reached_from_network = 2;
  /// The classes that a trip may exclude.
  static constexpr std::uint8_t toll = 4;
  static constexpr std::uint8_t motorway = 8;
  static constexpr std::uint8_t ferry = 16;
  static constexpr std::uint8_t tunnel = 32;
  static constexpr std::uint8_t restricted = 64;  // for trips that start or end there
  /// Whether it may be used depends on the request: on the vehicle's size or load, or on whether
  /// it avoids tolls. Its timetable is the one for the dataset's own vehicle.
  static constexpr std::uint8_t depends_on_request = 128;

  Heading heading;
  Milliseconds free_flow;
  float length_m;
  /// The section that the edge starts in, if any, and how far into it. A long edge runs on into
  /// the sections that follow in order of id.
  SectionId section;
  float section_offset_m;
  RoadClass road_class;
  std::uint8_t flags;
  /// When it may be entered. That of a copy includes the timed restrictions that end on it.
  TimetableId timetable;

  Metres length() const { return Metres(length_m); }
};

struct Turn {
  EdgeId to;
  std::uint16_t centiseconds;
  /// Steers the search without taking time, as on entering a road for destination traffic only.
  std::uint16_t penalty_seconds;

  Milliseconds time() const { return Milliseconds(10 * centiseconds); }
  Milliseconds penalty() const { return Milliseconds(1000 * penalty_seconds); }
};

struct Section {
  float length_m;
  float free_flow_s;
  /// Where it starts: an edge, and how far along it.
  EdgeId first_edge;
  float first_offset_m;
  RoadClass road_class;
  std::array<std::uint8_t, 3> reserved;

  Metres length() const { return Metres(length_m); }
  Speed mean_speed() const { return length() / Seconds(free_flow_s); }
};

static_assert(sizeof(Way) == 16 && sizeof(Link) == 24 && sizeof(Edge) == 24 && sizeof(Turn) == 8 &&
              sizeof(Section) == 20 && sizeof(TimeRule) == 16);

}  // namespace edsger::graph

template <>
struct std::hash<edsger::graph::Heading> {
  std::size_t operator()(edsger::graph::Heading heading) const noexcept { return heading.index(); }
};
