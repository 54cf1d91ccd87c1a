#include "plugin/directions/path.hpp"

#include "edsger/graph/segments.hpp"

namespace edsger::plugin::directions {

using namespace graph;
using routing::Drive;

namespace {

/// The point of an edge at an offset, and the bearing of the road just ahead of it or behind it.
std::pair<Coordinate, Degrees> look(const RoadGraph& roads, EdgeId id, Metres offset, bool ahead) {
  const Edge& edge = roads.edges[id];
  const Heading heading = ahead ? edge.heading : edge.heading.reversed();
  const Metres from = ahead ? offset : edge.length() - offset;
  std::vector<Coordinate> line;
  roads.append_shape({heading, from, std::min(from + 5_m, edge.length())}, line);
  if (line.empty()) line.push_back(roads.shape(heading.link()).front());
  return {line.front(),
          line.size() > 1 ? bearing(line.front(), line.back()) : roads.exit_bearing(heading)};
}

/// Finds the neighbours, in order of bearing, that are the two carriageways of one road.
void pair_carriageways(std::span<Arm> arms) {
  constexpr Degrees widest = 80_deg;
  for (std::size_t i = 0; arms.size() > 2 && i < arms.size(); ++i) {
    Arm& one = arms[i];
    Arm& other = arms[(i + 1) % arms.size()];
    if (one.twin != nullptr || other.twin != nullptr || !one.is_one_way() || !other.is_one_way() ||
        one.leads_away == other.leads_away || angle_between(one.bearing, other.bearing) > widest ||
        one.road.road_class() != other.road.road_class() || one.road.on_ring() ||
        other.road.on_ring() ||
        !(one.road.is_same(other.road) ||
          (!one.road.has_name() && !other.road.has_name() && !one.road.is_link()))) {
      continue;
    }
    one.twin = &other;
    other.twin = &one;
  }
}

}  // namespace

Path::Path(const Dataset& dataset, const Access& access, std::span<const Drive> drives)
    : dataset_(dataset), access_(access) {
  drives_.reserve(drives.size());
  for (const Drive& drive : drives) cut_at_side_roads(drive);
  std::size_t most_arms = 2;
  for (std::size_t at = 0; at < end(); ++at) {
    most_arms += 2 + roads().leaving[roads().head(heading(at))].size();
    if (noted_[at]) most_arms += details().side_roads_at(*noted_[at]).size();
  }
  arms_.reserve(most_arms);
  junctions_.reserve(end() + 1);
  add_end(drives_.front(), true);
  for (std::size_t at = 1; at < end(); ++at) add_between(drives_[at - 1], drives_[at]);
  add_end(drives_.back(), false);
  for (std::size_t at = 0; at < end(); ++at) {
    junctions_[at + 1].along = junctions_[at].along + (drives_[at].to - drives_[at].from);
  }
}

void Path::cut_at_side_roads(const Drive& drive) {
  const Heading along = roads().edges[drive.edge].heading;
  drives_.push_back(drive);
  noted_.emplace_back();
  if (!details().has_notes(along.link())) return;
  std::vector<Segment> segments;
  append_segments(roads(), {along, drive.from, drive.to}, segments);
  for (const Segment& segment : segments) {
    if (segment.stretch.from == 0_m) noted_.back() = segment.from;
    Drive& before = drives_.back();
    const Metres cut = segment.stretch.from;
    if (cut <= before.from || cut >= before.to || details().side_roads_at(segment.from).empty())
      continue;
    // An endless wait stays with the first part.
    const Seconds rest = before.turn < forever
                             ? before.turn * ((before.to - cut) / (before.to - before.from))
                             : Seconds(0);
    before.turn -= rest;
    before.to = cut;
    drives_.push_back({drive.edge, cut, drive.to, rest});
    noted_.emplace_back(segment.from);
  }
}

Arm Path::arm_along(Heading away, Degrees bearing) const {
  return {Road(roads(), away.link()), away, bearing, roads().edge_of(away).valid(),
          roads().edge_of(away.reversed()).valid()};
}

void Path::add_end(const Drive& drive, bool start) {
  const Heading along = roads().edges[drive.edge].heading;
  const auto [location, facing] = look(roads(), drive.edge, start ? drive.from : drive.to, start);
  Arm* arm = &arms_.emplace_back(arm_along(start ? along : along.reversed(), facing));
  arm->entry = true;
  junctions_.push_back({location, 0_m, {arm, 1}, start ? nullptr : arm, start ? arm : nullptr});
}

void Path::add_link_arms(const Drive& before, const Drive& after) {
  const Heading to = roads().edges[after.edge].heading;
  const auto turns = roads().turns[before.edge];
  for (const Heading away : roads().leaving[roads().tail(to)]) {
    Arm& arm = arms_.emplace_back(arm_along(away, roads().entry_bearing(away)));
    const auto turn = std::ranges::find(
        turns, away, [&](const Turn& each) { return roads().edges[each.to].heading; });
    arm.entry = away == to || (turn != turns.end() && access_.may_use(turn->to));
    arm.open_to_others = turn != turns.end();
  }
}

void Path::add_between(const Drive& before, const Drive& after) {
  const Heading from = roads().edges[before.edge].heading;
  const Heading to = roads().edges[after.edge].heading;
  const std::size_t first = arms_.size();
  Junction junction;
  if (before.to < roads().length(from.link()) || after.from > 0_m) {  // inside a link
    const auto [point, behind] = look(roads(), before.edge, before.to, false);
    junction.location = point;
    arms_.push_back(arm_along(from.reversed(), behind));
    if (to != from.reversed())
      arms_.push_back(arm_along(to, look(roads(), after.edge, after.from, true).second));
    arms_.back().entry = true;
  } else {
    const auto shape = roads().shape(to.link());
    junction.location = to.backward() ? shape.back() : shape.front();
    add_link_arms(before, after);
  }
  if (const auto node = noted_[junctions_.size()]) {
    junction.rules = details().manoeuvre_rules_at(*node);
    for (const SideRoad& side : details().side_roads_at(*node)) {
      const bool leads_away = (side.flags & SideRoad::leads_away) != 0;
      const bool open = (side.flags & SideRoad::open) != 0;
      arms_.push_back({Road(roads(), side), std::nullopt, Degrees(side.bearing), leads_away,
                       (side.flags & SideRoad::leads_in) != 0, open,
                       open || (leads_away && (side.flags & SideRoad::restricted) == 0)});
    }
  }
  const std::span arms = std::span(arms_).subspan(first);
  std::ranges::sort(arms, {}, &Arm::bearing);
  const auto arm_of = [&](Heading away) {
    return &*std::ranges::find_if(arms, [&](const Arm& arm) { return arm.heading == away; });
  };
  pair_carriageways(arms);
  junction.arms = arms;
  junction.in = arm_of(from.reversed());
  junction.out = arm_of(to);
  junctions_.push_back(junction);
}

bool Path::keeps_left(std::size_t at) const {
  return (roads().way_of(heading(at).link()).flags & Way::keeps_left) != 0;
}

Coordinate Path::point_at(Metres along) const {
  const auto after = std::ranges::upper_bound(junctions_, along, {}, &Junction::along);
  if (after == junctions_.begin() || after == junctions_.end()) {
    return after == junctions_.end() ? junctions_.back().location : after->location;
  }
  const auto at = static_cast<std::size_t>(after - junctions_.begin()) - 1;
  return look(roads(), drives_[at].edge, drives_[at].from + (along - junctions_[at].along), true)
      .first;
}

Degrees Path::bend_at(std::size_t at, Metres before, Metres after) const {
  const Junction& junction = junctions_[at];
  if (std::min({before, after, junction.along, between(at, end())}) < 1_m) return junction.angle();
  return turn_angle(bearing(point_at(junction.along - before), junction.location),
                    bearing(junction.location, point_at(junction.along + after)));
}

Degrees Path::bearing_between(Metres from, Metres to) const {
  return bearing(point_at(from), point_at(to));
}

}  // namespace edsger::plugin::directions
