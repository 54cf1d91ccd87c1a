#include "src/graph/match/candidates.hpp"

namespace edsger::graph {
namespace {

/// Where a link comes closest to a point.
struct ClosestPoint {
  Metres offset;  // forward
  Metres distance;
  Metres past;  // the point, forward; 0 but at the ends and corners of the link
  Plane::Point direction;
};

Box box_around(const Plane& plane, Coordinate centre, Metres radius) {
  const Plane::Point unit = plane.project({centre.x + 1, centre.y + 1});
  const auto moved = [&](std::int32_t from, double metres_per_unit, double sign) {
    return static_cast<std::int32_t>(
        std::clamp<double>(from + sign * radius.count() / metres_per_unit, INT32_MIN, INT32_MAX));
  };
  return {{moved(centre.x, unit.east, -1), moved(centre.y, unit.north, -1)},
          {moved(centre.x, unit.east, 1), moved(centre.y, unit.north, 1)}};
}

bool comes_within(std::span<const Coordinate> shape, const Plane& plane, Metres radius) {
  Plane::Point from = plane.project(shape.front());
  for (const Coordinate point : shape.subspan(1)) {
    const Plane::Point to = plane.project(point);
    if (Plane::foot(std::exchange(from, to), to).square <= radius.count() * radius.count()) {
      return true;
    }
  }
  return false;
}

/// Calls `visit(closest)` for each local minimum of the distance from the plane's origin.
template <class Visit>
void for_each_closest_point(const RoadGraph& roads, const Plane& plane, LinkId link,
                            Visit&& visit) {
  constexpr Metres same_place = 30_m;  // minima this close along the link are one
  const auto shape = roads.shape(link);
  const Metres length = roads.length(link);
  std::optional<ClosestPoint> pending;
  Metres passed;
  bool closing_in = true;
  Plane::Point from = plane.project(shape.front());
  for (std::size_t i = 1; i < shape.size(); ++i) {
    const Plane::Point to = plane.project(shape[i]);
    const Plane::Point along{to.east - from.east, to.north - from.north};
    const Plane::Foot foot = Plane::foot(from, to);
    const bool last = i + 1 == shape.size();
    if ((closing_in || foot.share > 0) && (last || foot.share < 1)) {
      const Metres offset = foot.share == 1 ? length : passed + along.length() * foot.share;
      const double dot = from.east * along.east + from.north * along.north;
      const Metres past((dot + foot.share * along.square()) /
                        std::max(along.length().count(), 1e-3));
      const ClosestPoint here{std::min(offset, length), Metres(std::sqrt(foot.square)), past,
                              along};
      const bool apart = pending && here.offset - pending->offset > same_place;
      if (apart) visit(*pending);
      if (!pending || apart || here.distance < pending->distance) pending = here;
    }
    closing_in = foot.share == 1;
    passed += along.length();
    from = to;
  }
  if (pending) visit(*pending);
}

/// The noise of the fixes, by their distances to the nearest road.
Metres estimate_noise(const Dataset& dataset, std::span<const Fix> fixes) {
  constexpr std::size_t most_samples = 24;
  // The usual noise counts for as much as a few fixes. The nearest road is often not the one that
  // was driven, so the distances understate the noise.
  constexpr Metres usual = 8_m;
  constexpr double weight_of_usual = 3;
  constexpr double understatement = 1.3;
  double squares = weight_of_usual * usual.count() * usual.count();
  double weight = weight_of_usual;
  std::vector<MatchCandidate> near;
  for (std::size_t i = 0; i < fixes.size(); i += 1 + fixes.size() / most_samples) {
    find_candidates(dataset, {.point = fixes[i].point, .noise = usual}, 0, near);
    if (near.empty()) continue;
    squares += std::pow(understatement * near.front().distance.count(), 2);
    ++weight;
  }
  return std::max(5_m, Metres(std::sqrt(squares / weight)));
}

}  // namespace

void find_candidates(const Dataset& dataset, const Observation& observation, std::uint8_t excluded,
                     std::vector<MatchCandidate>& candidates) {
  constexpr std::size_t most_candidates = 48;
  const RoadGraph& roads = dataset.roads();
  const Plane plane(observation.point);
  const Metres radius = observation.radius();
  const FixHint& hint = observation.hint;
  const auto add = [&](Heading heading, const ClosestPoint& closest) {
    const EdgeId edge = roads.edge_of(heading);
    if (!edge.valid() || (roads.edges[edge].flags & excluded) != 0) return;
    if (hint.bearing) {
      const Degrees bearing = closest.direction.bearing() + (heading.backward() ? 180_deg : 0_deg);
      if (angle_between(*hint.bearing, bearing) > hint.tolerance) return;
    }
    const Metres offset =
        heading.backward() ? roads.edges[edge].length() - closest.offset : closest.offset;
    candidates.push_back({heading, offset, closest.distance,
                          heading.backward() ? 0_m - closest.past : closest.past,
                          emission_cost(closest.distance, observation.noise)});
  };
  const auto add_link = [&](LinkId link) {
    if (!comes_within(roads.shape(link), plane, radius)) return;
    for_each_closest_point(roads, plane, link, [&](const ClosestPoint& closest) {
      if (closest.distance > radius) return;
      add(Heading(link, false), closest);
      add(Heading(link, true), closest);
    });
  };
  candidates.clear();
  dataset.snap_index().for_each_link_in(box_around(plane, observation.point, radius),
                                        std::cref(add_link));
  std::ranges::sort(candidates, [](const MatchCandidate& a, const MatchCandidate& b) {
    return std::tie(a.distance, a.heading, a.offset) < std::tie(b.distance, b.heading, b.offset);
  });
  if (candidates.size() > most_candidates) candidates.resize(most_candidates);
}

std::vector<Observation> observations_of(const Dataset& dataset, std::span<const Fix> fixes,
                                         std::span<const FixHint> hints,
                                         const MatchOptions& options) {
  // Maps are drawn no better than this, and a road has a width.
  constexpr Metres least_noise = 3_m;
  constexpr double join_within = 1.5;  // standard deviations
  std::optional<Metres> estimate;
  std::vector<Observation> observations;
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    const FixHint hint = hints.empty() ? FixHint() : hints[i];
    if (!hint.accuracy && !estimate) estimate = estimate_noise(dataset, fixes);
    const Metres noise = std::max(least_noise, hint.accuracy ? *hint.accuracy : *estimate);
    if (i > 1 && i + 1 < fixes.size() && !hint.bearing) {
      Observation& run = observations.back();
      if (distance(run.point, fixes[i].point) < std::min(noise, run.noise) * join_within &&
          fixes[i].time - run.departure <= options.longest_gap) {
        run.end = i + 1;
        run.point = interpolate(run.point, fixes[i].point, 1.0 / (run.end - run.first));
        run.departure = fixes[i].time;
        continue;
      }
    }
    observations.push_back({fixes[i].point, hint, noise, i, i + 1, fixes[i].time, fixes[i].time});
  }
  return observations;
}

bool comes_near_a_road(const Dataset& dataset, std::span<const Fix> fixes,
                       std::span<const FixHint> hints, const MatchOptions& options) {
  std::vector<MatchCandidate> near;
  return std::ranges::any_of(observations_of(dataset, fixes, hints, options), [&](const auto& one) {
    find_candidates(dataset, one, options.excluded, near);
    return !near.empty();
  });
}

PathCosts path_costs_for(std::span<const Observation> observations, bool timed) {
  constexpr Speed in_town = 30_kmh;
  std::vector<Seconds> intervals;
  for (std::size_t i = 1; i < observations.size(); ++i) {
    const Observation& from = observations[i - 1];
    const Observation& to = observations[i];
    intervals.push_back(timed ? to.arrival - from.arrival
                              : distance(from.point, to.point) / in_town);
  }
  if (intervals.empty()) return PathCosts(Seconds(0));
  std::ranges::sort(intervals);
  return PathCosts(intervals[intervals.size() / 2]);
}

}  // namespace edsger::graph
