#include "src/graph/compact_trips.hpp"

namespace edsger::graph {
namespace {

constexpr std::string_view trips_block = "compact.trips";

std::array<std::int32_t, 3> order_of(const TripEnds& trip) {
  return {trip.from.y, trip.from.x, trip.to.y};
}

}  // namespace

Block CompactTrips::block_of(std::vector<TripEnds>& trips) {
  std::ranges::stable_sort(trips, {}, order_of);
  return {trips_block, std::as_bytes(std::span(trips))};
}

std::optional<CompactTrips> CompactTrips::of(const Dataset& dataset) {
  if (!dataset.file().has(trips_block)) return std::nullopt;
  return CompactTrips(dataset.file().array<TripEnds>(trips_block));
}

bool CompactTrips::includes(Coordinate from, Coordinate to) const {
  constexpr Metres near = 200_m;
  constexpr std::int32_t near_in_latitude = 18'100;  // a little more than that
  if (distance(from, to) <= near) return true;
  const auto first_from = [&](std::array<std::int32_t, 3> order) {
    return std::ranges::lower_bound(trips_, order, {}, order_of);
  };
  // Each round looks at the trips of one start.
  for (auto trip = first_from({from.y - near_in_latitude, INT32_MIN, INT32_MIN});
       trip != trips_.end() && trip->from.y <= from.y + near_in_latitude;
       trip = first_from({trip->from.y, trip->from.x, INT32_MAX})) {
    const Coordinate start = trip->from;
    if (distance(start, from) <= near &&
        std::any_of(first_from({start.y, start.x, to.y - near_in_latitude}),
                    first_from({start.y, start.x, to.y + near_in_latitude}),
                    [&](const TripEnds& one) { return distance(one.to, to) <= near; }))
      return true;
  }
  return false;
}

}  // namespace edsger::graph
