#pragma once

#include "edsger/traffic/snapshot.hpp"

namespace edsger::routing {

using Covers = std::span<const traffic::IncidentSet::Entry>;

/// A part of an edge within one section, if any, and under the same incidents throughout.
struct Part {
  Metres from;
  Metres to;
  Seconds free_flow;
  graph::RoadClass road_class;
  graph::SectionId section;
  Metres section_offset;  // of `from`

  Metres length() const { return to - from; }
  bool under(const traffic::Cover& cover) const {
    return cover.stretch.from <= from && from < cover.stretch.to;
  }
};

/// What a length of an edge takes with no traffic.
inline Seconds free_flow_time(const graph::Edge& edge, Metres length) {
  return Seconds(edge.free_flow) * (length / edge.length());
}

/// Calls `visit(part)` for the parts of an edge between two offsets, while it returns true.
template <class Visit>
void for_each_part(const graph::RoadGraph& roads, const graph::Edge& edge, Covers covers,
                   Metres from, Metres to, Visit&& visit) {
  // Stored lengths are floats, so an edge may seem to run a little past its last section.
  constexpr Metres rounding{0.05};
  graph::SectionId section = edge.section;
  Metres section_start(-edge.section_offset_m);  // along the edge
  while (from < to) {
    Metres end = to;
    while (section.valid()) {
      const Metres section_end = section_start + roads.sections[section].length();
      if (to <= section_end + rounding) break;
      if (from < section_end) {
        end = section_end;
        break;
      }
      section = section.next();
      section_start = section_end;
    }
    for (const auto& [incident, cover] : covers) {
      if (cover->stretch.from > from) end = std::min(end, cover->stretch.from);
      if (cover->stretch.to > from) end = std::min(end, cover->stretch.to);
    }
    const Seconds free_flow = free_flow_time(edge, end - from);
    if (!visit(Part{from, end, free_flow, edge.road_class, section, from - section_start})) return;
    from = end;
  }
}

/// Whether a vehicle that is leaving a closure may still pass under this cover.
inline bool lets_out(const traffic::IncidentSet::Entry& entry) {
  return entry.cover->closed() && entry.incident->lets_vehicles_out();
}

/// Whether a vehicle that is leaving a closure is still inside one on this part.
inline bool still_closed(Covers covers, const Part& part) {
  return std::ranges::any_of(
      covers, [&](const auto& entry) { return part.under(*entry.cover) && lets_out(entry); });
}

}  // namespace edsger::routing
