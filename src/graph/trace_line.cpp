#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/graph/trace.hpp"
#include "src/graph/match/point.hpp"
#include "src/graph/match/transitions.hpp"

// Map matching with costs in metres: each point of the line has a few places on the road, and the
// match is the sequence of places that lies nearest to the points and has the least road between.

namespace edsger::graph {
namespace {

constexpr std::size_t places_per_point = 12;
/// A metre between a point and its place counts as much as this many metres of detour.
constexpr double distance_weight = 10;
/// Points closer than this to the one before add noise, and no information.
constexpr Metres least_spacing = 30_m;

/// A line that lies exactly on the map keeps its corners, which tell two ways round a block apart.
std::vector<Observation> thin_out(std::span<const Coordinate> line, bool keeps_corners) {
  constexpr Metres saved_by_a_corner = 1_m;
  std::vector<Observation> kept{{.point = line.front()}};
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    const Coordinate last = kept.back().point;
    const Metres gap = distance(last, line[i]);
    const bool is_corner = keeps_corners && gap + distance(line[i], line[i + 1]) >
                                                distance(last, line[i + 1]) + saved_by_a_corner;
    if (is_corner || std::min(gap, distance(line[i], line.back())) >= least_spacing)
      kept.push_back({.point = line[i]});
  }
  kept.push_back({.point = line.back()});
  return kept;
}

std::vector<MatchCandidate> places_near(const Dataset& dataset, Coordinate point, Metres radius) {
  std::vector<MatchCandidate> places;
  for (const PointFit& fit :
       match_point(dataset, {.location = point, .radius = radius, .enough = places_per_point},
                   [](const PointFit& one) { return one.distance * distance_weight; })) {
    places.push_back({fit.heading, fit.offset, fit.distance, 0_m, fit.misfit.count()});
  }
  if (places.empty()) {
    throw Error(fmt::format("no road within {} m of [{}, {}]; longitude comes first",
                            radius.count(), point.lon(), point.lat()));
  }
  return places;
}

/// Throws Error if no road fits.
std::vector<Stretch> match(const Dataset& dataset, std::span<const Observation> points,
                           Metres radius) {
  // A place that is this much worse than another is not worth a search.
  const Metres hopeless = 1_km + radius * distance_weight;
  // A line says where something lies and not how to drive, so banned turns do not matter.
  const MatchOptions options{.beam = hopeless.count(), .ignores_turn_bans = true, .drawn = true};
  const RoadGraph& roads = dataset.roads();
  const TransitionSearch::Trace trace{roads, points, options, PathCosts::by_length()};
  TransitionSearch search;
  Trellis trellis;
  for (std::size_t i = 0; i < points.size(); ++i) {
    search.add_states(trace, i, places_near(dataset, points[i].point, radius), trellis);
    if (trellis.end_layer(i)) continue;
    const Coordinate from = points[i - 1].point;
    const Coordinate to = points[i].point;
    throw Error(
        fmt::format("no road leads from [{}, {}] to [{}, {}]; give the points in driving "
                    "order, and more of them round a bend",
                    from.lon(), from.lat(), to.lon(), to.lat()));
  }
  std::vector<Stretch> road;
  for (const PathEdge& part : best_path(roads, trellis)) {
    if (part.length() > 0_m) road.push_back({roads.edges[part.edge].heading, part.from, part.to});
  }
  return road;
}

/// A line that was drawn on this very map needs no search of the roads beside it. Empty for any
/// other.
std::vector<Stretch> match_exactly(const Dataset& dataset, std::span<const Observation> points,
                                   Metres length, Metres radius) {
  constexpr Metres rounding = 1_m;
  try {
    std::vector<Stretch> road = match(dataset, points, std::min(radius, rounding));
    for (const Stretch& stretch : road) length -= stretch.length();
    if (std::abs(length.count()) <= 2 * rounding.count()) return road;
  } catch (const Error&) {  // the wider search says what is wrong, if anything is
  }
  return {};
}

}  // namespace

std::span<const Coordinate> part_on_roads(const Dataset& dataset, std::span<const Coordinate> line,
                                          Metres radius) {
  constexpr Metres enough = 1_km;  // no other road keeps beside one for so long by chance
  const auto on_a_road = [&](Coordinate point) {
    return dataset.snap_index()
        .nearest(point, radius, [](const Snap&) { return true; })
        .has_value();
  };
  std::span<const Coordinate> part = line;
  while (!part.empty() && !on_a_road(part.front())) part = part.subspan(1);
  while (!part.empty() && !on_a_road(part.back())) part = part.first(part.size() - 1);
  if (part.size() < 2 || length_of(part) < std::min(enough, length_of(line) / 2)) {
    throw Error(fmt::format("no road within {} m of most of the line from [{}, {}]", radius.count(),
                            line.front().lon(), line.front().lat()));
  }
  return part;
}

std::vector<Stretch> trace_line(const Dataset& dataset, std::span<const Coordinate> line,
                                Metres radius) {
  if (line.size() < 2) throw Error("a line needs two points");
  std::vector<Stretch> road = match_exactly(dataset, thin_out(line, true), length_of(line), radius);
  if (road.empty()) road = match(dataset, thin_out(line, false), radius);
  // A rounded end point may lie just past a junction, where it would block other roads too.
  const auto overshoot = [&](const Stretch& end) {
    return end.length() < std::min(2_m, dataset.roads().length(end.heading.link()));
  };
  if (road.size() > 1 && overshoot(road.back())) road.pop_back();
  if (road.size() > 1 && overshoot(road.front())) road.erase(road.begin());
  if (road.empty()) throw Error("the line does not run along a road in its driving direction");
  return road;
}

}  // namespace edsger::graph
