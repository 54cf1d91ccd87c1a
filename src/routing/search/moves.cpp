#include "src/routing/search/moves.hpp"

#include "edsger/graph/timetable.hpp"

namespace edsger::routing {

using namespace graph;

Label Moves::depart(Label label, const Waypoint& from, const Position& position) const {
  // A vehicle is inside a closed area if every way to set out is closed.
  const auto everywhere = [&](auto&& closed) {
    return std::ranges::all_of(from.departures, closed);
  };
  label.edge = roads_.edge_of(position.heading);
  label.leaving_closure =
      starts_inside_closure(roads_, incidents_, position.heading, position.offset);
  label.leaving_timed = everywhere([&](const Position& way_out) {
    return passage(roads_.edges[roads_.edge_of(way_out.heading)], label.time) != Passage::open;
  });
  label.leaving_avoided = everywhere([&](const Position& way_out) {
    const auto avoided = avoided_on(way_out.heading);
    return avoided && avoided->from <= way_out.offset && way_out.offset <= avoided->to;
  });
  return label;
}

Seconds Moves::wait_for(Label& label, const Drive& drive, bool ends) const {
  if (drive.from == drive.to) return Seconds(0);
  if (!passes_avoided(label, drive, ends)) return forever;
  const Edge& edge = roads_.edges[drive.edge];
  const Edge& before = roads_.edges[label.edge];
  const bool same_hours = edge.timetable == before.timetable;
  if (!same_hours) label.leaving_timed = 0;
  if (label.leaving_timed && !ends) return Seconds(0);

  Seconds wait(0);
  if (passage(edge, label.time) == Passage::closed) {
    wait = wait_until_open(roads_.timetable(edge.timetable), dataset_.time_zone(),
                           query_.now + label.time);
  }
  const bool entering = !same_hours || (label.edge == drive.edge && !label.leaving_timed);
  const bool already_paid = ((edge.flags | before.flags) & Edge::restricted) != 0;
  if (entering && !already_paid && wait < forever &&
      passage(edge, label.time + wait) == Passage::restricted) {
    label.penalty += dataset_.provenance().restricted_penalty;
  }
  return wait;
}

Passage Moves::passage(const Edge& edge, Seconds time) const {
  if (edge.timetable == TimetableId::none || !has_clock()) return Passage::open;
  return passage_at(roads_.timetable(edge.timetable), dataset_.time_zone(), query_.now + time);
}

std::optional<Stretch> Moves::avoided_on(Heading heading) const {
  if (!query_.avoided) return std::nullopt;
  const auto found = query_.avoided->find(heading.link());
  if (found == query_.avoided->end()) return std::nullopt;
  if (!heading.backward()) return found->second;
  const Metres length = roads_.length(heading.link());
  return Stretch{heading, length - found->second.to, length - found->second.from};
}

bool Moves::passes_avoided(Label& label, const Drive& drive, bool ends) const {
  constexpr Speed on_the_way_out(1);  // as a penalty, so that the route leaves by a short way
  constexpr Metres touching{0.1};
  const auto avoided = avoided_on(roads_.edges[drive.edge].heading);
  const Metres inside =
      avoided ? std::min(drive.to, avoided->to) - std::max(drive.from, avoided->from) : 0_m;
  const bool stays_inside = avoided && avoided->from <= drive.from && avoided->to >= drive.to;
  const bool leaving = label.leaving_avoided && avoided && avoided->from <= drive.from;
  label.leaving_avoided = leaving && stays_inside;
  if (inside <= std::min(touching, (drive.to - drive.from) / 2)) return true;
  label.penalty += inside / on_the_way_out;
  return leaving && !(ends && stays_inside);
}

std::vector<HierarchyPotential::Target> targets_of(const RoadGraph& roads,
                                                   const traffic::BaseMetric& base,
                                                   const Waypoint& to) {
  std::vector<HierarchyPotential::Target> targets;
  for_each_approach(roads, base, to,
                    [&](auto target, const Turn&, const Position&) { targets.push_back(target); });
  return targets;
}

}  // namespace edsger::routing
