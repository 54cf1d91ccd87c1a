#include "src/routing/search/through_traffic.hpp"

#include <algorithm>

namespace edsger::routing {
namespace {

bool bars(const traffic::IncidentSet::Entry& entry, Instant time) {
  return entry.incident->bars_through_traffic && entry.incident->lifetime.probability(time) > 0.5;
}

}  // namespace

bool is_local_access(const traffic::IncidentSet& incidents, const graph::Edge& edge, Metres offset,
                     Instant time) {
  constexpr Metres touching{0.1};
  return std::ranges::any_of(incidents.on(edge.heading), [&](const auto& entry) {
    const graph::Stretch& stretch = entry.cover->stretch;
    return bars(entry, time) && stretch.from < offset && offset <= stretch.to + touching;
  });
}

bool enters_local_access(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                         graph::EdgeId before, const Drive& drive, Instant time) {
  const graph::Edge& edge = roads.edges[drive.edge];
  for (const auto& entry : incidents.on(edge.heading)) {
    const Metres start = entry.cover->stretch.from;
    if (!bars(entry, time) || start < drive.from || start >= drive.to) continue;
    const graph::Edge& last = roads.edges[before];
    const bool inside =
        start > 0_m ? is_local_access(incidents, edge, start, time)
                    : before != drive.edge && is_local_access(incidents, last, last.length(), time);
    if (!inside) return true;
  }
  return false;
}

}  // namespace edsger::routing
