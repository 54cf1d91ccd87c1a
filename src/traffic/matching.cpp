#include "src/traffic/matching.hpp"

#include <unordered_map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/graph/trace.hpp"
#include "src/graph/match/point.hpp"
#include "src/graph/slip_road.hpp"
#include "src/traffic/measured/sites.hpp"

namespace edsger::traffic {
namespace {

using namespace graph;
using Direction = IncidentReport::Direction;
using Carriageway = IncidentReport::Carriageway;

/// How much further from a point the other carriageway may lie than the nearest.
constexpr Metres widest_median = 50_m;

/// Of the nearer of two carriageways, if points are off by about 10 m. Never certain: some
/// publishers put every point on one side.
double chance_of_nearer(Metres nearer, Metres further) {
  constexpr double variance = 100;
  const double odds =
      std::exp((std::pow(further.count(), 2) - std::pow(nearer.count(), 2)) / (2 * variance));
  return std::clamp(1 - 1 / (1 + odds), 0.5, 0.9);
}

/// Takes so much off the start and the end of a road.
void cut_ends(std::vector<Stretch>& road, Metres start, Metres end) {
  if (start + end == 0_m) return;
  Metres total;
  for (const Stretch& stretch : road) total += stretch.length();
  road = part_of_road(road, start, total - end);
  if (road.empty()) {
    throw Error(fmt::format("its offsets leave nothing of {:.0f} m of road", total.count()));
  }
}

class Matcher {
 public:
  Matcher(const Model& model, const SegmentIndex& segments, const IncidentReport& report)
      : dataset_(model.dataset()),
        roads_(model.roads()),
        segments_(segments),
        report_(report),
        defaults_(model.profile().defaults(report.kind)),
        radius_(report.radius.value_or(matching_radius)) {}

  std::vector<Side> operator()(const IncidentReport::Line& line) const {
    if (report_.direction == Direction::stated) return {{follow(line, false, radius_)}};
    std::vector<Side> sides;
    std::string reason;
    bool missing_backward = false;
    for (const bool backward : {false, true}) {
      try {
        sides.push_back({follow(line, backward, radius_)});
      } catch (const Error& error) {
        if (reason.empty()) reason = error.what();  // a one-way road has one side
        missing_backward = backward;
      }
    }
    if (sides.size() == 1) add_far_carriageway(line, missing_backward, sides);
    if (sides.empty()) throw Error(reason);
    if (sides.size() == 2 && report_.direction == Direction::unknown) {
      const bool undivided =
          sides[0].road.front().heading == sides[1].road.back().heading.reversed();
      for (Side& side : sides) side = {std::move(side.road), 0.5, undivided};
    }
    return sides;
  }

  std::vector<Side> operator()(const IncidentReport::Spot& spot) const {
    constexpr Degrees tolerance = 60_deg;
    const std::vector<PointFit> near = candidates(spot);
    const auto first = std::ranges::find_if(near, [&](const PointFit& candidate) {
      return candidate.distance <= radius_ &&
             (!spot.bearing || report_.direction != Direction::stated ||
              angle_between(*spot.bearing, candidate.bearing) <= tolerance);
    });
    if (first == near.end()) {
      throw Error(fmt::format("no road{} within {} m of [{}, {}]{}",
                              spot.bearing ? " with that bearing" : "", radius_.count(),
                              spot.location.lon(), spot.location.lat(),
                              report_.radius ? "" : "; longitude comes first"));
    }
    std::vector<Side> sides{{queue_behind(*first, spot)}};
    if (spot.bearing && report_.direction == Direction::stated) return sides;

    const auto second = std::ranges::find_if(
        near, [&](const PointFit& candidate) { return opposite(*first, candidate); });
    if (second == near.end()) return sides;
    sides.push_back({queue_behind(*second, spot)});
    if (report_.direction == Direction::both) return sides;
    sides[0].undivided = sides[1].undivided = two_way(first->heading);
    sides[0].chance = chance_of_nearer(first->distance, second->distance);
    sides[1].chance = 1 - sides[0].chance;
    return sides;
  }

  std::vector<Side> operator()(OsmWayId osm_id) const {
    const WayId way = roads_.find_way(osm_id);
    if (!way.valid()) {
      throw Error(
          fmt::format("way {} is not a road of this dataset", static_cast<std::int64_t>(osm_id)));
    }
    return {{trace_way(roads_, way, false)}, {trace_way(roads_, way, true)}};
  }

  std::vector<Side> operator()(const IncidentReport::Segment& segment) const {
    const std::optional<Stretch> stretch = segments_.find(segment.from, segment.to);
    if (stretch && stretch->length() > 0_m) return {{{*stretch}}};
    throw Error(fmt::format("no road of this dataset leads from node {} straight to node {}",
                            static_cast<std::int64_t>(segment.from),
                            static_cast<std::int64_t>(segment.to)));
  }

 private:
  bool closes() const { return closes_road(report_, defaults_); }
  bool two_way(Heading heading) const { return roads_.edge_of(heading.reversed()).valid(); }
  RoadClass class_of(Heading heading) const { return roads_.any_edge(heading.link()).road_class; }
  bool is_slip_road(Heading heading) const { return graph::is_slip_road(class_of(heading)); }
  bool is_major(Heading heading) const {
    return class_of(heading) == RoadClass::motorway || class_of(heading) == RoadClass::trunk;
  }

