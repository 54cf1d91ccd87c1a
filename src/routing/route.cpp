#include "edsger/routing/route.hpp"

namespace edsger::routing {

void Route::keep_waypoints(std::span<const std::size_t> kept) {
  if (kept.size() == waypoints.size()) return;
  std::vector<Leg> joined(kept.size() - 1);
  for (std::size_t i = 0; i < joined.size(); ++i) {
    for (const Leg& leg : std::span(legs).subspan(kept[i], kept[i + 1] - kept[i])) {
      joined[i].drives.insert(joined[i].drives.end(), leg.drives.begin(), leg.drives.end());
      joined[i].distance += leg.distance;
      joined[i].duration += leg.duration;
      joined[i].weight += leg.weight;
    }
    joined[i].stay = legs[kept[i]].stay;
    waypoints[i + 1] = waypoints[kept[i + 1]];
    if (!outlook.arrivals.empty()) outlook.arrivals[i] = outlook.arrivals[kept[i + 1] - 1];
  }
  waypoints.resize(kept.size());
  if (!outlook.arrivals.empty()) outlook.arrivals.resize(joined.size());
  legs = std::move(joined);
}

std::vector<graph::Coordinate> Route::shape(const graph::RoadGraph& roads) const {
  std::vector<graph::Coordinate> line;
  for (const Leg& leg : legs) {
    for (const Drive& drive : leg.drives) {
      roads.append_shape({roads.edges[drive.edge].heading, drive.from, drive.to}, line);
    }
  }
  // A line has two ends even if the trip goes nowhere, and they are the waypoints to the last bit.
  line.resize(std::max<std::size_t>(line.size(), 2));
  line.front() = waypoints.front().location;
  line.back() = waypoints.back().location;
  return line;
}

}  // namespace edsger::routing
