#include "preprocess/calibrate/speeds/quick_filter.hpp"

#include <fmt/core.h>

namespace edsger::preprocess {
namespace {

constexpr std::size_t fewest_at_wall = 20;

/// A figure of each trip, in rising order, with the distance between its ends.
using Figures = std::vector<std::pair<double, Metres>>;

/// The trips in the last tenth of the way from the median to one end. Were the figures spread
/// evenly, they would be 5% of all. In a tail that trails off they are a handful.
std::span<const Figures::value_type> last_tenth(std::span<const Figures::value_type> figures) {
  const double median = figures[figures.size() / 2].first;
  const double from = std::lerp(median, figures.back().first, 0.9);
  return {std::ranges::lower_bound(figures, from, {}, &Figures::value_type::first), figures.end()};
}

/// Figures that are nearly all the same, as of trips that were cut by the clock, have no wall.
bool ends_at_wall(const Figures& figures) {
  constexpr double least_share = 0.015;
  constexpr double least_range = 1.1;
  const std::size_t count = last_tenth(figures).size();
  return count >= fewest_at_wall &&
         static_cast<double>(count) >= least_share * static_cast<double>(figures.size()) &&
         figures.back().first > least_range * figures[figures.size() / 2].first;
}

/// Where the longest trips are just the furthest, the wall is the edge of the area.
bool wall_is_in_time(const Figures& durations) {
  std::vector<Metres> all;
  for (const auto& [duration, straight] : durations) all.push_back(straight);
  std::ranges::sort(all);
  const auto wall = last_tenth(durations);
  const auto not_far = std::ranges::count_if(
      wall, [&](const auto& trip) { return trip.second < all[all.size() * 3 / 4]; });
  return 4 * not_far > std::ssize(wall);
}

/// Where the quick side ends at a wall too, no filter has cut a tail.
bool trails_off_when_quick(const Figures& paces) {
  const double until = std::lerp(paces.front().first, paces[paces.size() / 2].first, 0.1);
  const auto quickest =
      std::ranges::upper_bound(paces, until, {}, &Figures::value_type::first) - paces.begin();
  return 4 * quickest < std::ssize(last_tenth(paces));
}

}  // namespace

std::optional<std::string> find_quick_filter(std::span<const TripSummary> trips) {
  if (trips.size() < fewest_at_wall) return std::nullopt;
  Figures durations;
  Figures paces;  // in seconds for each kilometre between the ends
  for (const TripSummary& trip : trips) {
    const Metres straight = distance(trip.first.point, trip.last.point);
    durations.emplace_back(trip.duration().count(), straight);
    paces.emplace_back(trip.duration().count() / (std::max(straight, 1_m) / 1_km), straight);
  }
  std::ranges::sort(durations);
  std::ranges::sort(paces);
  if (ends_at_wall(durations) && wall_is_in_time(durations)) {
    return fmt::format("no trip lasts longer than {:.0f} s, although {} of {} come close to that",
                       durations.back().first, last_tenth(durations).size(), trips.size());
  }
  if (ends_at_wall(paces) && trails_off_when_quick(paces)) {
    return fmt::format(
        "no trip is slower than {:.1f} km/h from end to end, although {} of {} come close to that",
        3600 / paces.back().first, last_tenth(paces).size(), trips.size());
  }
  return std::nullopt;
}

}  // namespace edsger::preprocess
