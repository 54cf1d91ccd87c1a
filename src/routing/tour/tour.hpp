#pragma once

#include "edsger/routing/router.hpp"

namespace edsger::routing {

struct TourOptions {
  bool roundtrip = true;
  /// Whether the first location is the first stop, and the last location the last.
  bool fixed_source = false;
  bool fixed_destination = false;
};

/// No order of the stops has a route from each to the next.
class NoTour : public Error {
 public:
  using Error::Error;
};

/// The order of the stops that takes the least time by their square table: the best for up to 12
/// stops, and a good one for more. A round trip returns to the first of the order. That is location
/// 0, or the last location if only the destination is fixed. Throws NoTour.
std::vector<std::size_t> order_stops(const Table& table, const TourOptions& options);

}  // namespace edsger::routing
