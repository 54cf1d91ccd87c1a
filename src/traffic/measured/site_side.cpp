#include "src/traffic/measured/site_side.hpp"

#include <map>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "src/graph/slip_road.hpp"

namespace edsger::traffic {

using namespace graph;

namespace {

constexpr Degrees widest_deviation = 70_deg;

/// Follows a road one way from a point, as far as it is asked to.
class RoadFollower {
 public:
  RoadFollower(const RoadGraph& roads, const PointFit& from, bool forward)
      : roads_(roads), heading_(from.heading), forward_(forward) {
    walked_ = forward ? roads.length(heading_.link()) - from.offset : from.offset;
  }

  /// The point at that distance or the road's end, and how far it is. Distances must not fall.
  std::pair<Coordinate, Metres> reach(Metres wanted) {
    constexpr std::size_t most_links = 2000;  // ends a ring of no length
    for (; walked_ < wanted && links_ < most_links; ++links_) {
      const std::optional<Heading> next = (forward_ ? road_after : road_before)(roads_, heading_);
      if (!next) break;
      heading_ = *next;
      walked_ += roads_.length(heading_.link());
    }
    const Metres length = roads_.length(heading_.link());
    const Metres beyond = std::clamp(walked_ - wanted, 0_m, length);
    std::vector<Coordinate> rest;
    roads_.append_shape({heading_, forward_ ? length - beyond : 0_m, forward_ ? length : beyond},
                        rest);
    if (rest.empty()) rest.push_back(roads_.shape(heading_.link()).front());  // it has no length
    return {forward_ ? rest.front() : rest.back(), walked_ - beyond};
  }

 private:
  const RoadGraph& roads_;
  Heading heading_;
  bool forward_;
  Metres walked_;
  std::size_t links_ = 0;
};

/// What a carriageway's course says of a direction, at the site and over longer distances.
struct Course {
  bool is_signed_so() const { return agrees && !disagrees; }
  bool is_signed_otherwise() const { return disagrees && !agrees; }

  void hear(Degrees angle, Degrees limit) {
    agrees = agrees || angle <= limit;
    disagrees = disagrees || angle >= 180_deg - limit;
    off = std::min(off, angle);
  }

  bool agrees = false;
  bool disagrees = false;
  Degrees off = widest_deviation;
};

/// A road is signed by where it leads, so a northbound carriageway may run west for a long way.
Course course_of(const RoadGraph& roads, const PointFit& fit, Degrees direction) {
  constexpr Metres whole_route = 40_km;
  constexpr Degrees widest_for_route = 80_deg;
  Course course;
  course.hear(angle_between(direction, fit.bearing), widest_deviation);
  const bool runs_across = !course.agrees && !course.disagrees;
  const bool is_route = roads.any_edge(fit.heading.link()).road_class <= RoadClass::primary_link;
  const Metres furthest = !is_route ? 2_km : runs_across ? whole_route : 10_km;
  RoadFollower behind(roads, fit, false);
  RoadFollower ahead(roads, fit, true);
  for (const Metres reach : {2_km, 10_km, whole_route}) {
    if (reach > furthest) break;
    const auto [from, before] = behind.reach(reach);
    const auto [to, after] = ahead.reach(reach);
    // A ring or a hairpin leads nowhere.
    if (distance(from, to) <= (before + after) / 2) continue;
    const bool is_long = reach == whole_route && before + after > 10_km;
    course.hear(angle_between(direction, bearing(from, to)),
                is_long ? widest_for_route : widest_deviation);
  }
  return course;
}

}  // namespace

PointFit snap_site(const Dataset& dataset, const Site& site) {
  constexpr Metres for_widest = 20_m;
  constexpr Metres for_unlikely_class = 15_m;
  constexpr Metres clearly_nearer = 8_m;
  const RoadGraph& roads = dataset.roads();
  const bool is_signed = site.signposted && site.bearing;
  std::map<Heading, Course> courses;
  const auto misfit_of_place = [&](const PointFit& fit) {
    const RoadClass road_class = roads.any_edge(fit.heading.link()).road_class;
    const bool likely =
        is_slip_road(road_class) == site.on_slip_road && road_class <= RoadClass::tertiary_link;
    return fit.distance + (likely ? 0_m : for_unlikely_class);
  };
  const auto misfit = [&](const PointFit& fit) {
    const Degrees wanted = site.bearing.value_or(fit.bearing);
    const Degrees off = is_signed ? (courses[fit.heading] = course_of(roads, fit, wanted)).off
                                  : angle_between(wanted, fit.bearing);
    return misfit_of_place(fit) + for_widest * (off / widest_deviation);
  };
  const Coordinate point = site.line.front();
  std::vector<PointFit> fits = match_point(
      dataset, {point, site_radius, is_signed ? std::nullopt : site.bearing, widest_deviation},
      misfit);
  std::erase_if(fits, [&](const PointFit& fit) {
    return is_signed && courses[fit.heading].is_signed_otherwise();
  });
  if (fits.empty()) {
    throw Error(fmt::format("no road{} within {} m of [{}, {}]",
                            site.bearing ? " with that bearing" : "", site_radius.count(),
                            point.lon(), point.lat()));
  }
  const PointFit& best = fits.front();
  const auto rivals = [&](const PointFit& fit) {
    const Degrees apart = angle_between(fit.bearing, best.bearing);
    if (!is_signed) return apart > 120_deg && fit.misfit < best.misfit + clearly_nearer;
    // At an interchange, a nearer road may have the same sign and only follow it less closely.
    const bool crosses = apart > 45_deg && misfit_of_place(fit) + 1_m < misfit_of_place(best);
    return (apart > 120_deg || crosses) && courses[fit.heading].is_signed_so();
  };
  if (is_signed && (!courses[best.heading].is_signed_so() || std::ranges::any_of(fits, rivals))) {
    throw Error(
        "no one road clearly runs that way, both here and over its length, so it needs a bearing "
        "in degrees");
  }
  if (!site.bearing && std::ranges::any_of(fits, rivals))
    throw Error("it may be on either side of the road, and needs a bearing");
  return best;
}

}  // namespace edsger::traffic
