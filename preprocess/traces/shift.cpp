#include "preprocess/traces/shift.hpp"

#include <fmt/core.h>

#include "src/traffic/typical/junctions.hpp"

namespace edsger::preprocess {
namespace {

using graph::Coordinate;

/// Chance alone does not put most of so many places on roads.
constexpr std::size_t fewest_places = 100;
constexpr std::size_t most_places = 400;

/// A Hough transform: each place votes for every offset that would put it on a road.
class OffsetVotes {
 public:
  static constexpr Metres cell = 10_m;
  /// The datums in use differ from WGS 84 by less than this.
  static constexpr int reach = 150;  // cells

  void add(const graph::Dataset& dataset, Coordinate place) {
    const graph::Plane plane(place);
    bool voted = false;
    dataset.snap_index().for_each_link_near(place, cell * reach, [&](const graph::Snap& snap) {
      traffic::for_each_sample(
          dataset.roads().shape(snap.link), cell, [&](Coordinate point, auto /*way*/, double) {
            const auto [east, north] = plane.project(point);
            vote(std::lround(east / cell.count()), std::lround(north / cell.count()));
          });
      return voted = true;
    });
    if (voted) ++voters_;
  }

  std::size_t voters() const { return voters_; }
  double share_at(int east, int north) const {
    return cells_[index_of(east, north)].votes / static_cast<double>(voters_);
  }
  /// Of those with the most votes, the least. Exact fixes tie in the cells round it, so it is the
  /// middle of those.
  std::pair<int, int> best() const {
    std::tuple<double, int, int, int> found{};
    for (int east = 2 - reach; east <= reach - 2; ++east) {
      for (int north = 2 - reach; north <= reach - 2; ++north)
        found = std::max(found, {share_at(east, north), -east * east - north * north, east, north});
    }
    const auto [most, nearness, least_east, least_north] = found;
    double ties = 0;
    double east_sum = 0;
    double north_sum = 0;
    for (int east = least_east - 2; east <= least_east + 2; ++east) {
      for (int north = least_north - 2; north <= least_north + 2; ++north) {
        if (share_at(east, north) < most) continue;
        std::tie(ties, east_sum, north_sum) =
            std::tuple(ties + 1, east_sum + east, north_sum + north);
      }
    }
    return {std::lround(east_sum / ties), std::lround(north_sum / ties)};
  }

 private:
  struct Tally {
    int votes = 0;
    std::size_t last_voter = SIZE_MAX;
  };
  static constexpr std::size_t side = 2 * reach + 1;

  static std::size_t index_of(long east, long north) {
    return static_cast<std::size_t>(east + reach) * side + static_cast<std::size_t>(north + reach);
  }
  /// The cells round it get the vote too, which allows for the noise of a fix.
  void vote(long east, long north) {
    if (std::max(std::abs(east), std::abs(north)) >= reach) return;
    for (long x = east - 1; x <= east + 1; ++x) {
      for (long y = north - 1; y <= north + 1; ++y) {
        Tally& tally = cells_[index_of(x, y)];
        if (std::exchange(tally.last_voter, voters_) != voters_) ++tally.votes;
      }
    }
  }

  std::vector<Tally> cells_ = std::vector<Tally>(side * side);
  std::size_t voters_ = 0;
};

bool lies_in_china(Coordinate point) {
  return point.lon() > 73 && point.lon() < 135 && point.lat() > 18 && point.lat() < 54;
}

}  // namespace

void ShiftFinder::add(std::span<const graph::Fix> trip) {
  constexpr std::size_t from_each_trip = 8;
  constexpr int square = 3000;  // in the units of a coordinate: about 30 m
  ++trips_;
  const std::size_t stride = trip.size() / from_each_trip + 1;
  for (std::size_t i = 0; i < trip.size() && places_.size() < most_places; i += stride) {
    const Coordinate point = trip[i].point;
    const auto key = std::uint64_t{static_cast<std::uint32_t>(point.x / square)} << 32 |
                     static_cast<std::uint32_t>(point.y / square);
    if (squares_.insert(key).second) places_.push_back(point);
  }
}

void ShiftFinder::judge(const std::string& file, TraceCounts& counts) {
  constexpr Metres on_road = 15_m;
  constexpr Metres least_shift = 25_m;
  // A shift must put most places on a road, and this share more than there are.
  constexpr double least_gain = 0.2;
  if (places_.size() < fewest_places) return;
  const std::vector<Coordinate> places = std::exchange(places_, {});
  const std::size_t trips = std::exchange(trips_, 0);
  squares_.clear();
  const auto off_road = std::ranges::count_if(places, [&](Coordinate place) {
    return !dataset_.snap_index().nearest(place, on_road, [](const graph::Snap&) { return true; });
  });
  if (static_cast<double>(off_road) < least_gain * static_cast<double>(places.size())) return;

  OffsetVotes votes;
  for (const Coordinate place : places) votes.add(dataset_, place);
  if (votes.voters() < fewest_places) return;
  const auto [east, north] = votes.best();
  const double share = votes.share_at(east, north);
  const Metres shift = OffsetVotes::cell * std::hypot(east, north);
  if (shift < least_shift || share < 0.5 || share < votes.share_at(0, 0) + least_gain) return;
  remark(
      counts.doubts, shifted_trips, trips,
      fmt::format(
          "{}: they lie {:.0f} m off. Moved {:.0f} m {} and {:.0f} m {}, {:.0f}% of the fixes are "
          "on a road, and not {:.0f}%. Convert them to WGS 84{}",
          file, shift.count(), OffsetVotes::cell.count() * std::abs(east),
          east < 0 ? "west" : "east", OffsetVotes::cell.count() * std::abs(north),
          north < 0 ? "south" : "north", 100 * share, 100 * votes.share_at(0, 0),
          lies_in_china(places.front()) ? "; in China they are often in GCJ-02 or BD-09" : ""));
}

}  // namespace edsger::preprocess
