#include "src/routing/match/matched_route.hpp"

#include "src/graph/snap_at.hpp"

namespace edsger::routing {
namespace {

using graph::MatchedFix;

/// Calls `visit(index, from, to)` for each edge of the path between two fixes.
template <class Visit>
void for_each_edge_between(const graph::Match& match, const MatchedFix& first,
                           const MatchedFix& last, Visit&& visit) {
  for (std::uint32_t i = first.path_index; i <= last.path_index; ++i) {
    visit(i, i == first.path_index ? first.offset : match.path[i].from,
          i == last.path_index ? last.offset : match.path[i].to);
  }
}

/// Cuts the one leg of a whole part, which has a drive for each of its edges.
std::vector<Leg> cut_at_stops(const Leg& whole, const graph::Match& match,
                              std::span<const MatchedFix> stops) {
  std::vector<Leg> legs(stops.size() - 1);
  for (std::size_t i = 0; i < legs.size(); ++i) {
    for_each_edge_between(match, stops[i], stops[i + 1], [&](auto index, Metres from, Metres to) {
      Drive drive = whole.drives[index - stops.front().path_index];
      if (legs[i].drives.empty()) drive = {drive.edge};  // its turn belongs to the leg before
      drive.from = from;
      drive.to = to;
      legs[i].drives.push_back(drive);
      legs[i].distance += to - from;
      legs[i].weight += drive.penalty;
    });
  }
  return legs;
}

}  // namespace

std::vector<std::span<const MatchedFix>> unbroken_parts(const graph::Match& match) {
  std::vector<std::span<const MatchedFix>> parts;
  const std::span<const MatchedFix> fixes = match.fixes;
  for (std::size_t first = 0, end = 1; end <= fixes.size(); ++end) {
    if (end == fixes.size() || (fixes[end].path_index != fixes[end - 1].path_index &&
                                match.path[fixes[end].path_index].join == graph::Join::start)) {
      parts.push_back(fixes.subspan(first, end - first));
      first = end;
    }
  }
  return parts;
}

graph::Snap snap_of(const graph::RoadGraph& roads, const graph::Match& match, const MatchedFix& fix,
                    graph::Coordinate reported) {
  graph::Snap snap =
      snap_at(roads, roads.edges[match.path[fix.path_index].edge].heading, fix.offset);
  snap.distance = distance(snap.location, snap.point = reported);
  return snap;
}

Plan plan_along_match(Planner& planner, const traffic::Model& model,
                      const traffic::Snapshot& snapshot, const Query& query,
                      const PlanOptions& options, const graph::Match& match,
                      std::span<const MatchedFix> stops, std::span<const graph::Fix> trace) {
  const graph::RoadGraph& roads = model.roads();
  std::vector<graph::Stretch> road;
  for_each_edge_between(match, stops.front(), stops.back(), [&](auto i, Metres from, Metres to) {
    road.push_back({roads.edges[match.path[i].edge].heading, from, to});
  });
  Query known = query;
  known.path = query.path.value_or(traffic::PathKind::known);
  Plan plan = planner.plan_along(model, snapshot, known, road, options);
  Route& route = plan.routes.front();
  route.waypoints.clear();
  for (const MatchedFix& stop : stops) {
    route.waypoints.push_back(snap_of(roads, match, stop, trace[stop.fix].point));
  }
  if (stops.size() == 2) return plan;

  // All the drives are timed as one leg, so that each gets its own part of the delays.
  Leg whole = std::move(route.legs.front());
  route.legs = cut_at_stops(whole, match, stops);
  whole.drives.clear();
  for (const Leg& leg : route.legs) {
    whole.drives.insert(whole.drives.end(), leg.drives.begin(), leg.drives.end());
  }
  const std::vector<Seconds> times =
      planner.router.time_drives(model, snapshot, plan.query, {&whole, 1});
  for (auto time = times.begin(); Leg & leg : route.legs) {
    for (const Drive& drive : leg.drives) leg.duration += drive.turn + *time++;
    leg.weight += leg.duration;
  }
  return plan;
}

double match_confidence(const graph::RoadGraph& roads, const graph::Match& match,
                        std::span<const MatchedFix> part, std::span<const graph::Fix> trace,
                        std::span<const graph::FixHint> hints) {
  constexpr Metres usual_accuracy = 10_m;
  constexpr double round_a_corner = 1.5;
  double sum = 0;
  for (std::size_t i = 0; i < part.size(); ++i) {
    const graph::Coordinate point = trace[part[i].fix].point;
    const Metres accuracy = std::max(5_m, hints[part[i].fix].accuracy.value_or(usual_accuracy));
    const double off = snap_of(roads, match, part[i], point).distance / (accuracy * 3);
    // The first fix is judged by the path from it, and the others by the path to them.
    const MatchedFix& from = part[std::max<std::size_t>(i, 1) - 1];
    const MatchedFix& to = part[std::max<std::size_t>(i, 1)];
    Metres length;
    for_each_edge_between(match, from, to, [&](auto, Metres a, Metres b) { length += b - a; });
    const Metres direct =
        distance(trace[from.fix].point, trace[to.fix].point) * round_a_corner + accuracy * 3;
    sum += std::pow(direct / std::max(direct, length), 2) / (1 + std::pow(off, 4));
  }
  return sum / (part.back().fix - part.front().fix + 1);
}

}  // namespace edsger::routing
