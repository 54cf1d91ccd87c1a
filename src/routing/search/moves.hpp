#pragma once

#include "edsger/graph/hierarchy_potential.hpp"
#include "edsger/routing/waypoint.hpp"
#include "src/graph/access.hpp"
#include "src/routing/search/cost_rules.hpp"
#include "src/traffic/bounds/base_metrics.hpp"

namespace edsger::routing {

/// What a query lets a vehicle do, whichever rule prices it: every search on a dataset moves its
/// labels through this. It only ever adds to a cost, so every potential stays valid.
class Moves {
 public:
  Moves(const graph::Dataset& dataset, const traffic::IncidentSet& incidents, const Query& query)
      : dataset_(dataset),
        roads_(dataset.roads()),
        incidents_(incidents),
        query_(query),
        access_(dataset, query.vehicle.get(), query.excluded) {}

  bool may_use(graph::EdgeId edge) const {
    return access_.may_use(edge) && (!query_.may_use || query_.may_use(edge));
  }

  /// Whether it is closed or restricted at any time, for the query's vehicle.
  bool has_timetable(graph::EdgeId edge) const {
    return access_.timetable(edge) != graph::TimetableId::none;
  }

  /// The label on setting out from one of a waypoint's departures.
  Label depart(Label label, const Waypoint& from, const Position& position) const;

  template <class Rule>
  static Label turn(Rule& rule, Label label, const graph::Turn& turn, Seconds delay) {
    label.penalty += turn.penalty();
    rule.turn(label, turn.time() + delay);
    return label;
  }

  /// The label after a drive, which `ends` the leg or not. Its time is infinite if that is barred.
  template <class Rule>
  Label drive(Rule& rule, Label label, const Drive& drive, bool ends) const {
    const graph::Edge& edge = roads_.edges[drive.edge];
    if (!has_timetable(drive.edge) && !query_.avoided) {
      label.leaving_timed = 0;
    } else if (const Seconds wait = wait_for(label, drive, ends); wait < forever) {
      rule.turn(label, wait);
    } else {
      return {.time = forever};
    }
    if (label.in_local_access || !incidents_.on(edge.heading).empty())
      mind_local_access(label, drive);
    if (label.leaving_closure) label.penalty += reported_closed(drive, label.time) / on_the_way_out;
    label.edge = drive.edge;
    rule.drive(label, edge, drive.from, drive.to);
    return label;
  }

  /// A drive with the wait that its hours ask of a vehicle, which has made the turn.
  Drive with_wait(Label entering, Drive drive, bool ends) const {
    if (!has_timetable(drive.edge)) return drive;
    drive.wait = wait_for(entering, drive, ends);
    drive.turn += drive.wait;
    return drive;
  }

  /// How long a vehicle must wait before a drive; infinite if it may not make it. Adds penalties.
  Seconds wait_for(Label& label, const Drive& drive, bool ends) const;

  /// How far a leg that sets out at a time drives on closed road before it is out.
  Metres closed_at_start(const Leg& leg, Seconds time) const;

 private:
  /// As a penalty. A further 100 m inside a closure weighs as much as a detour of 17 minutes, so
  /// the route leaves by the shortest way unless two are nearly alike.
  static constexpr Speed on_the_way_out{0.1};

  /// Charges a vehicle that leaves a road for local traffic only, if it did not start there.
  void mind_local_access(Label& label, const Drive& drive) const;
  graph::Passage passage(graph::EdgeId edge, Seconds time) const;
  /// The length of a drive that a reported closure covers at a time.
  Metres reported_closed(const Drive& drive, Seconds time) const;
  /// The part of a heading that the query avoids, if any.
  std::optional<graph::Stretch> avoided_on(graph::Heading heading) const;
  bool passes_avoided(Label& label, const Drive& drive, bool ends) const;

  const graph::Dataset& dataset_;
  const graph::RoadGraph& roads_;
  const traffic::IncidentSet& incidents_;
  const Query& query_;
  graph::Access access_;
};

/// Null if none has that heading.
inline const Position* find_position(std::span<const Position> positions, graph::Heading heading) {
  const auto found = std::ranges::find(positions, heading, &Position::heading);
  return found == positions.end() ? nullptr : &*found;
}

/// The first moment whose traffic a query's algorithm takes account of.
inline Instant earliest_pricing(const Query& query) {
  return query.algorithm == Algorithm::live ? query.now : query.now + query.departs_in;
}

/// Calls `visit(target, turn, arrival)` for each turn into one of a waypoint's arrivals. The target
/// is the edge before it, with what remains after that in a base metric.
template <class Visit>
void for_each_approach(const graph::RoadGraph& roads, const traffic::BaseMetric& base,
                       const Waypoint& to, Visit&& visit) {
  for (const Position& arrival : to.arrivals) {
    roads.for_each_turn_onto(arrival.heading, [&](graph::EdgeId from, const graph::Turn& turn) {
      const graph::Weight remaining = base.weight(from, turn, arrival.offset);
      visit(graph::HierarchyPotential::Target{from, remaining}, turn, arrival);
    });
  }
}

/// The targets of those approaches.
std::vector<graph::HierarchyPotential::Target> targets_of(const graph::RoadGraph& roads,
                                                          const traffic::BaseMetric& base,
                                                          const Waypoint& to);

}  // namespace edsger::routing
