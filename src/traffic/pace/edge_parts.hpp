#pragma once

#include "edsger/traffic/snapshot.hpp"
#include "src/graph/section_cuts.hpp"
#include "src/traffic/pace/effect.hpp"
#include "src/traffic/pace/road_speeds.hpp"

namespace edsger::traffic {

using Covers = std::span<const IncidentSet::Entry>;

/// A part of an edge within one section, if any, and under the same incidents throughout.
struct Part {
  Metres from;
  Metres to;
  Seconds free_flow;
  graph::SectionId section;
  Metres section_offset;  // of `from`

  Metres length() const { return to - from; }
  bool under(const Cover& cover) const {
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
  for (graph::SectionCursor cursor(roads, edge); from < to;) {
    Metres end = cursor.advance(from, to);
    for (const auto& [incident, cover] : covers) {
      if (cover->stretch.from > from) end = std::min(end, cover->stretch.from);
      if (cover->stretch.to > from) end = std::min(end, cover->stretch.to);
    }
    const Seconds free_flow = free_flow_time(edge, end - from);
    if (!visit(Part{from, end, free_flow, cursor.section(), from - cursor.start()})) return;
    from = end;
  }
}

/// The same, with parts that also end where the typical or the measured speed changes.
template <class Visit>
void for_each_part(const graph::RoadGraph& roads, const RoadSpeeds& speeds, Paces paces,
                   const graph::Edge& edge, Covers covers, Metres from, Metres to, Visit&& visit) {
  for (bool goes_on = true; goes_on && from < to;) {
    const Metres end = speeds.next_change(edge, from, to, paces);
    for_each_part(roads, edge, covers, from, end,
                  [&](const Part& part) { return goes_on = visit(part); });
    from = end;
  }
}

/// Whether a vehicle that is leaving a closure may still pass under this cover.
inline bool lets_out(const IncidentSet::Entry& entry) {
  return entry.cover->closed() && entry.incident->lets_vehicles_out();
}

/// Calls `visit(entry)` for each cover that may slow a vehicle on a part.
template <class Visit>
void for_each_cover(Covers covers, const Part& part, bool leaving_closure, Visit&& visit) {
  for (const auto& entry : covers) {
    if (part.under(*entry.cover) && !(leaving_closure && lets_out(entry))) visit(entry);
  }
}

/// Whether a vehicle that is leaving a closure is still inside one on this part.
inline bool still_closed(Covers covers, const Part& part) {
  return std::ranges::any_of(
      covers, [&](const auto& entry) { return part.under(*entry.cover) && lets_out(entry); });
}

}  // namespace edsger::traffic
