#include "plugin/osrm/junction.hpp"

namespace edsger::plugin {

using namespace graph;
using routing::Drive;

namespace {

/// The point of an edge at an offset, and the bearing of the road just in_front of it or behind it.
std::pair<Coordinate, Degrees> look(const RoadGraph& roads, EdgeId id, Metres offset,
                                    bool in_front) {
  const Edge& edge = roads.edges[id];
  const Heading heading = in_front ? edge.heading : edge.heading.reversed();
  const Metres from = in_front ? offset : edge.length() - offset;
  std::vector<Coordinate> line;
  roads.append_shape({heading, from, std::min(from + 5_m, edge.length())}, line);
  if (line.empty()) line.push_back(roads.shape(heading.link()).front());
  return {line.front(),
          line.size() > 1 ? bearing(line.front(), line.back()) : roads.exit_bearing(heading)};
}

}  // namespace

Junctions::Junctions(const RoadGraph& roads, std::span<const Drive> drives) {
  std::size_t most_arms = 2;
  for (const Drive& drive : drives)
    most_arms += 2 + roads.leaving[roads.head(roads.edges[drive.edge].heading)].size();
  arms_.reserve(most_arms);
  junctions_.reserve(drives.size() + 1);
  add_end(roads, drives.front(), true);
  for (std::size_t i = 1; i < drives.size(); ++i) add_between(roads, drives[i - 1], drives[i]);
  add_end(roads, drives.back(), false);
}

void Junctions::add_end(const RoadGraph& roads, const Drive& drive, bool start) {
  const Heading heading = roads.edges[drive.edge].heading;
  const auto [location, facing] = look(roads, drive.edge, start ? drive.from : drive.to, start);
  const Arm* arm = &arms_.emplace_back(Arm{start ? heading : heading.reversed(), facing, true});
  junctions_.push_back({location, {arm, 1}, start ? nullptr : arm, start ? arm : nullptr});
}

void Junctions::add_between(const RoadGraph& roads, const Drive& before, const Drive& after) {
  const Heading from = roads.edges[before.edge].heading;
  const Heading to = roads.edges[after.edge].heading;
  const std::size_t first = arms_.size();
  Coordinate location;
  if (before.to < roads.length(from.link()) || after.from > 0_m) {  // a via point inside a link
    const auto [point, behind] = look(roads, before.edge, before.to, false);
    location = point;
    arms_.push_back({from.reversed(), behind, to == from.reversed()});
    if (to != from.reversed())
      arms_.push_back({to, look(roads, after.edge, after.from, true).second, true});
  } else {
    const auto shape = roads.shape(to.link());
    location = to.backward() ? shape.back() : shape.front();
    for (const Heading away : roads.leaving[roads.head(from)]) {
      const bool entry =
          away == to || std::ranges::any_of(roads.turns[before.edge], [&](const Turn& turn) {
            return roads.edges[turn.to].heading == away;
          });
      arms_.push_back({away, roads.entry_bearing(away), entry});
    }
  }
  const std::span arms = std::span(arms_).subspan(first);
  std::ranges::sort(arms, {}, &Arm::bearing);
  junctions_.push_back({location, arms, &*std::ranges::find(arms, from.reversed(), &Arm::heading),
                        &*std::ranges::find(arms, to, &Arm::heading)});
}

}  // namespace edsger::plugin
