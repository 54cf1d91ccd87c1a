#include "src/routing/tour/tour.hpp"

#include <fmt/core.h>

#include "src/routing/tour/cycle.hpp"

namespace edsger::routing {
namespace {

/// In seconds. No tour with routes costs as much as one missing route, and no tour with the right
/// ends as much as one wrong end.
constexpr double cost_of_no_route = 1e8;
constexpr double cost_of_a_wrong_end = 1e11;

/// A tour with ends is a cycle through one more place, which lies between them at no cost.
CostMatrix costs_of_tours(const Table& table, const TourOptions& options, bool has_ends) {
  const std::size_t count = table.sources.size();
  CostMatrix costs(count + (has_ends ? 1 : 0));
  for (std::size_t from = 0; from < count; ++from) {
    for (std::size_t to = 0; to < count; ++to) {
      costs(from, to) = std::min(table.cells[from * count + to].duration.count(), cost_of_no_route);
    }
    if (!has_ends) continue;
    costs(count, from) = options.fixed_source && from != 0 ? cost_of_a_wrong_end : 0;
    costs(from, count) = options.fixed_destination && from != count - 1 ? cost_of_a_wrong_end : 0;
  }
  return costs;
}

/// Of two stops with no route between them, it names the one that lacks more routes.
[[noreturn]] void fail_to_join(const Table& table, std::size_t from, std::size_t to) {
  const std::size_t count = table.sources.size();
  std::size_t not_from = 0;
  std::size_t not_to = 0;
  for (std::size_t other = 0; other < count; ++other) {
    not_from += table.cells[from * count + other].duration == forever ? 1 : 0;
    not_to += table.cells[other * count + to].duration == forever ? 1 : 0;
  }
  throw NoTour(not_to >= not_from
                   ? fmt::format("Coordinate {} cannot be reached from coordinate {}", to, from)
                   : fmt::format("Coordinate {} cannot be left for coordinate {}", from, to));
}

}  // namespace

std::vector<std::size_t> order_stops(const Table& table, const TourOptions& options) {
  constexpr std::size_t most_exact_stops = 12;
  const std::size_t count = table.sources.size();
  const bool has_ends = !options.roundtrip || (options.fixed_source && options.fixed_destination);
  const CostMatrix costs = costs_of_tours(table, options, has_ends);
  std::vector<std::size_t> order =
      count <= most_exact_stops ? cheapest_cycle(costs) : search_cycle(costs);
  if (has_ends || options.fixed_destination) {
    std::rotate(order.begin(), std::ranges::find(order, costs.size() - 1), order.end());
  }
  if (has_ends) order.erase(order.begin());

  for (std::size_t i = 0; i + (options.roundtrip ? 0 : 1) < count; ++i) {
    const std::size_t next = order[(i + 1) % count];
    if (costs(order[i], next) == cost_of_no_route) fail_to_join(table, order[i], next);
  }
  return order;
}

}  // namespace edsger::routing
