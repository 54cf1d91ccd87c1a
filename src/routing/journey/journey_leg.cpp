#include "src/routing/journey/journey_leg.hpp"

namespace edsger::routing {

using namespace graph;

namespace {

/// Calls `visit(edge, stretch, along)` for the part of each edge that lies between two places, with
/// the place at which that part begins. A place past the end stands for the end.
template <class Visit>
void for_each_stretch(const RoadGraph& roads, const JourneyLeg& leg, Metres from, Metres to,
                      Visit&& visit) {
  Metres along;
  for (std::size_t i = 0; i < leg.edges.size(); ++i) {
    const Edge& edge = roads.edges[leg.edges[i]];
    const bool last = i + 1 == leg.edges.size();
    const Metres enters = i == 0 ? leg.start : 0_m;
    const Metres leaves = last ? leg.end : edge.length();
    const Metres after = along + (leaves - enters);
    const auto offset_at = [&](Metres place) {
      return place >= after ? leaves : std::min(leaves, enters + std::max(0_m, place - along));
    };
    if (after >= from || last) {
      visit(leg.edges[i], Stretch{edge.heading, offset_at(from), offset_at(std::max(from, to))},
            std::clamp(from, along, after));
      if (after > to || (after == to && to < Metres(infinity))) return;
    }
    along = after;
  }
}

}  // namespace

JourneyLeg JourneyLeg::of(const Leg& leg, std::size_t from_stop, std::size_t to_stop) {
  JourneyLeg made{from_stop, to_stop};
  if (leg.drives.empty()) return made;
  made.edges.reserve(leg.drives.size());
  for (const Drive& drive : leg.drives) made.edges.push_back(drive.edge);
  made.start = leg.drives.front().from;
  made.end = leg.drives.back().to;
  return made;
}

Metres JourneyLeg::length(const RoadGraph& roads) const {
  Metres sum;
  for_each_stretch(roads, *this, 0_m, Metres(infinity),
                   [&](EdgeId, const Stretch& stretch, Metres) { sum += stretch.length(); });
  return sum;
}

std::vector<Drive> JourneyLeg::drives(const RoadGraph& roads, Metres from, Metres to) const {
  std::vector<Drive> found;
  for_each_stretch(roads, *this, from, to, [&](EdgeId edge, const Stretch& stretch, Metres) {
    Drive drive{edge, stretch.from, stretch.to};
    // Given roads may take a banned turn, which the graph lacks.
    for (const Turn& turn :
         found.empty() ? std::span<const Turn>() : roads.turns[found.back().edge]) {
      if (turn.to != edge && roads.edges[turn.to].heading != stretch.heading) continue;
      drive.turn = turn.time();
      drive.penalty = turn.penalty();
      break;
    }
    found.push_back(drive);
  });
  return found;
}

JourneyLeg JourneyLeg::part(const RoadGraph& roads, Metres from, Metres to) const {
  return of({drives(roads, from, to)}, from_stop, to_stop);
}

void JourneyLeg::append(const JourneyLeg& other) {
  if (other.edges.empty()) return;
  if (edges.empty()) start = other.start;
  edges.insert(edges.end(), other.edges.begin() + (edges.empty() ? 0 : 1), other.edges.end());
  end = other.end;
}

std::vector<Coordinate> JourneyLeg::shape(const RoadGraph& roads) const {
  std::vector<Coordinate> line;
  for_each_stretch(
      roads, *this, 0_m, Metres(infinity),
      [&](EdgeId, const Stretch& stretch, Metres) { roads.append_shape(stretch, line); });
  return line;
}

Position JourneyLeg::position_at(const RoadGraph& roads, Metres along) const {
  Position position;
  for_each_stretch(roads, *this, along, along, [&](EdgeId, const Stretch& stretch, Metres) {
    position = {stretch.heading, stretch.from};
  });
  return position;
}

std::optional<Metres> JourneyLeg::find(const RoadGraph& roads, Position position,
                                       Range range) const {
  constexpr Metres rounding = 1_m;
  std::optional<Metres> found;
  for_each_stretch(
      roads, *this, range.from, range.to, [&](EdgeId, const Stretch& stretch, Metres along) {
        if (found || stretch.heading != position.heading ||
            position.offset + rounding < stretch.from || position.offset > stretch.to + rounding)
          return;
        found = along + std::max(0_m, position.offset - stretch.from);
      });
  return found;
}

std::optional<JourneyLeg::Projection> JourneyLeg::project(const RoadGraph& roads, Coordinate point,
                                                          std::optional<Degrees> bearing,
                                                          Range range) const {
  // This only decides between two passes of one place, as on a loop ramp.
  constexpr double weight_of_surprise = 0.01;
  const Plane plane(point);
  std::optional<Projection> best;
  double least = infinity;
  std::vector<Coordinate> line;
  const auto visit = [&](EdgeId, const Stretch& stretch, Metres along) {
    line.clear();
    roads.append_shape(stretch, line);
    if (line.size() == 1) line.push_back(line.front());
    for (std::size_t i = 1; i < line.size(); ++i) {
      const Plane::Point from = plane.project(line[i - 1]);
      const Plane::Point to = plane.project(line[i]);
      const Plane::Point step{to.east - from.east, to.north - from.north};
      const Plane::Foot foot = Plane::foot(from, to);
      const Projection here{along + step.length() * foot.share, Metres(std::sqrt(foot.square))};
      along += step.length();
      const double misfit = here.distance.count() +
                            weight_of_surprise * std::abs((here.along - range.likeliest).count());
      if (misfit >= least || (bearing && angle_between(*bearing, step.bearing()) > 90_deg))
        continue;
      least = misfit;
      best = here;
    }
  };
  for_each_stretch(roads, *this, range.from, range.to, visit);
  return best;
}

std::optional<Metres> JourneyLeg::fork_from(const RoadGraph& roads, const JourneyLeg& other) const {
  const auto heading = [&](EdgeId edge) { return roads.edges[edge].heading; };
  const auto [ours, theirs] = std::ranges::mismatch(edges, other.edges, {}, heading, heading);
  if (ours == edges.end() && theirs == other.edges.end()) return std::nullopt;
  Metres along = 0_m - start;
  for (auto edge = edges.begin(); edge != ours; ++edge) along += roads.edges[*edge].length();
  return std::max(0_m, along);
}

}  // namespace edsger::routing
