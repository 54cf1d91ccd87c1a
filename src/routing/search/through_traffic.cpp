#include "src/routing/search/through_traffic.hpp"

#include <algorithm>

namespace edsger::routing {

bool enters_local_access(const graph::RoadGraph& roads, const traffic::IncidentSet& incidents,
                         graph::EdgeId before, const Drive& drive, Instant time) {
  constexpr Metres touching{0.1};
  const auto bars = [time](const traffic::IncidentSet::Entry& entry) {
    return entry.incident->bars_through_traffic && entry.incident->lifetime.probability(time) > 0.5;
  };
  const auto bars_before = [&](const graph::Edge& edge, Metres offset) {
    return std::ranges::any_of(incidents.on(edge.heading), [&](const auto& entry) {
      const graph::Stretch& stretch = entry.cover->stretch;
      return bars(entry) && stretch.from < offset && offset <= stretch.to + touching;
    });
  };
  const graph::Edge& edge = roads.edges[drive.edge];
  for (const auto& entry : incidents.on(edge.heading)) {
    const Metres start = entry.cover->stretch.from;
    if (!bars(entry) || start < drive.from || start >= drive.to) continue;
    const bool inside = start > 0_m
                            ? bars_before(edge, start)
                            : before != drive.edge &&
                                  bars_before(roads.edges[before], roads.edges[before].length());
    if (!inside) return true;
  }
  return false;
}

}  // namespace edsger::routing
