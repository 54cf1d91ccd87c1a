#pragma once

#include "edsger/routing/route.hpp"
#include "edsger/routing/table.hpp"

// The travelling salesman problem with time windows and uncertain times.
//
// An order is driven through a table of means and 90th percentiles. The margins between the two add
// up in full as far as the legs share their variation, and by their squares for the rest. The mean
// and the margin at a stop give a normal approximation of the chance that it is late.

namespace edsger::routing {

/// A percentage point of the chance that all windows are met is worth ten minutes.
inline constexpr Seconds cost_of_a_miss{60'000};
/// The confidence that the table must have been made with.
inline constexpr double timed_tour_confidence = 0.9;

struct TimedTour {
  /// Square, with a row for each stop.
  const Table& table;
  std::span<const Stop> stops;
  Instant departure;
  /// The order to start from, with the return to its first stop if it has one.
  std::vector<std::size_t> order;
  /// How many stops keep their place at its start, and at its end.
  std::size_t fixed_first = 0;
  std::size_t fixed_last = 0;
  /// From a time since the departure on, legs take this many times what the table says. The times
  /// rise.
  std::vector<std::pair<Seconds, double>> slowdowns;
  /// The share of a leg's variance that it has in common with the others.
  double shared_by_legs = 1;
};

/// The best orders first, by their duration and their risk of missing a window. For up to ten stops
/// they are the best eight of all. For more it is the best that local search finds.
std::vector<std::vector<std::size_t>> timed_orders(const TimedTour& tour);

/// What happens at a position of an order. A round trip's first stop is a depot: its window opens
/// for the departure, and closes for the return.
Stop stop_at(std::span<const Stop> stops, std::span<const std::size_t> order, std::size_t position);

}  // namespace edsger::routing
