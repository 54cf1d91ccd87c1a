#include "src/routing/search/moves.hpp"

#include "src/routing/search/through_traffic.hpp"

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
  label.in_local_access = 0;
  label.leaving_timed = everywhere([&](const Position& way_out) {
    return passage(roads_.edge_of(way_out.heading), label.time) != Passage::open;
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
  const TimetableId timetable = access_.timetable(drive.edge);
  // Two roads of one closure may differ in their limits on size.
  const bool same_hours =
      timetable == access_.timetable(label.edge) ||
      (edge.timetable == before.timetable && edge.timetable != TimetableId::none);
  if (!same_hours) label.leaving_timed = 0;
  Passage now = passage(drive.edge, label.time);
  if (label.leaving_timed && !ends) {
    if (now == Passage::closed) label.penalty += (drive.to - drive.from) / on_the_way_out;
    return Seconds(0);
  }

  Seconds wait(0);
  if (now == Passage::closed) {
    wait = query_.now == Instant() ? forever : access_.wait(timetable, query_.now + label.time);
    if (wait == forever) return wait;
    now = passage(drive.edge, label.time + wait);
  }
  if (now != Passage::restricted || ((edge.flags | before.flags) & Edge::restricted) != 0)
    return wait;
  const bool entering = label.edge == drive.edge
                            ? !label.leaving_timed
                            : !same_hours && passage(label.edge, label.time) != Passage::restricted;
  if (entering) label.penalty += dataset_.provenance().restricted_penalty;
  return wait;
}

void Moves::mind_local_access(Label& label, const Drive& drive) const {
  if (query_.algorithm == Algorithm::free_flow) return;
  const Instant time = query_.algorithm == Algorithm::live ? query_.now : query_.now + label.time;
  if (enters_local_access(roads_, incidents_, label.edge, drive, time)) label.in_local_access = 1;
  if (!label.in_local_access ||
      is_local_access(incidents_, roads_.edges[drive.edge], drive.to, time))
    return;
  label.in_local_access = 0;
  label.penalty += std::max(dataset_.provenance().restricted_penalty, least_local_access_penalty);
}

Passage Moves::passage(EdgeId edge, Seconds time) const {
  const bool has_clock = query_.now != Instant();
  return access_.passage(access_.timetable(edge),
                         has_clock ? std::optional(query_.now + time) : std::nullopt);
}

Metres Moves::reported_closed(const Drive& drive, Seconds time) const {
  Metres longest;
  if (query_.algorithm == Algorithm::free_flow) return longest;
  for (const auto& entry : incidents_.on(roads_.edges[drive.edge].heading)) {
    const traffic::Lifetime& life = entry.incident->lifetime;
    if (!lets_out(entry) || life.start > query_.now + time || life.over(query_.now + time))
      continue;
    const Stretch& closed = entry.cover->stretch;
    longest = std::max(longest, std::min(drive.to, closed.to) - std::max(drive.from, closed.from));
  }
  return longest;
}

Metres Moves::closed_at_start(const Leg& leg, Seconds time) const {
  constexpr Metres rounding{0.5};
  Metres total;
  if (leg.drives.empty()) return total;
  const Drive& first = leg.drives.front();
  const bool reported =
      starts_inside_closure(roads_, incidents_, roads_.edges[first.edge].heading, first.from);
  for (const Drive& drive : leg.drives) {
    const Metres length = drive.to - drive.from;
    Metres inside = reported ? reported_closed(drive, time) : 0_m;
    if (drive.wait == Seconds(0) && passage(drive.edge, time) == Passage::closed) inside = length;
    if (const auto avoided = avoided_on(roads_.edges[drive.edge].heading);
        avoided && avoided->from <= drive.from) {
      inside = std::max(inside, std::min(drive.to, avoided->to) - drive.from);
    }
    total += inside;
    if (inside + rounding < length) break;
  }
  return total > rounding ? total : 0_m;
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
