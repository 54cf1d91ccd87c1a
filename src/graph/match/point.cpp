#include "src/graph/match/point.hpp"

namespace edsger::graph {

std::vector<PointFit> match_point(const Dataset& dataset, const ReportedPoint& point,
                                  const std::function<Metres(const PointFit&)>& misfit_of) {
  const RoadGraph& roads = dataset.roads();
  std::vector<PointFit> fits;
  Metres least(infinity);
  const auto add = [&](const Snap& snap) {
    for (const Heading heading : {Heading(snap.link, false), Heading(snap.link, true)}) {
      const Degrees of_traffic = snap.bearing_of(heading);
      if (!roads.edge_of(heading).valid() ||
          (point.bearing && angle_between(*point.bearing, of_traffic) > point.tolerance))
        continue;
      PointFit fit{heading, snap.offset_of(heading, roads), snap.location, snap.distance,
                   of_traffic};
      fit.misfit = misfit_of(fit);
      least = std::min(least, fit.misfit);
      fits.push_back(fit);
    }
    return fits.size() < point.enough && (!point.only_best || snap.distance < least);
  };
  if (point.every_segment) {
    dataset.snap_index().for_each_near(point.location, point.radius, std::cref(add));
  } else {
    dataset.snap_index().for_each_link_near(point.location, point.radius, std::cref(add));
  }
  std::ranges::stable_sort(fits, {}, &PointFit::misfit);
  return fits;
}

}  // namespace edsger::graph
