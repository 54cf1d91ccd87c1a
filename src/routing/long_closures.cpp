#include "src/routing/long_closures.hpp"

#include "src/graph/access.hpp"

namespace edsger::routing {

bool may_be_shut(const graph::Dataset& dataset, const Query& query, const Waypoint& waypoint) {
  constexpr std::chrono::days longest_trip(3);
  const graph::RoadGraph& roads = dataset.roads();
  const graph::Access access(dataset, query.vehicle.get(), query.excluded);
  const Instant departure = query.now + query.departs_in;
  return query.now != Instant() &&
         std::ranges::any_of(waypoint.arrivals, [&](const Position& arrival) {
           const graph::TimetableId id = access.timetable(roads.edge_of(arrival.heading));
           for (Instant time = departure;
                id != graph::TimetableId::none && time < departure + longest_trip;
                time = next_change(roads.timetable(id), dataset.time_zone(), time)) {
             if (access.wait(id, time) == forever) return true;
           }
           return false;
         });
}

}  // namespace edsger::routing
