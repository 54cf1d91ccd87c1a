#include "plugin/directions/manoeuvre.hpp"

// Where a road parts, a driver has no choice if the other side is for oncoming traffic. If both
// sides may be driven and soon join again, neither is a mistake.

namespace edsger::plugin::directions {
namespace {

constexpr Metres longest_island = 250_m;
constexpr Degrees widest_swerve = 65_deg;

/// Mappers often leave one side of an island with no name.
bool belongs_to(const Road& side, const Road& whole) {
  return side.has_name() ? side.shares_name_or_number(whole)
                         : whole.has_name() && side.rank() == whole.rank();
}

bool goes_on_from(const Arm& whole, const Arm& side) {
  return graph::angle_between(whole.bearing + 180_deg, side.bearing) <= widest_swerve;
}

/// The edge that a driver who is told nothing takes next. Invalid if the road does not go on.
graph::EdgeId edge_ahead(const graph::RoadGraph& roads, graph::EdgeId edge) {
  graph::EdgeId ahead;
  Degrees least = widest_swerve;
  for (const graph::Turn& turn : roads.turns[edge]) {
    const Degrees bend =
        size_of(roads.turn_angle(roads.edges[edge].heading, roads.edges[turn.to].heading));
    if (bend >= least) continue;
    least = bend;
    ahead = turn.to;
  }
  return ahead;
}

/// Whether a heading is that of the leg soon after a junction, or against the leg just before it.
bool is_on_leg(const Path& path, std::size_t at, graph::Heading heading, bool ahead) {
  for (std::size_t on = ahead ? at + 1 : at - 1; on > 0 && on < path.end(); ahead ? ++on : --on) {
    if (path.between(std::min(at, on), std::max(at, on)) > longest_island) break;
    if (heading == (ahead ? path.heading(on) : path.heading(on - 1).reversed())) return true;
  }
  return false;
}

/// Whether an arm leads back to the leg by the same road, with no limit on the way.
bool rejoins(const Path& path, std::size_t at, graph::Heading arm, bool ahead) {
  const graph::RoadGraph& roads = path.roads();
  const Road& whole = (ahead ? path[at].in : path[at].out)->road;
  const Road& own = (ahead ? path[at].out : path[at].in)->road;
  Metres driven;
  for (graph::EdgeId id = roads.edge_of(arm); id.valid() && driven <= longest_island;
       id = edge_ahead(roads, id)) {
    const graph::Edge& edge = roads.edges[id];
    const Road road(roads, edge.heading.link());
    // A side with no name is part of the road only if that goes on at its other end too.
    if (is_on_leg(path, at, edge.heading, ahead))
      return own.has_name() || road.shares_name_or_number(whole);
    if (road.is_service() || road.is_restricted() || edge.timetable != graph::TimetableId::none ||
        (edge.flags & graph::Edge::depends_on_request) != 0 || !belongs_to(road, whole))
      return false;
    driven += std::max(edge.length(), 1_m);
  }
  return false;
}

}  // namespace

bool follows_parting_road(const Junction& junction) {
  if (junction.arms.size() != 3 || junction.in == junction.out) return false;
  const bool parts = junction.out->is_one_way();
  const Arm& whole = parts ? *junction.in : *junction.out;
  const Arm& own = parts ? *junction.out : *junction.in;
  const Arm& other =
      *std::ranges::find_if(junction.arms, [&](const Arm& arm) { return junction.is_other(arm); });
  const auto is_side = [&](const Arm& arm) {
    return arm.is_one_way() && !arm.road.is_ramp() && goes_on_from(whole, arm) &&
           belongs_to(arm.road, whole.road);
  };
  return !whole.is_one_way() && is_side(own) && is_side(other) &&
         own.leads_away != other.leads_away &&
         (own.road.has_name() ? own.road.is_same(whole.road) : other.road.has_name());
}

const Arm* other_side_of_island(const Path& path, std::size_t at) {
  const Junction& junction = path[at];
  if (!junction.has_choice() || size_of(junction.angle()) > widest_swerve) return nullptr;
  for (const bool ahead : {true, false}) {
    const Arm& whole = ahead ? *junction.in : *junction.out;
    const Arm& own = ahead ? *junction.out : *junction.in;
    for (const Arm& arm : junction.arms) {
      if (junction.is_other(arm) && arm.entry && arm.heading && goes_on_from(whole, arm) &&
          belongs_to(own.road, whole.road) && rejoins(path, at, *arm.heading, ahead))
        return &arm;
    }
  }
  return nullptr;
}

}  // namespace edsger::plugin::directions
