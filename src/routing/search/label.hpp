#pragma once

#include "src/traffic/pace/edge_parts.hpp"

namespace edsger::routing {

using traffic::Covers;
using traffic::free_flow_time;
using traffic::Part;

/// The vehicle's way through one section. It is priced from the moment it entered and the distance
/// since, and not edge by edge, so that it does not matter where OSM cut the road.
struct SectionRun {
  graph::SectionId section;
  float entered_m = 0;  // offsets into the section
  float reached_m = 0;
  float delay_s = 0;  // so far
  traffic::DelayCurve curve;
};

/// What a cost rule knows of a vehicle at one point of a road.
struct Label {
  /// Expected, since the query's `now`.
  Seconds time{0};
  Seconds penalty{0};
  graph::EdgeId edge;
  SectionRun run;
  /// Its clocks in the incidents that it is inside, as a range of IncidentPassage's store.
  std::uint32_t first_clock = 0;
  std::uint32_t clock_count : 28 = 0;
  /// It started inside a closure, and has been on closed road ever since.
  std::uint32_t leaving_closure : 1 = 0;
  /// The same for roads that are closed by their timetable, and for those that the query avoids.
  std::uint32_t leaving_timed : 1 = 0;
  std::uint32_t leaving_avoided : 1 = 0;
  /// It has driven into a road that is closed to through traffic, and is still on it.
  std::uint32_t in_local_access : 1 = 0;

  double cost() const { return (time + penalty).count(); }

  void leave_incidents() { clock_count = leaving_closure = 0; }
};

}  // namespace edsger::routing
