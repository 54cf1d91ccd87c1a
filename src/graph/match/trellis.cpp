#include "src/graph/match/trellis.hpp"

namespace edsger::graph {
namespace {

using StateId = Trellis::StateId;

struct PathPosition {
  std::uint32_t index;
  Metres offset;

  auto operator<=>(const PathPosition&) const = default;
};

std::vector<StateId> cheapest_sequence(const Trellis& trellis) {
  StateId best = trellis.layers.back().states.first;
  for (const StateId id : trellis.layers.back().states) {
    if (trellis.states[id].cost < trellis.states[best].cost) best = id;
  }
  std::vector<StateId> sequence;
  for (; best.valid(); best = trellis.states[best].previous) sequence.push_back(best);
  std::ranges::reverse(sequence);
  return sequence;
}

/// Extends the path from the previous state to this one, or begins it there.
void drive_to(const RoadGraph& roads, const Trellis& trellis, const Trellis::State& state,
              std::vector<PathEdge>& path) {
  if (path.empty()) path.push_back({state.edge, state.offset, state.offset});
  if (state.turned_round) {
    const Edge& edge = roads.edges[path.back().edge];
    const Metres offset = edge.length() - path.back().to;
    path.push_back({roads.edge_of(edge.heading.reversed()), offset, offset, Join::u_turn});
  }
  for (std::uint32_t i = state.first_entered; i < state.end_entered; ++i) {
    path.back().to = roads.edges[path.back().edge].length();
    path.push_back({trellis.entered[i], 0_m, 0_m});
  }
  path.back().to = std::max(path.back().from, state.offset);
}

/// The position that lies `length` further along the path, or before if that is negative.
PathPosition moved(std::span<const PathEdge> path, PathPosition at, Metres length) {
  at.offset += length;
  while (at.offset > path[at.index].to && at.index + 1 < path.size()) {
    at = {at.index + 1, path[at.index + 1].from + (at.offset - path[at.index].to)};
  }
  while (at.offset < path[at.index].from && at.index > 0) {
    at = {at.index - 1, path[at.index - 1].to - (path[at.index].from - at.offset)};
  }
  return {at.index, std::clamp(at.offset, path[at.index].from, path[at.index].to)};
}

/// The position between two others that is nearest to a point.
PathPosition nearest_between(const RoadGraph& roads, std::span<const PathEdge> path,
                             PathPosition first, PathPosition last, Coordinate point) {
  const Plane plane(point);
  PathPosition best = first;
  double least = infinity;
  std::vector<Coordinate> line;
  for (std::uint32_t index = first.index; index <= last.index; ++index) {
    Metres offset = index == first.index ? first.offset : path[index].from;
    const Metres end = index == last.index ? last.offset : path[index].to;
    line.clear();
    roads.append_shape({roads.edges[path[index].edge].heading, offset, end}, line);
    for (std::size_t i = 1; i < line.size(); ++i) {
      const Plane::Foot foot = Plane::foot(plane.project(line[i - 1]), plane.project(line[i]));
      const Metres length = distance(line[i - 1], line[i]);
      if (foot.square < least) {
        least = foot.square;
        best = {index, std::min(end, offset + length * foot.share)};
      }
      offset += length;
    }
  }
  return best;
}

/// Without the edges at either end of which next to nothing was driven, as where the first fix
/// lies at a junction.
std::span<const PathEdge> without_empty_ends(std::span<const PathEdge> path) {
  constexpr Metres rounding{0.15};  // of coordinates with six decimals
  while (path.size() > 1 && path.back().length() < rounding) path = path.first(path.size() - 1);
  while (path.size() > 1 && path.front().length() < rounding) path = path.subspan(1);
  return path;
}

std::uint32_t count_alternatives(const RoadGraph& roads, const Trellis& trellis,
                                 const Trellis::State& chosen) {
  constexpr double plausible = 3;  // a twentieth as likely
  const auto link_of = [&](const Trellis::State& state) {
    return roads.edges[state.edge].heading.link();
  };
  std::uint32_t count = 0;
  LinkId last;
  for (const StateId id : trellis.layers[chosen.layer].states) {
    const Trellis::State& other = trellis.states[id];
    if (other.cost > chosen.cost + plausible || link_of(other) == link_of(chosen)) continue;
    if (std::exchange(last, link_of(other)) != link_of(other)) ++count;
  }
  return count;
}

}  // namespace

std::vector<PathEdge> best_path(const RoadGraph& roads, const Trellis& trellis) {
  std::vector<PathEdge> path;
  for (const StateId id : cheapest_sequence(trellis))
    drive_to(roads, trellis, trellis.states[id], path);
  return path;
}

void append_best_path(const RoadGraph& roads, const Trellis& trellis,
                      std::span<const Observation> observations, std::span<const Fix> fixes,
                      Match& match) {
  if (trellis.layers.size() < 2) return;
  const std::vector<StateId> sequence = cheapest_sequence(trellis);
  std::vector<PathEdge> path;
  std::vector<PathPosition> positions;
  for (const StateId id : sequence) {
    drive_to(roads, trellis, trellis.states[id], path);
    positions.push_back({static_cast<std::uint32_t>(path.size() - 1), path.back().to});
  }

  const std::span<const PathEdge> kept = without_empty_ends(path);
  const auto first_kept = static_cast<std::uint32_t>(kept.data() - path.data());
  const PathPosition begin{first_kept, kept.front().from};
  const PathPosition end{static_cast<std::uint32_t>(first_kept + kept.size() - 1), kept.back().to};
  const auto path_before = static_cast<std::uint32_t>(match.path.size());
  const std::size_t fixes_before = match.fixes.size();
  match.path.insert(match.path.end(), kept.begin(), kept.end());
  match.path[path_before].join = Join::start;

  PathPosition reached = begin;
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    const Trellis::State& state = trellis.states[sequence[i]];
    const Observation& seen = observations[trellis.layers[state.layer].observation];
    const std::uint32_t alternatives = count_alternatives(roads, trellis, state);
    for (std::uint32_t fix = seen.first; fix < seen.end; ++fix) {
      PathPosition at = positions[i];
      if (seen.end - seen.first > 1) {  // each fix of a run gets its own place, near the run's
        const Metres reach = seen.noise * 3;
        const PathPosition next = positions[std::min(i + 1, positions.size() - 1)];
        at = nearest_between(roads, path, moved(path, at, 0_m - reach),
                             std::min(next, moved(path, at, reach)), fixes[fix].point);
      }
      if (match.fixes.size() == fixes_before) at = begin;
      if (i + 1 == sequence.size() && fix + 1 == seen.end) at = end;
      reached = std::clamp(at, reached, end);
      match.fixes.push_back({fix, fixes[fix].time, path_before + reached.index - first_kept,
                             reached.offset, alternatives});
    }
  }
}

}  // namespace edsger::graph
