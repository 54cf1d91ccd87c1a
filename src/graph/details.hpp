#pragma once

#include "edsger/graph/block_file.hpp"
#include "edsger/graph/road_graph.hpp"

// The blocks that format 3 adds. The records are stored byte for byte. Older datasets have none of
// them, and every question here then has the answer "none".

namespace edsger::graph {

/// What makes traffic stop or yield.
enum class Control : std::uint8_t { none, give_way, stop, signal };

/// A road that a driver sees at an OSM node, and that is not in the graph: the vehicle may never
/// use it, or it was pruned away.
struct SideRoad {
  static constexpr std::uint8_t leads_away = 1;  // it is not one-way towards the node
  static constexpr std::uint8_t leads_in = 2;    // it is not one-way away from the node
  static constexpr std::uint8_t on_ring = 4;
  static constexpr std::uint8_t restricted = 8;
  static constexpr std::uint8_t open = 16;  // the vehicle may take it on the full map

  OsmNodeId node;
  std::uint32_t signs;    // as of a way
  std::uint16_t bearing;  // away from the node, in degrees
  RoadClass road_class;
  std::uint8_t flags;
};

/// An OSM relation that says what to tell a driver who follows some ways past a node.
struct ManoeuvreRule {
  enum class Type : std::uint8_t {
    turn,
    uturn,
    suppress,
    fork,
    merge,
    on_ramp,
    off_ramp,
    continues
  };
  /// From the left to the right.
  enum class Direction : std::uint8_t {
    as_drawn,
    sharp_left,
    left,
    slight_left,
    straight,
    slight_right,
    right,
    sharp_right,
    uturn
  };

  OsmNodeId node;
  std::uint32_t first_way;  // in `manoeuvre_ways`: from, any via ways, and to
  std::uint16_t way_count;
  Type type;
  Direction direction;
};

/// A further timetable of an edge.
struct EdgeTimetable {
  EdgeId edge;
  TimetableId timetable;
  std::uint16_t reserved = 0;
};

static_assert(sizeof(SideRoad) == 16 && sizeof(ManoeuvreRule) == 16 && sizeof(EdgeTimetable) == 8);

/// One byte for each link.
struct LinkMarks {
  /// The lowest two bits are the Control at the forward end, and the next two at the backward end.
  static constexpr unsigned control_bits = 2;
  /// One of its points has a side road or a manoeuvre rule.
  static constexpr std::uint8_t has_notes = 16;
  static constexpr std::uint8_t has_timed_speed = 32;
};

template <template <class> class Array>
struct DetailArrays {
  Indexed<LinkId, Array<std::uint8_t>> link_marks;
  Array<SideRoad> side_roads;            // in order of node
  Array<ManoeuvreRule> manoeuvre_rules;  // in order of node
  Array<OsmWayId> manoeuvre_ways;
  /// Both are in order of edge. The first has each edge with the flag `depends_on_request`. In the
  /// second, the deciding rule's `first_date` is the share of the free-flow speed, in thousandths.
  Array<EdgeTimetable> request_timetables;
  Array<EdgeTimetable> speed_timetables;
};

/// For write_dataset. They refer to the arrays.
std::vector<Block> detail_blocks(const DetailArrays<Owned>& details);

/// Sorts the side roads and manoeuvre rules, and marks the links that have any.
void index_notes(const RoadGraph& roads, DetailArrays<Owned>& details);

class Details : public DetailArrays<Mapped> {
 public:
  /// Throws Error if the blocks do not fit the roads, which must outlive it.
  Details(const BlockFile& file, const RoadGraph& roads);

  Control control_at_end(Heading heading) const {
    return static_cast<Control>(
        marks(heading.link()) >> (heading.backward() ? LinkMarks::control_bits : 0) & 3);
  }

  bool has_notes(LinkId link) const { return (marks(link) & LinkMarks::has_notes) != 0; }
  std::span<const SideRoad> side_roads_at(OsmNodeId node) const;
  std::span<const ManoeuvreRule> manoeuvre_rules_at(OsmNodeId node) const;
  std::span<const OsmWayId> ways_of(const ManoeuvreRule& rule) const {
    return manoeuvre_ways.subspan(rule.first_way, rule.way_count);
  }

  TimetableId request_timetable(EdgeId edge) const { return find(request_timetables, edge); }
  TimetableId speed_timetable(EdgeId edge) const { return find(speed_timetables, edge); }
  bool has_timed_speed(EdgeId edge) const {
    return !speed_timetables.empty() &&
           (marks(roads_.edges[edge].heading.link()) & LinkMarks::has_timed_speed) != 0;
  }

 private:
  static TimetableId find(std::span<const EdgeTimetable> entries, EdgeId edge);
  std::uint8_t marks(LinkId link) const { return link_marks.empty() ? 0 : link_marks[link]; }

  const RoadGraph& roads_;
};

}  // namespace edsger::graph