  /// The best fit first.
  std::vector<PointFit> candidates(const IncidentReport::Spot& spot) const {
    constexpr Metres other_carriageway = 15_m;
    const auto misfit = [&](const PointFit& fit) {
      const bool fits = report_.carriageway == Carriageway::any ||
                        is_slip_road(fit.heading) == (report_.carriageway == Carriageway::slip);
      return fit.distance + (fits ? 0_m : other_carriageway);
    };
    std::vector<PointFit> found = match_point(
        dataset_,
        {.location = spot.location, .radius = radius_ + widest_median, .every_segment = true},
        misfit);
    // A queue needs some road behind its head.
    std::erase_if(found, [&](const PointFit& fit) {
      return fit.offset <= 0_m && feeders(roads_, fit.heading).empty();
    });
    return found;
  }

  bool opposite(const PointFit& one, const PointFit& other) const {
    if (two_way(one.heading)) return other.heading == one.heading.reversed();
    return !two_way(other.heading) && angle_between(one.bearing, other.bearing) > 120_deg &&
           other.distance <= one.distance + widest_median;
  }

  std::vector<Stretch> queue_behind(const PointFit& head, const IncidentReport::Spot& spot) const {
    const Metres length =
        spot.length.value_or(defaults_.length.on(roads_.any_edge(head.heading.link())));
    std::vector<Stretch> road =
        trace_upstream(roads_, head.heading, head.offset, length + report_.end_offset);
    cut_ends(road, 0_m, report_.end_offset);
    if (closes()) keep_to_slip_road(road);
    return road;
  }

  std::vector<Stretch> follow(IncidentReport::Line points, bool backward, Metres radius) const {
    Metres start = report_.start_offset;
    Metres end = report_.end_offset;
    if (backward) {
      std::ranges::reverse(points);
      std::swap(start, end);
    }
    std::span<const Coordinate> line = points;
    // With a radius, the line was drawn on another map, whose junctions lie a little elsewhere.
    // Offsets count from its very ends.
    if (report_.radius && start + end == 0_m) line = part_on_roads(dataset_, line, radius);
    std::vector<Stretch> road = trace_line(dataset_, line, radius);
    cut_ends(road, start, end);
    keep_to_slip_road(road);
    if (report_.radius && closes()) {
      trim_to_junctions(roads_, road, std::clamp((length_of(line) - start - end) / 4, 0_m, 100_m));
    }
    return road;
  }

  /// A motorway has a second carriageway, which may lie beyond the radius. A one-way street may
  /// have a neighbour as near, which is another road.
  void add_far_carriageway(const IncidentReport::Line& line, bool backward,
                           std::vector<Side>& sides) const {
    const auto all_major = [this](const std::vector<Stretch>& road) {
      return std::ranges::all_of(road,
                                 [this](const Stretch& one) { return is_major(one.heading); });
    };
    if (!all_major(sides.front().road)) return;
    try {
      std::vector<Stretch> road = follow(line, backward, radius_ + widest_median);
      if (all_major(road)) sides.push_back({std::move(road)});
    } catch (const Error&) {  // the map has only the one
    }
  }

  /// Publishers let a slip road begin with its lane on the main road, which stays open.
  void keep_to_slip_road(std::vector<Stretch>& road) const {
    if (report_.carriageway != Carriageway::slip) return;
    const auto slip = [this](const Stretch& stretch) { return is_slip_road(stretch.heading); };
    const auto main = [this](const Stretch& stretch) {
      return is_major(stretch.heading) || two_way(stretch.heading);
    };
    if (std::ranges::any_of(road, slip)) {
      while (!slip(road.back())) road.pop_back();
      road.erase(road.begin(), std::ranges::find_if(road, slip));
    } else if (closes() && std::ranges::any_of(road, main)) {
      throw Error("it closes a slip road, and the map has only the main road there");
    }
  }

  const Dataset& dataset_;
  const RoadGraph& roads_;
  const SegmentIndex& segments_;
  const IncidentReport& report_;
  const IncidentDefaults& defaults_;
  Metres radius_;
};

/// A report that passes somewhere twice covers it once.
void cover_once(std::vector<Side>& sides) {
  std::unordered_map<Heading, Stretch*> first_pass;
  for (Side& side : sides) {
    std::vector<Stretch> road;
    road.reserve(side.road.size());  // so that the pointers hold
    for (const Stretch& stretch : side.road) {
      Stretch*& kept = first_pass[stretch.heading];
      if (kept == nullptr) kept = &road.emplace_back(stretch);
      *kept = {stretch.heading, std::min(kept->from, stretch.from), std::max(kept->to, stretch.to)};
    }
    side.road = std::move(road);
  }
  std::erase_if(sides, [](const Side& side) { return side.road.empty(); });
}

}  // namespace

std::optional<Speed> speed_cap(const IncidentReport& report, const IncidentDefaults& defaults) {
  if (report.speed || report.speed_factor || report.delay) return report.speed;
  return defaults.speed;
}

bool closes_road(const IncidentReport& report, const IncidentDefaults& defaults) {
  constexpr Speed standing = kmh(0.1);
  return speed_cap(report, defaults).value_or(standing) < standing ||
         report.speed_factor.value_or(1) < 1e-3;
}

std::vector<Side> match_report(const Model& model, const SegmentIndex& segments,
                               const IncidentReport& report) {
  std::vector<Side> sides = std::visit(Matcher(model, segments, report), report.place);
  cover_once(sides);
  if (sides.empty()) throw Error("no road leads up to that point");
  return sides;
}

}  // namespace edsger::traffic
