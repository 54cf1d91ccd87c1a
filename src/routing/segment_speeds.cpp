#include "edsger/routing/segment_speeds.hpp"

#include "edsger/graph/timetable.hpp"
#include "src/routing/search/cost_rules.hpp"

namespace edsger::routing {

using namespace graph;

void for_each_segment_speed(const traffic::Model& model, const traffic::Snapshot& snapshot,
                            Instant now, Seconds after,
                            const std::function<void(const SegmentSpeed&)>& visit) {
  const RoadGraph& roads = model.roads();
  // A speed cannot stand for one wait before many segments, so closures are not priced.
  std::vector<std::shared_ptr<const traffic::Incident>> passable;
  std::ranges::copy_if(snapshot.incidents->all(), std::back_inserter(passable),
                       [](const auto& incident) { return incident->speed > 0_kmh; });
  const traffic::IncidentSet slowdowns(roads, std::move(passable));
  const auto is_blocked = [&](const Stretch& stretch) {
    return std::ranges::any_of(snapshot.incidents->on(stretch.heading), [&](const auto& entry) {
      const Stretch& covered = entry.cover->stretch;
      const Metres shared = std::min(covered.to, stretch.to) - std::max(covered.from, stretch.from);
      return entry.cover->closed() &&
             shared > std::min(1_m, std::min(stretch.length(), covered.length()) / 2) &&
             entry.incident->lifetime.probability(now + after) > 0.5;
    });
  };

  Pricing pricing;
  pricing.reset(model, snapshot, now);
  ExpectedRule rule(model, slowdowns, pricing);
  std::vector<Segment> segments;
  for (const Edge& edge : roads.edges.first(roads.first_copy().index())) {
    const bool shut = edge.timetable != TimetableId::none &&
                      passage_at(roads.timetable(edge.timetable), model.dataset().time_zone(),
                                 now + after) == Passage::closed;
    rule.forget_labels();
    segments.clear();
    append_segments(roads, {edge.heading, 0_m, edge.length()}, segments);
    Label label{.time = after};
    for (const Segment& segment : segments) {
      if (segment.stretch.length() == 0_m) continue;
      const Seconds entered = label.time;
      rule.drive(label, edge, segment.stretch.from, segment.stretch.to);
      visit({segment, edge.length() / Seconds(edge.free_flow),
             shut || is_blocked(segment.stretch)
                 ? 0_kmh
                 : segment.stretch.length() / (label.time - entered)});
    }
  }
}

}  // namespace edsger::routing
